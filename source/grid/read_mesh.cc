#include <deal.II/grid/grid_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/grid/read_mesh.h>

#include <iostream>
#include <regex>

#include "coarse_mesh.h"
#include "fully_distributed.h"
#include "patch_manifold.h"

namespace ncfe
{
  namespace
  {
    /**
     * @p key_of takes an edge or a face of @p tria.
     */
    template <int dim, typename KeyOf>
    void
    attach_curved_cells(const internal::CoarseMesh &mesh,
                        const KeyOf                &key_of,
                        Triangulation<dim>         &tria)
    {
      // A program may give small ids to manifolds of its own.
      constexpr types::manifold_id id = internal::first_inner_manifold_id / 2;

      std::vector<CellGeometry<dim>> patches;
      patches.reserve(mesh.curved_cells.size());
      std::set<types::manifold_id> inner_ids;
      for (const auto &[index, nodes_in_3d] : mesh.curved_cells)
        {
          std::vector<Point<dim>> nodes(nodes_in_3d.size()), corners(1 << dim);
          for (unsigned int k = 0; k < nodes.size(); ++k)
            for (unsigned int d = 0; d < dim; ++d)
              nodes[k][d] = nodes_in_3d[k][d];
          for (unsigned int v = 0; v < corners.size(); ++v)
            corners[v] = nodes[2 * (v & 1) + 3 * (v & 2) + 18 * (v / 4)];
          patches.emplace_back(ArrayView<const Point<dim>>(corners))
            .curve_through(2, nodes);

          const typename Triangulation<dim>::cell_iterator cell(&tria,
                                                                0,
                                                                index);
          cell->set_manifold_id(id);
          for (const auto &face : cell->face_iterators())
            {
              bool is_curved = mesh.curved_parts.count(key_of(face));
              if constexpr (dim == 3)
                for (const unsigned int l : face->line_indices())
                  if (mesh.curved_parts.count(key_of(face->line(l))))
                    {
                      face->line(l)->set_manifold_id(id);
                      is_curved = true;
                    }
              if (is_curved && !face->at_boundary() && has_boundary_id(face))
                inner_ids.insert(face->manifold_id());
              else if (is_curved)
                face->set_manifold_id(id);
            }
        }

      const internal::PatchManifold<dim> manifold(std::move(patches));
      tria.set_manifold(id, manifold);
      for (const types::manifold_id inner_id : inner_ids)
        tria.set_manifold(inner_id, manifold.flat_elsewhere());
    }



