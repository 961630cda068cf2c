// Generated meshes and mesh files, on a distributed triangulation.

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/grid/diagonal_crossing.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/grid/read_mesh.h>

#include <boost/algorithm/string/replace.hpp>

#include "../tests.h"

using Distributed = parallel::distributed::Triangulation<2>;

void
families_are_the_same_on_any_ranks()
{
  for (const MeshFamily family :
       {MeshFamily::smooth, MeshFamily::random, MeshFamily::trapezoid})
    {
      const DistortedGrid grid{family, 3, {{2, 1}}, {-1., 2.}, {3., 3.}};
      Triangulation<2>    serial;
      Distributed         distributed(MPI_COMM_WORLD);
      grid.create(serial);
      grid.create(distributed);
      check_mesh(distributed);

      double area = 0;
      for (const auto &cell : serial.active_cell_iterators())
        area += cell->measure();
      expect_near(area, 4, 1e-12, "the area");
      for (const auto &cell : distributed.active_cell_iterators())
        if (!cell->is_artificial())
          for (const unsigned int v : cell->vertex_indices())
            expect(cell->vertex(v) ==
                     serial.create_cell_iterator(cell->id())->vertex(v),
                   "a vertex");
    }
}



void
parallelogram_defects()
{
  const auto defect = [](const MeshFamily family) {
    Distributed tria(MPI_COMM_WORLD);
    DistortedGrid{family, 4}.create(tria);
    return parallelogram_defect(tria);
  };
  expect_near(defect(MeshFamily::uniform).mean, 0, 1e-14, "the defect");
  expect_near(defect(MeshFamily::trapezoid).mean, 0.25, 1e-14, "the defect");
  expect(!defect(MeshFamily::smooth).spoils_mapped_elements, "smooth");
  expect(defect(MeshFamily::random).spoils_mapped_elements, "random");
}



// Two cells with the area 2.5, in each format.
const std::map<std::string, std::string> files = {
  {"gmsh",
   "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 "
   "0\n"
   "4 0 1 0\n5 1 1.5 0\n6 2 1 0\n$EndNodes\n$Elements\n2\n1 3 2 1 1 1 2 5 4\n"
   "2 3 2 1 1 2 3 6 5\n$EndElements\n"},
  {"ucd",
   "6 2 0 0 0\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1.5 0\n6 2 1 0\n"
   "1 1 quad 1 2 5 4\n2 1 quad 2 3 6 5\n"},
  {"abaqus",
   "*HEADING\ntwo cells\n*NODE\n1, 0, 0, 0\n2, 1, 0, 0\n3, 2, 0, 0\n4, 0, 1, "
   "0\n"
   "5, 1, 1.5, 0\n6, 2, 1, 0\n*ELEMENT, TYPE=S4R, ELSET=EB1\n1, 1, 2, 5, 4\n"
   "2, 2, 3, 6, 5\n"},
  {"vtk",
   "# vtk DataFile Version 2.0\ntwo cells\nASCII\nDATASET UNSTRUCTURED_GRID\n"
   "POINTS 6 double\n0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1.5 0\n2 1 0\nCELLS 2 10\n"
   "4 0 1 4 3\n4 1 2 5 4\nCELL_TYPES 2\n9\n9\n"},
  {"unv",
   "    -1\n  2411\n1 1 1 11\n0 0 0\n2 1 1 11\n1 0 0\n3 1 1 11\n2 0 0\n4 1 1 "
   "11\n"
   "0 1 0\n5 1 1 11\n1 1.5 0\n6 1 1 11\n2 1 0\n    -1\n    -1\n  2412\n"
   "1 44 2 1 7 4\n1 2 5 4\n2 44 2 1 7 4\n2 3 6 5\n    -1\n"}};

