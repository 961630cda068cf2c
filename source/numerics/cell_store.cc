#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>

#include <boost/crc.hpp>

#include "../grid/fully_distributed.h"
#include "cell_store.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * What both kinds of store do.
     */
    template <int dim>
    class StoreBase : public CellStore<dim>
    {
    protected:
      using Cell = typename CellStore<dim>::Cell;

      StoreBase(const DoFHandler<dim> &dof_handler, CellTransfer<dim> &transfer)
        : dof_handler(dof_handler)
        , transfer(transfer)
      {}

      typename DoFHandler<dim>::active_cell_iterator
      with_dofs(const Cell &cell) const
      {
        return {&dof_handler.get_triangulation(),
                cell->level(),
                cell->index(),
                &dof_handler};
      }

      void
      read(const Cell                      &cell,
           const std::vector<VectorReader> &sources,
           CellFunctions                   &result)
      {
        const auto active = with_dofs(cell);
        result.fe_index   = active->active_fe_index();
        dofs.resize(transfer.collection[result.fe_index].n_dofs_per_cell());
        active->get_dof_indices(dofs);
        result.values.resize(sources.size() * dofs.size());
        for (unsigned int k = 0; k < sources.size(); ++k)
          sources[k](dofs, result.values.data() + k * dofs.size());
      }

      /**
       * From #children to #functions, in the element that deal.II will give the
       * parent.
       */
      void
      restrict_to(const Cell &parent)
      {
        functions.fe_index = 0;
        if (transfer.collection.size() > 1)
          {
            std::set<unsigned int> future;
            for (const Cell &child : parent->child_iterators())
              future.insert(with_dofs(child)->future_fe_index());
            functions.fe_index =
              transfer.collection.find_dominated_fe_extended(future);
            AssertThrow(functions.fe_index < transfer.collection.size(),
                        ExcMessage(
                          "No element of the collection can replace "
                          "those of cells that are coarsened together. "
                          "Give such cells one element."));
          }
        transfer.restrict(parent, children, functions);
      }

      template <typename Work>
      void
      postponing_errors(const Work &work)
      {
        try
          {
            work();
          }
        catch (const std::exception &)
          {
            error = error ? error : std::current_exception();
          }
      }

      const DoFHandler<dim>               &dof_handler;
      CellTransfer<dim>                   &transfer;
      CellFunctions                        functions;
      typename CellTransfer<dim>::Children children;
      std::exception_ptr                   error;

    private:
      std::vector<types::global_dof_index> dofs;
    };



    template <int dim>
    class SerialStore : public StoreBase<dim>
    {
    public:
      using Cell = typename CellStore<dim>::Cell;

      SerialStore(const DoFHandler<dim>           &dof_handler,
                  CellTransfer<dim>               &transfer,
                  const std::vector<VectorReader> &sources)
        : StoreBase<dim>(dof_handler, transfer)
        , tria(dof_handler.get_triangulation())
        , records(tria.n_levels())
      {
        for (unsigned int level = 0; level < records.size(); ++level)
          records[level].resize(tria.n_raw_cells(level));
        values.reserve(std::size_t(tria.n_active_cells()) * sources.size() *
                       transfer.collection.max_dofs_per_cell());
        for (const auto &cell : tria.active_cell_iterators())
          {
            this->read(cell, sources, this->functions);
            keep(cell, true);
          }
        listener = tria.signals.pre_coarsening_on_cell.connect(
          [this](const Cell &parent) {
            this->postponing_errors([&]() { coarsen(parent); });
          });
      }

      void
      visit(const typename CellStore<dim>::Visitor &visitor) override
      {
        if (this->error)
          std::rethrow_exception(this->error);
        for (int level = 0; level < int(records.size()); ++level)
          for (int index = 0; index < int(records[level].size()); ++index)
            if (const Record &record = records[level][index]; record.is_used)
              {
                fetch(record, this->functions);
                visitor({&tria, level, index},
                        this->functions,
                        record.was_active);
              }
      }

    private:
      struct Record
      {
        std::size_t  first_value = 0;
        unsigned int fe_index    = 0;
        bool         is_used     = false;
        bool         was_active  = false;
      };

      void
      keep(const Cell &cell, const bool was_active)
      {
        records[cell->level()][cell->index()] = {values.size(),
                                                 this->functions.fe_index,
                                                 true,
                                                 was_active};
        values.insert(values.end(),
                      this->functions.values.begin(),
                      this->functions.values.end());
      }

      void
      fetch(const Record &record, CellFunctions &result) const
      {
        const double *const first = values.data() + record.first_value;
        result.fe_index           = record.fe_index;
        result.values.assign(
          first,
          first +
            this->transfer.n_functions *
              this->transfer.collection[record.fe_index].n_dofs_per_cell());
      }

      void
      coarsen(const Cell &parent)
      {
        for (unsigned int c = 0; c < parent->n_children(); ++c)
          {
            // Children without a record are younger than an ancestor's.
            const std::size_t level = parent->level() + 1,
                              index = parent->child_index(c);
            if (level >= records.size() || index >= records[level].size() ||
                !records[level][index].is_used)
              return;
            fetch(records[level][index], this->children[c]);
            records[level][index].is_used = false;
          }
        this->restrict_to(parent);
        keep(parent, false);
      }

      const Triangulation<dim>          &tria;
      std::vector<std::vector<Record>>   records;
      std::vector<double>                values;
      boost::signals2::scoped_connection listener;
    };



    /**
     * Attaches a Header and the values to each cell. That is also the format in
     * which a triangulation saves them.
     */
    template <int dim>
    class DistributedStore : public StoreBase<dim>
    {
    public:
      using Cell   = typename CellStore<dim>::Cell;
      using Tria   = parallel::DistributedTriangulationBase<dim>;
      using Status = std::remove_const_t<decltype(coarsening_status<dim>)>;

      DistributedStore(const DoFHandler<dim>           &dof_handler,
                       const Stamp                     &stamp,
                       CellTransfer<dim>               &transfer,
                       const std::vector<VectorReader> &sources)
        : StoreBase<dim>(dof_handler, transfer)
        , tria(dynamic_cast<Tria &>(
            const_cast<Triangulation<dim> &>(dof_handler.get_triangulation())))
        , sources(sources)
        , state(sources.empty() ? State::attached : State::prepared)
      {
        AssertThrow(!sources.empty() || Saved::n_data_sets(tria) > 0,
                    ExcMessage(
                      "The triangulation has no data to deserialize. Call "
                      "load() first, and deserialize() once for each "
                      "prepare_for_serialization() before save()."));
        AssertThrow(!sources.empty() || DEAL_II_VERSION_GTE(9, 6, 0) ||
                      !is_fully_distributed<dim>(tria) ||
                      n_ranks(communicator_of(tria)) == 1,
                    ExcMessage(
                      "Before deal.II 9.6, a fully distributed triangulation "
                      "loads the first rank's data on all ranks. Store each "
                      "rank's entries of the vector yourself, or use 9.6."));

        for (unsigned int index = 0; index < transfer.collection.size();
             ++index)
          {
            const std::string  name = transfer.collection[index].get_name();
            boost::crc_32_type crc;
            crc.process_bytes(name.data(), name.size());
            headers.push_back({index, crc.checksum()});
          }

        // The triangulation cannot forget a callback, and may outlive this
        // object.
        handle = tria.register_data_attach(
          [self = std::weak_ptr(anchor)](const Cell  &cell,
                                         const Status status) {
            const auto store = self.lock();
            return store ? (*store)->pack(cell, status) : std::vector<char>();
          },
          transfer.collection.size() > 1);

        // Before other listeners, so that a refusal leaves all as it was.
        const auto before = [this, &stamp]() { check_before_change(stamp); };
        const auto after  = [this]() { note_change(); };
        auto      &on     = tria.signals;
        const auto first  = boost::signals2::at_front;
        listeners[0] = on.pre_distributed_refinement.connect(before, first);
        listeners[1] = on.pre_distributed_repartition.connect(before, first);
        listeners[2] = on.post_distributed_refinement.connect(after);
        listeners[3] = on.post_distributed_repartition.connect(after);

        const auto lose = [this]() { state = State::spent; };
        listeners[4]    = on.post_distributed_save.connect(lose);
        listeners[5]    = on.post_distributed_load.connect(lose);
      }

      void
      visit(const typename CellStore<dim>::Visitor &visitor) override
      {
        AssertThrow(
          state != State::prepared,
          ExcMessage("The mesh has not been refined or repartitioned since the "
                     "transfer was prepared. Do that before interpolate()."));
        AssertThrow(
          state == State::attached,
          ExcMessage(
            "The triangulation does not hold the vectors of this transfer: it "
            "was saved or loaded, or it cannot move data. Prepare the transfer "
            "right before a parallel::distributed::Triangulation changes."));
        state = State::spent;
        tria.notify_ready_to_unpack(
          handle,
          [&](const Cell &cell, const Status status, const auto &bytes) {
            if (!this->error)
              this->postponing_errors([&]() {
                unpack(bytes.empty() ? nullptr : &bytes.front(), bytes.size());
                visitor(cell,
                        this->functions,
                        status != coarsening_status<dim>);
              });
          });
        if (this->error)
          std::rethrow_exception(this->error);
      }

    private:
      enum class State
      {
        prepared,
        attached,
        spent
      };

      /**
       * deal.II reads past its buffers if asked for more than it has loaded,
       * and tells the number only to derived classes.
       */
      struct Saved : Tria
      {
        static unsigned int
        n_data_sets(const Tria &tria)
        {
          return (tria.*&Saved::cell_attached_data).n_attached_deserialize;
        }
      };

      void
      check_before_change(const Stamp &stamp) const
      {
        AssertThrow(state != State::attached,
                    ExcMessage(
                      "A SolutionTransfer still waits for the result of the "
                      "last change of this distributed mesh. Call "
                      "interpolate() after each refinement or repartitioning, "
                      "and prepare again for the next."));
        if (state == State::prepared)
          stamp.require_current("The SolutionTransfer",
                                "Prepare it right before the mesh changes.");
      }

      void
      note_change()
      {
        if (state == State::prepared)
          state = on_any_rank(has_packed, communicator_of(tria)) ?
                    State::attached :
                    State::spent;
      }

      struct Header
      {
        std::uint32_t fe_index;

        /// The CRC-32 of the element's name.
        std::uint32_t checksum;
      };

      std::size_t
      n_values(const unsigned int fe_index) const
      {
        return std::size_t(this->transfer.n_functions) *
               this->transfer.collection[fe_index].n_dofs_per_cell();
      }

      std::vector<char>
      pack(const Cell &cell, const Status status)
      {
        has_packed               = true;
        CellFunctions &functions = this->functions;
        this->postponing_errors([&]() {
          if (status != coarsening_status<dim>)
            return this->read(cell, sources, functions);
          for (unsigned int c = 0; c < cell->n_children(); ++c)
            this->read(cell->child(c), sources, this->children[c]);
          this->restrict_to(cell);
        });

        // An error must not vanish if the data go to a file.
        const Header header =
          this->error ? Header{} : headers[functions.fe_index];
        std::vector<char> bytes(sizeof(Header) +
                                n_values(header.fe_index) * sizeof(double));
        std::memcpy(bytes.data(), &header, sizeof(Header));
        if (!this->error && !functions.values.empty())
          std::memcpy(&bytes[sizeof(Header)],
                      functions.values.data(),
                      bytes.size() - sizeof(Header));
        return bytes;
      }

      void
      unpack(const char *const bytes, const std::size_t n_bytes)
      {
        Header header{};
        if (n_bytes >= sizeof(Header))
          std::memcpy(&header, bytes, sizeof(Header));
        AssertThrow(
          header.fe_index < headers.size() &&
            header.checksum == headers[header.fe_index].checksum &&
            n_bytes ==
              sizeof(Header) + n_values(header.fe_index) * sizeof(double),
          ExcMessage(
            "The data on the cells are not " +
            std::to_string(this->transfer.n_functions) + " vector(s) of " +
            this->transfer.collection[0].get_name() +
            " from ncfe::SolutionTransfer. Load them with the same element, "
            "number of vectors and order of calls as when they were stored."));

        this->functions.fe_index = header.fe_index;
        this->functions.values.resize(n_values(header.fe_index));
        if (n_bytes > sizeof(Header))
          std::memcpy(this->functions.values.data(),
                      bytes + sizeof(Header),
                      n_bytes - sizeof(Header));
      }

      Tria                           &tria;
      const std::vector<VectorReader> sources;
      std::vector<Header>             headers;
      unsigned int                    handle = 0;
      State                           state;
      bool                            has_packed = false;

      const std::shared_ptr<DistributedStore *> anchor =
        std::make_shared<DistributedStore *>(this);
      std::array<boost::signals2::scoped_connection, 6> listeners;
    };
  } // namespace



  template <int dim>
  std::unique_ptr<CellStore<dim>>
  CellStore<dim>::create(const DoFHandler<dim>           &dof_handler,
                         const Stamp                     &stamp,
                         CellTransfer<dim>               &transfer,
                         const std::vector<VectorReader> &sources)
  {
    const Triangulation<dim> *tria = &dof_handler.get_triangulation();
    if (dynamic_cast<const parallel::DistributedTriangulationBase<dim> *>(tria))
      return std::make_unique<DistributedStore<dim>>(dof_handler,
                                                     stamp,
                                                     transfer,
                                                     sources);

    AssertThrow(!sources.empty(),
                ExcMessage("Only distributed triangulations save data on "
                           "cells. For others, store the vector itself."));
    const auto *shared =
      dynamic_cast<const parallel::shared::Triangulation<dim> *>(tria);
    AssertThrow(
      !shared || !shared->with_artificial_cells(),
      ExcMessage(
        "A shared triangulation cannot move data between ranks. Create it "
        "without artificial cells, or use a distributed one."));
    return std::make_unique<SerialStore<dim>>(dof_handler, transfer, sources);
  }

  template class CellStore<2>;
  template class CellStore<3>;
} // namespace ncfe::internal
