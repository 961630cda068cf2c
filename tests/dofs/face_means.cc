// Interpolation and boundary values give true face means, in a fixed DoF order.

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/numerics/interpolate.h>

#include "../tests.h"

double
exponent(const Point<2> &p)
{
  return p[0] - 2 * p[1];
}

double
exponential(const Point<2> &p)
{
  return std::exp(exponent(p));
}

template <typename Face>
double
mean_of_exponential(const Face &face)
{
  const Point<2> &a = face->vertex(0), &b = face->vertex(1);
  return (exponential(b) - exponential(a)) / (exponent(b) - exponent(a));
}



void
scalar_elements()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 2}.create(tria);
  const ScalarFunctionFromFunctionObject<2> function(exponential);

  for (const ElementDescription &element : list_elements())
    {
      DoFHandler<2> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<2>(element.name));
      if (dof_handler.get_fe().n_dofs_per_cell() != 4 ||
          dof_handler.get_fe().n_dofs_per_line() != 1)
        continue;
      Vector<double> ours(dof_handler.n_dofs()), stock(dof_handler.n_dofs());
      ncfe::interpolate(dof_handler, function, ours);
      VectorTools::interpolate(dof_handler, function, stock);
      std::map<types::global_dof_index, double> on_top;
      ncfe::interpolate_boundary_values(dof_handler, 3, function, on_top);
      expect(on_top.size() == 4, "the number of boundary values");

      std::vector<types::global_dof_index> dofs(4);
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          {
            const auto   face = cell->face(f);
            const double expected =
              element.name == "FE_RotatedQ1MidpointParametric" ?
                exponential(face->center()) :
                mean_of_exponential(face);
            cell->get_dof_indices(dofs);
            expect_near(ours[dofs[f]], expected, 1e-13, element.name);
            expect_near(stock[dofs[f]], expected, 1e-13, element.name);
            if (face->boundary_id() == 3)
              expect_near(on_top.at(dofs[f]), expected, 1e-13, element.name);
          }
    }
}



// On [0,2]², where the midline coordinates are x - 1 and y - 1.
void
dofs_of_the_other_elements()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::uniform, 0, {{1, 1}}, {0., 0.}, {2., 2.}}.create(
    tria);
  const ScalarFunctionFromFunctionObject<2> quadratic([](const Point<2> &p) {
    return 3 * p[0] * p[0] + 6 * p[1] * p[1] + p[0] * p[1];
  });
  for (const auto &[name, expected] :
       std::map<std::string, std::vector<double>>{
         {"FE_ParkSheen", {0, 12, 24, 40}},
         {"FE_Wilson", {0, 12, 24, 40, 6, 12}},
         {"FE_LinTobiskaZhou", {8, 22, 4, 30, 13}}})
    {
      DoFHandler<2> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<2>(name));
      Vector<double> values(dof_handler.n_dofs());
      ncfe::interpolate(dof_handler, quadratic, values);
      for (unsigned int i = 0; i < values.size(); ++i)
        expect_near(values[i], expected.at(i), 1e-13, name);
    }
}



void
mixed_system_with_mask()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 2}.create(tria);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FESystem<2>(FE_DSSY<2>(), 2, FE_Q<2>(1), 1));
  const FunctionFromFunctionObjects<2> function(
    {exponential, exponential, exponential});
  const ComponentMask mask(std::vector<bool>{false, true, true});

  Vector<double> vector(dof_handler.n_dofs());
  vector = 7;
  ncfe::interpolate(dof_handler, function, vector, mask);
  AffineConstraints<double> constraints;
  ncfe::interpolate_boundary_values(
    dof_handler, 0, function, constraints, mask);
  expect(constraints.n_constraints() == 4 + 5, "the number of constraints");

  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const auto &face : cell->face_iterators())
      {
        expect(vector[face->dof_index(0)] == 7, "the masked component stays");
        for (const auto &[dof, expected] :
             {std::pair(face->dof_index(1), mean_of_exponential(face)),
              std::pair(face->vertex_dof_index(0, 0),
                        exponential(face->vertex(0)))})
          {
            expect_near(vector[dof], expected, 1e-13, "a DoF");
            if (face->boundary_id() == 0)
              expect_near(constraints.get_inhomogeneity(dof),
                          expected,
                          1e-13,
                          "a boundary value");
          }
      }

  expect_refusal("components", [&]() {
    ncfe::interpolate(dof_handler, Functions::ZeroFunction<2>(2), vector);
  });
}



void
data_are_sampled_inside_the_domain()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 4}.create(tria);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FE_DSSY<2>());
  Vector<double>                            vector(dof_handler.n_dofs());
  const ScalarFunctionFromFunctionObject<2> probe([](const Point<2> &p) {
    expect(GeometryInfo<2>::is_inside_unit_cell(p), describe(p));
    return 0.;
  });
  ncfe::interpolate(dof_handler, probe, vector);
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(scalar_elements),
                     NCFE_CASE(dofs_of_the_other_elements),
                     NCFE_CASE(mixed_system_with_mask),
                     NCFE_CASE(data_are_sampled_inside_the_domain)});
}
