#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/diagonal_crossing.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/numerics/marking.h>

#include <unistd.h>

#include <numeric>

#include "../formula/formula.h"
#include "mesh.h"

namespace ncfe::apps
{
  namespace
  {
    constexpr int deepest_level = 29;

    const Parameters::Words generator_entries = {"Mesh/Family",
                                                 "Mesh/Distortion",
                                                 "Mesh/Seed",
                                                 "Mesh/Subdivisions",
                                                 "Mesh/Lower corner",
                                                 "Mesh/Upper corner"};

    template <int dim>
    DistortedLattice<dim>
    read_generator(const Parameters &parameters)
    {
      const std::map<std::string, MeshFamily> families = {
        {"uniform", MeshFamily::uniform},
        {"smooth", MeshFamily::smooth},
        {"random", MeshFamily::random},
        {"trapezoid", MeshFamily::trapezoid},
        {"checker", MeshFamily::checker}};
      // An entry that is left at its default serves either dimension.
      const auto numbers = [&](const std::string &path) {
        auto list = Utilities::string_to_double(
          Utilities::split_string_list(parameters.get(path)));
        parameters.require(list.size() == dim || list.size() == 1 ||
                             parameters.has_default_value(path),
                           path,
                           "it has " + std::to_string(list.size()) +
                             " entries, but Dimension is " +
                             std::to_string(dim) + ".");
        list.resize(dim, list[0]);
        return list;
      };

      DistortedLattice<dim> grid;
      grid.family    = families.at(parameters.get("Mesh/Family"));
      grid.amplitude = parameters.get_double("Mesh/Distortion");
      grid.seed      = parameters.get_count("Mesh/Seed");
      parameters.require(grid.family == MeshFamily::random ||
                           grid.family == MeshFamily::checker ||
                           parameters.has_default_value("Mesh/Distortion"),
                         "Mesh/Distortion",
                         "it applies to random and checker meshes only. Set "
                         "Mesh/Family = random.");

      const auto subdivisions = numbers("Mesh/Subdivisions");
      for (unsigned int d = 0; d < dim; ++d)
        {
          grid.subdivisions[d] = static_cast<unsigned int>(subdivisions[d]);
          grid.lower_corner[d] = numbers("Mesh/Lower corner")[d];
          grid.upper_corner[d] = numbers("Mesh/Upper corner")[d];
        }
      return grid;
    }