double
area_of_mesh(const std::string &text)
{
  const std::string name =
    "mesh-" + std::to_string(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD));
  std::ofstream(name) << text;
  Distributed tria(MPI_COMM_WORLD);
  read_mesh(name, tria);
  double area = 0;
  for (const auto &cell : tria.active_cell_iterators())
    area += cell->measure();
  return area;
}



void
refinement_through_diagonals()
{
  Triangulation<2> tria;
  GridGenerator::general_cell(tria, {{0., 0.}, {4., 0.}, {0., 2.}, {3., 3.}});
  refine_through_diagonals(tria);
  tria.refine_global();
  expect_near(tria.begin_active()->vertex(3).distance({4. / 3, 4. / 3}),
              0,
              1e-14,
              "the inner vertex");
  expect_near(tria.begin_active()->vertex(1).distance({2., 0.}),
              0,
              1e-14,
              "an edge's vertex");
}



void
formats_as_editors_save_them()
{
  for (const auto &[format, text] : files)
    for (const std::string &variant :
         {text,
          text.substr(0, text.size() - 1),
          text + "\n\n",
          "\xEF\xBB\xBF" + text,
          boost::replace_all_copy(text, "\n", "\r\n")})
      expect_near(area_of_mesh(variant), 2.5, 1e-14, format);
}



void
truncated_files_never_give_a_wrong_mesh()
{
  for (const auto &[format, text] : files)
    for (std::size_t length = 0; length < text.size(); length += 3)
      {
        // An Abaqus file has neither counts nor an end marker.
        if (format == "abaqus" && length + 16 >= text.size())
          break;
        try
          {
            expect_near(area_of_mesh(text.substr(0, length)),
                        2.5,
                        1e-14,
                        format + " cut at " + std::to_string(length));
          }
        catch (const std::exception &exception)
          {
            expect(ncfe::internal::message_of(exception).find("mesh-") !=
                     std::string::npos,
                   format + " names the file");
          }
      }
}



void
abaqus_sides_and_materials()
{
  const std::string name =
    "cube-" + std::to_string(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD));
  std::ofstream file(name);
  file << "*Node\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n** the top\n"
          "5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n"
          "*Element, type=C3D8R\n9, 1,2,3,4,\n5,6,7,8\n"
          "*Elset, elset=All, generate\n9, 9, 1\n"
          "*Solid Section, elset=All, material=Steel-7\n,\n";
  for (unsigned int side = 1; side <= 6; ++side)
    file << "*Surface, type=ELEMENT, name=Surf-" << side << "\nAll, S" << side
         << '\n';
  file.close();

  Triangulation<3> tria;
  read_mesh(name, tria);
  expect(tria.begin()->material_id() == 7, "the material");
  const Point<3> centers[] = {{.5, .5, 0},
                              {.5, .5, 1},
                              {.5, 0, .5},
                              {1, .5, .5},
                              {.5, 1, .5},
                              {0, .5, .5}};
  for (const auto &face : tria.begin()->face_iterators())
    expect(face->boundary_id() > 0 &&
             face->center() == centers[face->boundary_id() - 1],
           "a side");
}



/**
 * Three cells in a row. Group 1 is the left end and the face x = 1, group 2 is
 * both ends.
 */
MeshDescription
row_of_cells()
{
  using Shape = MeshDescription::Shape;
  MeshDescription mesh;
  mesh.element_types = {{"Q", Shape::quadrilateral, 4}, {"L", Shape::line, 2}};
  for (const double x : {0, 1, 2, 3})
    mesh.nodes.insert(mesh.nodes.end(), {{{x, 0, 0}}, {{x, 1, 0}}});
  mesh.element_nodes = {0, 2, 3, 1, 2, 4, 5, 3, 4, 6, 7, 5, 0, 1, 2, 3, 6, 7};
  mesh.elements      = {{0, 0}, {0, 4}, {0, 8}, {1, 12}, {1, 14}, {1, 16}};
  mesh.groups        = {{{}, 1, "Supports", {3, 4}},
                        {{}, 2, "Ends", {3, 5}},
                        {{}, 5, "Bar-1.Steel", {0, 1}}};
  return mesh;
}



