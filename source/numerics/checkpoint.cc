#include <ncfe/numerics/checkpoint.h>

#if defined(DEAL_II_WITH_P4EST) && defined(NCFE_WITH_EPETRA)

#  include <deal.II/distributed/tria.h>
#  include <deal.II/dofs/dof_accessor.h>
#  include <deal.II/dofs/dof_tools.h>

#  include <ncfe/base/collective.h>
#  include <ncfe/fe/components.h>

#  include <boost/crc.hpp>
#  include <fcntl.h>
#  include <unistd.h>

#  include <cstring>
#  include <filesystem>
#  include <fstream>

namespace ncfe
{
  namespace
  {
    const std::string first_line_of_checkpoint = "ncfe checkpoint 1\n";

    std::uint64_t
    checksum_of(const void *const bytes, const std::size_t count)
    {
      boost::crc_32_type sum;
      sum.process_bytes(bytes, count);
      return sum.checksum();
    }



    /**
     * A rank's cells in p4est's order, which no partition changes.
     */
    template <int dim>
    struct CellRecords
    {
      CellRecords(const DoFHandler<dim> &dof_handler,
                  const std::size_t      n_vectors)
      {
        internal::require_one_element(dof_handler);
        const auto *tria =
          dynamic_cast<const parallel::distributed::Triangulation<dim> *>(
            &dof_handler.get_triangulation());
        AssertThrow(
          tria,
          ExcMessage(
            "A Checkpoint needs a parallel::distributed::Triangulation. On a "
            "serial one, use Vector::block_write()."));
        for (const auto index :
             tria->get_p4est_tree_to_coarse_cell_permutation())
          add({tria, 0, int(index), &dof_handler});

        length = dim + n_vectors * dof_handler.get_fe().n_dofs_per_cell();
        values.resize(cells.size() * length);
        const MPI_Comm communicator = communicator_of(dof_handler);
        const auto     counts =
          Utilities::MPI::all_gather(communicator, cells.size());
        for (unsigned int rank = 0;
             rank < Utilities::MPI::this_mpi_process(communicator);
             ++rank)
          offset += counts[rank] * length * sizeof(double);
      }

      void
      add(const typename DoFHandler<dim>::cell_iterator &cell)
      {
        if (cell->is_active() && cell->is_locally_owned())
          cells.emplace_back(cell);
        for (unsigned int child = 0; child < cell->n_children(); ++child)
          add(cell->child(child));
      }

      std::uint64_t
      checksum(const MPI_Comm &communicator) const
      {
        unsigned long long sum = 0;
        for (std::size_t k = 0; k < values.size(); k += length)
          sum += checksum_of(&values[k], length * sizeof(double));
        return Utilities::MPI::sum(sum, communicator);
      }

      std::vector<typename DoFHandler<dim>::active_cell_iterator> cells;
      std::vector<double>                                         values;

      /// The doubles in a record, and the bytes of other ranks before these.
      std::size_t length = 0, offset = 0;
    };



    /**
     * Returns once the bytes are on the disk.
     */
    void
    write_durably(const std::string &file_name,
                  const int          more_flags,
                  std::size_t        offset,
                  const char        *bytes,
                  std::size_t        count)
    {
      const int file    = open(file_name.c_str(), O_WRONLY | more_flags, 0666);
      bool      is_good = file >= 0;
      while (is_good && count > 0)
        {
          const ssize_t n_written = pwrite(file, bytes, count, off_t(offset));
          is_good                 = n_written > 0;
          bytes += is_good * n_written;
          offset += is_good * n_written;
          count -= is_good * n_written;
        }
      is_good                  = is_good && fsync(file) == 0;
      const std::string reason = std::strerror(errno);
      if (file >= 0)
        close(file);
      AssertThrow(is_good,
                  ExcMessage(
                    "Cannot write '" + file_name + "': " + reason +
                    ". Choose a place with room that all ranks share."));
    }
  } // namespace



  struct Checkpoint::Header
  {
    std::uint64_t
    checksum_of_strings() const
    {
      return checksum_of(element.data(), element.size()) +
             checksum_of(text.data(), text.size());
    }

    std::size_t
    size() const
    {
      return first_line_of_checkpoint.size() + sizeof(numbers) +
             numbers.element_size + numbers.text_size;
    }

    struct
    {
      std::uint64_t n_cells, n_vectors, element_size, text_size, checksum;
    } numbers{};

    std::string element, text;
  };



  bool
  Checkpoint::exists() const
  {
    std::error_code ignored;
    return internal::on_all_ranks(std::filesystem::exists(file_name, ignored),
                                  communicator);
  }