    /**
     * The main memory of all machines in the run, in bytes.
     */
    double
    total_memory()
    {
      MPI_Comm machine = MPI_COMM_NULL;
      MPI_Comm_split_type(
        MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      const unsigned int n_sharing = Utilities::MPI::n_mpi_processes(machine);
      MPI_Comm_free(&machine);
      const auto bytes =
        static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));
      return Utilities::MPI::sum(bytes / n_sharing, MPI_COMM_WORLD);
    }
  } // namespace



  template <int dim>
  void
  Mesh<dim>::declare_parameters(Parameters &parameters)
  {
    const Patterns::List point(Patterns::Double(), 2, 3);
    parameters.declare_file(
      "Mesh/File",
      "A file of Gmsh, Abaqus, Nastran, Exodus II, VTK, VTU, UNV, UCD, MFEM, "
      "Medit or SU2, relative to the parameter file. Empty: generate a mesh.");
    parameters.declare_choice(
      "Mesh/Touching cells",
      {"auto", "join", "apart"},
      "What becomes of faces of the file that coincide without sharing nodes. "
      "'auto' joins separate blocks where the faces are in no group, and warns "
      "of the rest. 'apart' takes them for cracks.");
    parameters.declare(
      "Mesh/Refinements",
      "auto",
      "Uniform refinements before the first solve. 'auto' is "
      "0 for a file, and for a generated mesh 4 in 2D and 3 in 3D.");
    parameters.declare("Mesh/Cycles",
                       "1",
                       "The number of solves, with a refinement between them.",
                       Patterns::Integer(1));
    parameters.declare("Mesh/Refine where",
                       "",
                       "A formula. Cells at whose center it is positive are "
                       "refined once more before the first solve.");
    parameters.declare(
      "Mesh/Adaptive",
      "false",
      "Whether the error estimator chooses the cells to refine between cycles.",
      Patterns::Bool());
    parameters.declare("Mesh/Refine fraction",
                       "0.5",
                       "An adaptive step refines the fewest cells that hold "
                       "this share of the squared estimate.",
                       Patterns::Double(0, 1));
    parameters.declare_choice(
      "Mesh/Refine through",
      {"auto", "center", "diagonals"},
      "Where a cell is split. 'auto' is the crossing of the diagonals in the "
      "reduced Morley space, and else the center. With another choice, later "
      "cycles split a generated mesh, and do not distort it anew.");
    parameters.declare(
      "Mesh/Circular boundaries",
      "",
      "Boundary ids or names of the mesh file that are circles, or in 3D "
      "cylinders or spheres, as in '4, 80'. Each is fitted to its vertices, "
      "unless its center follows, as in '4; 80: 0.2, 0.2'.");
    parameters.declare(
      "Mesh/Geometry order",
      "auto",
      "The degree of the cells along those and along the curves of a "
      "second-order file. With 1 they are straight, and refinement alone "
      "follows the curves. 'auto' is the least that keeps the element's "
      "order.");
    parameters.declare_choice(
      "Mesh/Family",
      {"uniform", "smooth", "random", "trapezoid", "checker"},
      "How a generated mesh is distorted, anew in each uniform cycle.");
    parameters.declare(
      "Mesh/Distortion",
      "0.2",
      "The largest shift of a node of a random or checker mesh, in cell "
      "widths. Below 0.25.",
      Patterns::Double(0));
    parameters.declare("Mesh/Seed",
                       "1",
                       "Selects the random mesh.",
                       Patterns::Integer(0));
    parameters.declare(
      "Mesh/Subdivisions",
      "1",
      "Cells per direction of a generated mesh, before refinement.",
      Patterns::List(Patterns::Integer(1), 1, 3));
    parameters.declare("Mesh/Lower corner",
                       "0, 0",
                       "A corner of the generated rectangle or box.",
                       point);
    parameters.declare("Mesh/Upper corner",
                       "1, 1",
                       "The opposite corner.",
                       point);
  }



  template <int dim>
  Mesh<dim>::Mesh(const Parameters &parameters, const bool prefers_diagonals)
    : triangulation(MPI_COMM_WORLD)
    , parameters(parameters)
    , through_diagonals(parameters.has_default_value("Mesh/Refine through") ?
                          prefers_diagonals :
                          parameters.get("Mesh/Refine through") == "diagonals")
  {
    create_coarse_mesh();
    apply_boundary_sections();
    if (generated)
      generated->family = read_generator<dim>(parameters).family;

    // A file counts as it is given, since the warp that bisection adds costs no
    // order. A generated mesh is distorted anew.
    if constexpr (dim == 3)
      shape.has_warped_faces = generated ?
                                 generated->amplitude > 0 &&
                                   (generated->family == MeshFamily::random ||
                                    generated->family == MeshFamily::checker) :
                                 face_warp(triangulation).matters;
    for (unsigned int n = 0; n < n_initial_refinements(); ++n)
      refine_uniformly(generated.has_value());
    refine_where_asked();
  }



  template <int dim>
  void
  Mesh<dim>::create_coarse_mesh()
  {
    parameters.require(
      dim == 2 || !through_diagonals,
      "Mesh/Refine through",
      "the diagonals of a hexahedron need not cross. Write center.");

    const std::string file          = parameters.get("Mesh/File");
    const auto        n_refinements = [&]() {
      return 1. * n_initial_refinements() +
             (is_adaptive() ? 0 : n_cycles() - 1);
    };
    if (file.empty())
      {
        parameters.require(parameters.has_default_value(
                             "Mesh/Circular boundaries"),
                           "Mesh/Circular boundaries",
                           "a generated mesh has no circles. Set Mesh/File.");
        parameters.require(parameters.has_default_value("Mesh/Touching cells"),
                           "Mesh/Touching cells",
                           "it applies to files only. Set Mesh/File.");
        generated                    = read_generator<dim>(parameters);
        generated->through_diagonals = through_diagonals;
        require_memory_for(std::accumulate(generated->subdivisions.begin(),
                                           generated->subdivisions.end(),
                                           1.,
                                           std::multiplies<>()),
                           n_refinements());

        // A coarse distortion would not last, and may hide that sides are
        // periodic.
        if (n_initial_refinements() > 0)
          generated->family = MeshFamily::uniform;
        generated->create(triangulation);
        const auto ids     = triangulation.get_boundary_ids();
        summary.boundaries = MeshGroups("boundary", {ids.begin(), ids.end()});
        MeshGroups::Ids materials;
        for (const auto &cell : triangulation.cell_iterators_on_level(0))
          materials.insert(cell->material_id());
        summary.materials = MeshGroups("material", materials);
        return;
      }

    for (const std::string &path : generator_entries)
      parameters.require(
        parameters.has_default_value(path),
        path,
        "it applies to generated meshes only. Remove it, or empty Mesh/File.");
    MeshOptions options;
    if (!parameters.has_default_value("Mesh/Touching cells"))
      options.touching_cells = parameters.get("Mesh/Touching cells") == "join" ?
                                 MeshOptions::Touching::join :
                                 MeshOptions::Touching::apart;
    parameters.attribute_to("Mesh/File", [&]() {
      summary = read_mesh(file, triangulation, options);
    });
    require_memory_for(triangulation.n_cells(0), n_refinements());
  }



  template <int dim>
  void
  Mesh<dim>::apply_boundary_sections()
  {
    const MeshGroups &groups = summary.boundaries;
    boundaries = read_boundary_sections(parameters, groups, summary.warnings);
    std::set<types::boundary_id> with_conditions;
    for (const BoundarySection &section : boundaries)
      with_conditions.insert(section.ids.begin(), section.ids.end());
    std::vector<unsigned int> idle;
    for (const auto &[number, group] : groups.by_number)
      if (!std::includes(with_conditions.begin(),
                         with_conditions.end(),
                         group.ids.begin(),
                         group.ids.end()))
        idle.push_back(number);
    if (!idle.empty())
      summary.notes.push_back(
        "No Boundary section names the inner faces with the id " +
        Patterns::Tools::to_string(idle) + ", so they have no condition.");

    attach_round_boundaries(parameters,
                            "Mesh/Circular boundaries",
                            groups,
                            triangulation);
    for (const auto &face : triangulation.active_face_iterators())
      if (const Manifold<dim> &manifold = face->get_manifold(); !generated)
        shape.is_curved |= typeid(manifold) != typeid(FlatManifold<dim>);
    if constexpr (dim == 2)
      if (!generated && through_diagonals)
        refine_through_diagonals(triangulation);
    remove_inner_ids(triangulation, with_conditions);

    periodic_faces =
      match_periodic_boundaries(parameters, boundaries, groups, triangulation);
    if (!periodic_faces.empty())
      triangulation.add_periodicity(periodic_faces);
  }



  template <int dim>
  unsigned int
  Mesh<dim>::n_initial_refinements() const
  {
    const std::string path = "Mesh/Refinements", text = parameters.get(path);
    if (text == "auto")
      return generated ? 6 - dim : 0;
    parameters.require(
      Patterns::Integer(0).match(text),
      path,
      "'" + text + "' is not valid. Expected: auto, or an integer from 0 up.");
    return parameters.get_count(path);
  }



  template <int dim>
  unsigned int
  Mesh<dim>::n_cycles() const
  {
    return parameters.get_count("Mesh/Cycles");
  }



  template <int dim>
  void
  Mesh<dim>::require_memory_for(const double n_present_cells,
                                const double n_refinements,
                                const double bytes_of_matrix) const
  {
    // A lower bound: the mesh and the matrix alone need this much.
    const double bytes_per_cell = std::max(700., bytes_of_matrix);

    const double n_cells = n_present_cells * std::pow(1 << dim, n_refinements);
    const double limit =
      std::min(total_memory() / bytes_per_cell,
               1. * std::numeric_limits<types::global_dof_index>::max() /
                 (2 * dim));
    AssertThrow(n_cells <= limit,
                ExcMessage("A mesh would have " + describe(n_cells) +
                           " cells, but memory and indices allow at most " +
                           describe(std::floor(limit)) + ". Lower " +
                           parameters.describe("Mesh/Refinements") + " or " +
                           parameters.describe("Mesh/Cycles") + "."));
  }



  template <int dim>
  void
  Mesh<dim>::require_memory_for(const FiniteElement<dim> &system) const
  {
    require_memory_for(triangulation.n_global_active_cells(),
                       is_adaptive() ? 0 : n_cycles() - 1,
                       8 * std::pow(system.n_dofs_per_cell(), 2));
  }



  template <int dim>
  bool
  Mesh<dim>::is_adaptive() const
  {
    return parameters.get_bool("Mesh/Adaptive");
  }



  template <int dim>
  void
  Mesh<dim>::refine(const Vector<float> &indicators)
  {
    if (!is_adaptive())
      return refine_uniformly(
        generated && parameters.has_default_value("Mesh/Refine through"));
    flag_largest(indicators,
                 parameters.get_double("Mesh/Refine fraction"),
                 triangulation);
    refine_flagged();
  }



  template <int dim>
  void
  Mesh<dim>::refine_uniformly(const bool distorts_anew)
  {
    ++(distorts_anew ? generated->refinements : n_bisections);
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_refine_flag();
    refine_flagged();
  }



  template <int dim>
  void
  Mesh<dim>::refine_where_asked()
  {
    if (parameters.get("Mesh/Refine where").empty())
      return;
    const Formula<dim> criterion(parameters.get("Mesh/Refine where"),
                                 parameters.describe("Mesh/Refine where"));
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned() && criterion(cell->center()) > 0)
          cell->set_refine_flag();
    });
    refine_flagged();
  }



  template <int dim>
  void
  Mesh<dim>::refine_flagged()
  {
    double n_cells = 0;
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            n_cells += cell->refine_flag_set() ? 1 << dim : 1;
            AssertThrow(!cell->refine_flag_set() ||
                          cell->level() < deepest_level,
                        ExcMessage("The cell at " + describe(cell->center()) +
                                   " is as fine as p4est allows. Lower " +
                                   parameters.describe("Mesh/Cycles") + "."));
          }
    });
    require_memory_for(Utilities::MPI::sum(n_cells, MPI_COMM_WORLD), 0);

    triangulation.execute_coarsening_and_refinement();
    if (generated)
      generated->place_vertices(triangulation);
    check_mesh(triangulation);
  }



  template <int dim>
  void
  Mesh<dim>::make_constraints(const Mapping<dim>        &mapping,
                              const DoFHandler<dim>     &dof_handler,
                              AffineConstraints<double> &constraints) const
  {
    ncfe::make_hanging_node_constraints(mapping, dof_handler, constraints);
    if (periodic_faces.empty())
      return;

    std::vector<
      GridTools::PeriodicFacePair<typename DoFHandler<dim>::cell_iterator>>
               faces;
    const auto with_dofs = [&](const auto &cell) {
      return typename DoFHandler<dim>::cell_iterator(&triangulation,
                                                     0,
                                                     cell->index(),
                                                     &dof_handler);
    };
    for (const auto &pair : periodic_faces)
      faces.push_back({{with_dofs(pair.cell[0]), with_dofs(pair.cell[1])},
                       {pair.face_idx[0], pair.face_idx[1]},
                       pair.orientation,
                       pair.matrix});
    ncfe::make_periodicity_constraints(faces, constraints);
  }



  template <int dim>
  double
  Mesh<dim>::relative_rounding() const
  {
    return std::ldexp(ncfe::relative_rounding(triangulation.begin(0)),
                      int(triangulation.n_global_levels()) - 1);
  }



  template <int dim>
  Distortion
  Mesh<dim>::distortion() const
  {
    const ParallelogramDefect defect = parallelogram_defect(triangulation);
    if (defect.mean < 1e-10 + std::min(relative_rounding(), 1e-5))
      return Distortion::none;
    if (!generated || n_bisections > 0)
      return defect.spoils_mapped_elements ? Distortion::persistent :
                                             Distortion::vanishing;
    if (generated->family == MeshFamily::smooth)
      return Distortion::vanishing;
    return generated->family == MeshFamily::trapezoid ? Distortion::trapezoids :
                                                        Distortion::persistent;
  }

  template <int dim>
  bool
  Mesh<dim>::is_refined_through_diagonals() const
  {
    return through_diagonals && n_bisections > 0;
  }



  template class Mesh<2>;
  template class Mesh<3>;
} // namespace ncfe::apps