void
groups_that_overlap_or_lie_inside()
{
  Distributed       tria(MPI_COMM_WORLD);
  const MeshSummary summary = create_triangulation(row_of_cells(), tria);
  tria.refine_global(2);
  const auto length_of = [&](const std::string &group) {
    const auto ids = summary.boundaries.ids_of(group);
    double     sum = 0;
    for (const auto &cell : tria.active_cell_iterators())
      for (const auto &face : cell->face_iterators())
        if (cell->is_locally_owned() && ids.count(boundary_id_of(face)))
          sum += share_of_cell(face) * face->measure();
    return Utilities::MPI::sum(sum, MPI_COMM_WORLD);
  };
  for (const char *group : {"1", "2", "supports", "Ends"})
    expect_near(length_of(group), 2, 1e-14, group);
  expect_near(length_of("0"), 6, 1e-14, "the rest");
  expect(summary.materials.ids_of("steel") == MeshGroups::Ids{5} &&
           summary.materials.ids_of(0) == MeshGroups::Ids{0},
         "a group that needs one id keeps its number");
  expect_refusal("'Ends', 'Supports'",
                 [&]() { summary.boundaries.ids_of("Sides"); });

  for (const char *name : {"FE_RotatedQ1", "FE_Q(1)"})
    {
      DoFHandler<2> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<2>(name));
      std::map<types::global_dof_index, double> values;
      for (const auto id : summary.boundaries.ids_of("Supports"))
        ncfe::interpolate_boundary_values(dof_handler,
                                          id,
                                          Functions::ZeroFunction<2>(),
                                          values);
      unsigned int n_owned = 0;
      for (const auto &[dof, value] : values)
        n_owned += dof_handler.locally_owned_dofs().is_element(dof);
      expect(Utilities::MPI::sum(n_owned, MPI_COMM_WORLD) ==
               8 + 2 * dof_handler.get_fe().n_dofs_per_vertex(),
             std::string("the held DoFs of ") + name);
    }

  MeshDescription broken = row_of_cells();
  broken.groups[0].members.push_back(6);
  expect_refusal("does not fit", [&]() {
    Distributed other(MPI_COMM_WORLD);
    create_triangulation(broken, other);
  });
}



void
bad_files()
{
  const auto refuse = [](const std::string &phrase,
                         const std::string &from,
                         const std::string &to) {
    expect_refusal(phrase, [&]() {
      area_of_mesh(boost::replace_first_copy(files.at("gmsh"), from, to));
    });
  };
  refuse("not convex", "5 1 1.5 0", "5 0.4 0.4 0");
  refuse("triangle", "2 3 2 1 1 2 3 6 5", "2 2 2 1 1 2 3 5");
  refuse("Line 10", "1.5", "one");
  refuse("overlap", "2 3 6 5", "2 5 4 1");
  refuse("MeshOptions", "2\n1 3 2 1 1", "3\n3 3 2 2 1 1 2 5 4\n1 3 2 1 1");
  refuse("not listed", "3 6 5", "3 7 5");
  refuse("none of the formats", "$MeshFormat", "<?xml");
  expect_refusal("no-such-file", []() {
    Distributed tria(MPI_COMM_WORLD);
    read_mesh("no-such-file", tria);
  });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(families_are_the_same_on_any_ranks),
                     NCFE_CASE(parallelogram_defects),
                     NCFE_CASE(refinement_through_diagonals),
                     NCFE_CASE(formats_as_editors_save_them),
                     NCFE_CASE(truncated_files_never_give_a_wrong_mesh),
                     NCFE_CASE(abaqus_sides_and_materials),
                     NCFE_CASE(groups_that_overlap_or_lie_inside),
                     NCFE_CASE(bad_files)});
}