  template <int dim>
  void
  Checkpoint::save(const std::string                     &text,
                   const DoFHandler<dim>                 &dof_handler,
                   const std::vector<const VectorType *> &vectors) const
  {
    CellRecords<dim>   records(dof_handler, vectors.size());
    const unsigned int n = dof_handler.get_fe().n_dofs_per_cell();
    VectorType         ghosted(dof_handler.locally_owned_dofs(),
                       DoFTools::extract_locally_relevant_dofs(dof_handler),
                       communicator);
    for (std::size_t v = 0; v < vectors.size(); ++v)
      {
        AssertThrow(vectors[v]->size() == dof_handler.n_dofs(),
                    ExcMessage(
                      "Give each vector of a checkpoint one entry per DoF."));
        ghosted        = *vectors[v];
        double *record = records.values.data();
        for (const auto &cell : records.cells)
          {
            const Point<dim> center = cell->center();
            for (unsigned int d = 0; d < dim; ++d)
              record[d] = center[d];
            cell->get_dof_values(ghosted,
                                 record + dim + v * n,
                                 record + dim + (v + 1) * n);
            record += records.length;
          }
      }

    const bool is_first = Utilities::MPI::this_mpi_process(communicator) == 0;
    Header     header{{}, dof_handler.get_fe().get_name(), text};
    header.numbers = {dof_handler.get_triangulation().n_global_active_cells(),
                      vectors.size(),
                      header.element.size(),
                      Utilities::MPI::broadcast(communicator, text.size()),
                      records.checksum(communicator) +
                        header.checksum_of_strings()};
    const std::string draft = file_name + ".draft";
    throw_on_all_ranks(communicator, [&]() {
      if (!is_first)
        return;
      const std::string bytes =
        first_line_of_checkpoint +
        std::string(reinterpret_cast<const char *>(&header.numbers),
                    sizeof(header.numbers)) +
        header.element + text;
      write_durably(draft, O_CREAT | O_TRUNC, 0, bytes.data(), bytes.size());
    });
    throw_on_all_ranks(communicator, [&]() {
      write_durably(draft,
                    0,
                    header.size() + records.offset,
                    reinterpret_cast<const char *>(records.values.data()),
                    records.values.size() * sizeof(double));
    });
    throw_on_all_ranks(communicator, [&]() {
      if (is_first)
        std::filesystem::rename(draft, file_name);
    });
  }



  Checkpoint::Header
  Checkpoint::read_header() const
  {
    Header header;
    throw_on_all_ranks(communicator, [&]() {
      std::ifstream file(file_name, std::ios::binary);
      AssertThrow(file,
                  ExcMessage("Cannot open '" + file_name +
                             "'. Check its name."));
      const auto read = [&file](const std::size_t count) {
        std::string bytes(count, 0);
        file.read(bytes.data(), std::streamsize(count));
        return bytes;
      };
      const std::string first_line = read(first_line_of_checkpoint.size());
      file.read(reinterpret_cast<char *>(&header.numbers),
                sizeof(header.numbers));
      AssertThrow(file && first_line == first_line_of_checkpoint &&
                    std::max({header.numbers.element_size,
                              header.numbers.text_size,
                              std::uint64_t(header.size())}) <=
                      std::filesystem::file_size(file_name),
                  ExcMessage("'" + file_name +
                             "' is damaged, or no checkpoint of this release. "
                             "Use a copy, or start anew."));
      header.element = read(header.numbers.element_size);
      header.text    = read(header.numbers.text_size);
    });
    return header;
  }



  std::string
  Checkpoint::load_text() const
  {
    return read_header().text;
  }



  template <int dim>
  void
  Checkpoint::load(const DoFHandler<dim>           &dof_handler,
                   const std::vector<VectorType *> &vectors) const
  {
    const Header     header = read_header();
    CellRecords<dim> records(dof_handler, vectors.size());
    const auto       require = [&](const bool         condition,
                             const std::string &complaint) {
      AssertThrow(condition, ExcMessage("'" + file_name + "' " + complaint));
    };
    const std::string other_mesh =
      "is for another mesh. Build the one that it was saved on.";
    require(header.element == dof_handler.get_fe().get_name() &&
              header.numbers.n_vectors == vectors.size(),
            "holds " + std::to_string(header.numbers.n_vectors) +
              " vector(s) of " + header.element + ". Load those.");
    require(header.numbers.n_cells ==
              dof_handler.get_triangulation().n_global_active_cells(),
            other_mesh);

    std::ifstream file(file_name, std::ios::binary);
    file.seekg(std::streamoff(header.size() + records.offset));
    file.read(reinterpret_cast<char *>(records.values.data()),
              std::streamsize(records.values.size() * sizeof(double)));
    require(records.checksum(communicator) + header.checksum_of_strings() ==
              header.numbers.checksum,
            "is damaged. Use a copy, or start anew.");

    const IndexSet &owned = dof_handler.locally_owned_dofs();
    for (VectorType *const vector : vectors)
      vector->reinit(owned, communicator);
    std::vector<types::global_dof_index> dofs(
      dof_handler.get_fe().n_dofs_per_cell());
    throw_on_all_ranks(communicator, [&]() {
      const double *next = records.values.data();
      for (const auto &cell : records.cells)
        {
          const Point<dim> center = cell->center();
          for (unsigned int d = 0; d < dim; ++d)
            require(std::abs(*next++ - center[d]) <=
                      1e-9 * cell->diameter() + 1e-14 * center.norm(),
                    other_mesh);
          cell->get_dof_indices(dofs);
          for (VectorType *const vector : vectors)
            for (const types::global_dof_index dof : dofs)
              if (const double value = *next++; owned.is_element(dof))
                vector->begin()[owned.index_within_set(dof)] = value;
        }
    });
  }



#  define NCFE_INSTANTIATE(dim)                                             \
    template void Checkpoint::save(const std::string &,                     \
                                   const DoFHandler<dim> &,                 \
                                   const std::vector<const VectorType *> &) \
      const;                                                                \
    template void Checkpoint::load(const DoFHandler<dim> &,                 \
                                   const std::vector<VectorType *> &) const

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#  undef NCFE_INSTANTIATE
} // namespace ncfe

#endif