    template <int dim>
    void
    create_serial(internal::CoarseMesh mesh, Triangulation<dim> &tria)
    {
      constexpr unsigned int n_corners = 1 << dim,
                             none      = internal::CellComplex::none;

      std::vector<unsigned int> new_numbers(mesh.points.size(), none),
        old_numbers;
      for (const auto &cell : mesh.cells)
        for (unsigned int v = 0; v < n_corners; ++v)
          new_numbers[cell.vertices[v]] = 0;
      std::vector<Point<dim>> vertices;
      for (unsigned int k = 0; k < mesh.points.size(); ++k)
        if (new_numbers[k] != none)
          {
            new_numbers[k] = vertices.size();
            old_numbers.push_back(k);
            std::copy_n(&mesh.points[k][0], dim, &vertices.emplace_back()[0]);
          }

      std::vector<CellData<dim>> cells(mesh.cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        {
          cells[c].material_id = mesh.cells[c].material_id;
          for (unsigned int v = 0; v < n_corners; ++v)
            cells[c].vertices[v] = new_numbers[mesh.cells[c].vertices[v]];
        }
      mesh.cells.clear();
      mesh.cells.shrink_to_fit();
      GridTools::consistently_order_cells(cells);
      tria.create_triangulation(vertices, cells, SubCellData());

      const auto key_of = [&](const auto &part) {
        internal::CellComplex::Corners key = {{none, none, none, none}};
        for (const unsigned int v : part->vertex_indices())
          key[v] = old_numbers[part->vertex_index(v)];
        return internal::CellComplex::key_of(key);
      };
      for (const auto &face : tria.active_face_iterators())
        if (mesh.has_inner_ids || face->at_boundary())
          if (const auto id = mesh.boundary_ids.find(key_of(face));
              id != mesh.boundary_ids.end())
            set_boundary_id(tria, face, id->second);
      if (!mesh.curved_cells.empty())
        attach_curved_cells(mesh, key_of, tria);
    }



    std::map<Idealization, std::string>
    idealizations_in(const MeshDescription &description)
    {
      // Several mesh generators write UNV's types of plane stress for any cell.
      static const std::pair<Idealization, std::regex> patterns[] = {
        {Idealization::plane_stress, std::regex("CPS.*|CPLSTS.*")},
        {Idealization::plane_strain, std::regex("CPE.*|CPLSTN.*|5[1-6]")},
        {Idealization::axisymmetric,
         std::regex("(C|CG|DC|DCC|AC|COH)AX.*|C(QUAD|TRIA|TRA)X.*|8[1-5]")}};

      std::map<Idealization, std::string> found;
      for (const auto &type : description.element_types)
        if (!type.is_placeholder &&
            (type.shape == MeshDescription::Shape::triangle ||
             type.shape == MeshDescription::Shape::quadrilateral))
          for (const auto &[idealization, pattern] : patterns)
            if (type.name.size() < 20 && std::regex_match(type.name, pattern))
              found.emplace(idealization, type.name);
      return found;
    }



    /**
     * @p describe returns a MeshDescription, for which @p name stands in
     * messages.
     */
    template <int dim, typename Describe>
    MeshSummary
    create_on_all_ranks(const Describe     &describe,
                        const std::string  &name,
                        Triangulation<dim> &tria,
                        const MeshOptions  &options,
                        const bool          by_number_alone)
    {
      // p4est would abort on some of the meshes that are refused here.
      MeshSummary        summary;
      Triangulation<dim> serial(tria.get_mesh_smoothing());
      internal::throw_on_all_ranks(internal::communicator_of(tria), [&]() {
        const MeshDescription &description = describe();
        try
          {
            create_serial(internal::make_coarse_mesh(description,
                                                     dim,
                                                     options,
                                                     by_number_alone,
                                                     summary),
                          serial);
            check_mesh(serial);
            if (dim == 2)
              summary.idealizations = idealizations_in(description);
          }
        catch (const ExceptionBase &exception)
          {
            AssertThrow(false,
                        ExcMessage("Cannot use " + name + " as a " +
                                   std::to_string(dim) + "D mesh. " +
                                   internal::message_of(exception)));
          }
      });
      internal::copy_with_manifolds(serial, tria);
      return summary;
    }



    template <int dim>
    MeshSummary
    read_on_all_ranks(const std::string  &file_name,
                      Triangulation<dim> &tria,
                      const MeshOptions  &options,
                      const bool          by_number_alone)
    {
      const std::string name = "'" + file_name + "'";
      MeshSummary       summary =
        create_on_all_ranks([&]() { return read_mesh_description(file_name); },
                            name,
                            tria,
                            options,
                            by_number_alone);
      for (std::string &warning : summary.warnings)
        warning.insert(0, name + ": ");
      return summary;
    }
  } // namespace



  template <int dim>
  MeshSummary
  create_triangulation(const MeshDescription &description,
                       Triangulation<dim>    &tria,
                       const MeshOptions     &options)
  {
    return create_on_all_ranks(
      [&]() -> const MeshDescription & { return description; },
      "the description",
      tria,
      options,
      false);
  }



  template <int dim>
  MeshSummary
  read_mesh(const std::string  &file_name,
            Triangulation<dim> &tria,
            const MeshOptions  &options)
  {
    return read_on_all_ranks(file_name, tria, options, false);
  }



  template <int dim>
  void
  read_mesh(const std::string &file_name, Triangulation<dim> &tria)
  {
    MeshOptions options;
    options.split_cells = false;
    const MeshSummary summary =
      read_on_all_ranks(file_name, tria, options, true);

    const MPI_Comm communicator = internal::communicator_of(tria);
    if (internal::n_ranks(communicator) > 1 &&
        Utilities::MPI::this_mpi_process(communicator) > 0)
      return;
    for (const std::string &warning : summary.warnings)
      std::cerr << "Warning: " << warning << '\n';
    for (const auto &[number, group] : summary.boundaries.by_number)
      if (!group.warning.empty())
        std::cerr << "Warning: '" << file_name << "', group " << number << ": "
                  << group.warning << '\n';
  }



#define NCFE_INSTANTIATE(dim)                                        \
  template MeshSummary create_triangulation(const MeshDescription &, \
                                            Triangulation<dim> &,    \
                                            const MeshOptions &);    \
  template MeshSummary read_mesh(const std::string &,                \
                                 Triangulation<dim> &,               \
                                 const MeshOptions &);               \
  template void        read_mesh(const std::string &, Triangulation<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
