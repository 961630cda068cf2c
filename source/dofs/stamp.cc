#include <deal.II/dofs/dof_handler.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/stamp.h>

#include <cstring>

namespace ncfe::internal
{
  namespace
  {
    std::uint64_t
    fold_product(const std::uint64_t a, const std::uint64_t b)
    {
      __extension__ using Wide = unsigned __int128;
      const Wide product =
        Wide(a ^ 0x9E3779B97F4A7C15) * (b ^ 0xC2B2AE3D27D4EB4F);
      return std::uint64_t(product) ^ std::uint64_t(product >> 64);
    }



    template <typename Value>
    std::uint64_t
    fingerprint_of(const Value &value, const std::uint64_t seed)
    {
      return fingerprint(&value, sizeof(value), seed);
    }



    /**
     * An archive for DoFHandler::save(), which is the one public way to its
     * arrays. A walk over the cells would take as long as an assembly.
     */
    template <int dim>
    struct DoFIndexArchive
    {
      template <typename Other>
      DoFIndexArchive &
      operator&(const Other &)
      {
        return *this;
      }

      DoFIndexArchive &
      operator&(
        const std::vector<
          std::array<std::vector<types::global_dof_index>, dim + 1>> &levels)
      {
        // The offsets that follow the indices may have the same type.
        if (!std::exchange(has_indices, true))
          for (const auto &level : levels)
            for (const auto &indices : level)
              hash = fingerprint(indices.data(),
                                 indices.size() * sizeof(indices[0]),
                                 hash);
        return *this;
      }

      std::uint64_t hash        = 0;
      bool          has_indices = false;
    };



    template <int dim>
    std::uint64_t
    fingerprint_of_dofs(const DoFHandler<dim> &dof_handler)
    {
      if (!dof_handler.has_active_dofs())
        return 0;
      DoFIndexArchive<dim> archive;
      dof_handler.save(archive, 0);
      AssertThrow(archive.has_indices, ExcInternalError());
      for (unsigned int k = 0; k < dof_handler.get_fe_collection().size(); ++k)
        archive.hash ^=
          std::hash<std::string>()(dof_handler.get_fe(k).get_name()) + k;
      const void *const mesh = &dof_handler.get_triangulation();
      return fingerprint_of(mesh, archive.hash);
    }
  } // namespace



  std::uint64_t
  fingerprint(const void *const   data,
              const std::size_t   n_bytes,
              const std::uint64_t seed)
  {
    // Four independent chains keep the multiplier busy.
    std::array<std::uint64_t, 4> chains = {{seed, n_bytes, 1, 2}};
    const auto add = [&](const char *bytes, const std::size_t size) {
      std::array<std::uint64_t, 8> words{};
      std::memcpy(words.data(), bytes, size);
#pragma GCC unroll 4
      for (unsigned int k = 0; k < 4; ++k)
        chains[k] = fold_product(words[2 * k], words[2 * k + 1] ^ chains[k]);
    };
    const auto *const bytes = static_cast<const char *>(data);
    std::size_t       done  = 0;
    for (; done + 64 <= n_bytes; done += 64)
      add(bytes + done, 64);
    if (done < n_bytes)
      add(bytes + done, n_bytes - done);
    return fold_product(fold_product(chains[0], chains[1]),
                        fold_product(chains[2], chains[3]));
  }



  template <int dim>
  Stamp::Stamp(const DoFHandler<dim> &dof_handler)
    : communicator(communicator_of(dof_handler))
    , dofs_follow_cells(dof_handler.get_fe_collection().size() == 1 &&
                        dof_handler.get_fe().n_dofs_per_cell() > 0)
  {
    const Triangulation<dim> &tria = dof_handler.get_triangulation();
    watch("the mesh", tria, [&tria]() {
      return tria.n_levels() == 0 ? 0 : tria.n_global_active_cells();
    });
    watch("the element or the numbers of the DoFs",
          dof_handler,
          [&dof_handler, mesh = watched[0].lifeline]() {
            return mesh->is_alive ? fingerprint_of_dofs(dof_handler) : 0;
          });
  }



  template <int dim>
  void
  Stamp::watch_vertices(const Triangulation<dim> &tria)
  {
    // Whoever moves vertices owes deal.II's caches this signal. The sample also
    // finds those who forget it, without a pass over all vertices.
    movement_listener =
      tria.signals.mesh_movement.connect([this]() { ++n_movements; });
    watch("the vertices", tria, [this, &tria]() {
      const auto       &vertices = tria.get_vertices();
      const std::size_t stride   = (vertices.size() / 1024) | 1;
      std::uint64_t     hash     = n_movements;
      for (std::size_t v = 0; v < vertices.size(); v += stride)
        hash = fingerprint_of(vertices[v], hash);
      return vertices.empty() ? 0 : hash;
    });
  }



  void
  Stamp::watch(const AffineConstraints<double> &constraints,
               const bool                       with_inhomogeneities)
  {
    watch(
      "the constraints", constraints, [&constraints, with_inhomogeneities]() {
        const auto bits = [](const double number) {
          std::uint64_t result = 0;
          std::memcpy(&result, &number, sizeof(number));
          return result;
        };
        std::uint64_t hash = 1;
        for (const auto &line : constraints.get_lines())
          {
            std::uint64_t of_line =
              fold_product(line.index,
                           with_inhomogeneities ? bits(line.inhomogeneity) : 0);
            for (const auto &[column, weight] : line.entries)
              of_line = fold_product(of_line + column, bits(weight));
            hash += of_line;
          }
        return hash;
      });
  }



  void
  Stamp::watch(const std::string                    &name,
               const Observable                     &object,
               const std::function<std::uint64_t()> &measure)
  {
    watched.push_back(
      {name, std::make_shared<Lifeline>(object), measure, measure()});
  }



  std::string
  Stamp::change() const
  {
    for (const Watched &item : watched)
      if (item.has_changed())
        return item.name;
    return "";
  }



  void
  Stamp::require_current(const char *object, const char *remedy) const
  {
    // The communicator may have gone with the mesh.
    if (watched[0].lifeline->is_alive)
      throw_on_all_ranks(communicator, [&]() {
        const std::string changed = change();
        AssertThrow(changed.empty(),
                    ExcMessage(std::string(object) +
                               " is out of date, after a change of " + changed +
                               ". " + remedy));
      });
  }



  void
  Stamp::require_distributed_dofs() const
  {
    if (!dofs_follow_cells || !watched[0].has_changed())
      return;
    AssertThrow(on_any_rank(watched[1].has_changed(), communicator),
                ExcMessage("The mesh has changed, but its DoFs have not. Call "
                           "distribute_dofs() first."));
  }



  template Stamp::Stamp(const DoFHandler<2> &);
  template Stamp::Stamp(const DoFHandler<3> &);
  template void
  Stamp::watch_vertices(const Triangulation<2> &);
  template void
  Stamp::watch_vertices(const Triangulation<3> &);
} // namespace ncfe::internal
