// The elements inside FEValues: reference values, systems, mappings, refusals.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q1_eulerian.h>
#include <deal.II/fe/mapping_q_eulerian.h>
#include <deal.II/grid/grid_generator.h>

#include <ncfe/fe/cell_values.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/grid/mesh_check.h>

#include "../tests.h"
#include "counted_allocations.h"

const UpdateFlags shape_flags =
  update_values | update_gradients | update_hessians;



/**
 * The distance of a scalar element's functions from one component of another's.
 */
double
distance(const FEValuesBase<2> &scalar,
         const FEValuesBase<2> &other,
         const unsigned int     component = 0)
{
  double sum = 0;
  for (const unsigned int i : scalar.dof_indices())
    for (const unsigned int q : scalar.quadrature_point_indices())
      {
        const unsigned int j =
          other.get_fe().component_to_system_index(component, i);
        sum += std::abs(scalar.shape_value(i, q) - other.shape_value(j, q)) +
               (scalar.shape_grad(i, q) - other.shape_grad(j, q)).norm() +
               (scalar.shape_hessian(i, q) - other.shape_hessian(j, q)).norm();
      }
  return sum;
}



// The values come from independent symbolic and numerical prototypes.
void
stiffness_of_one_cell()
{
  Triangulation<2> tria;
  GridGenerator::general_cell(tria,
                              {{0., 0.}, {1., -0.1}, {0.1, 0.8}, {1.2, 1.1}});
  for (const auto &[name, expected] :
       std::map<std::string, double>{{"FE_RotatedQ1Parametric", 2.820553231283},
                                     {"FE_RotatedQ1MidpointParametric",
                                      1.897422027255},
                                     {"FE_DSSYParametric", 4.032799269506},
                                     {"FE_RotatedQ1", 2.826205674730},
                                     {"FE_MengCuiLuo", 2.826205674730},
                                     {"FE_DSSY", 4.529777567145},
                                     {"FE_ChoSheen", 4.510567945066},
                                     {"FE_ChoSheenAsLabelled", 4.994211934992}})
    {
      const auto  fe = make_element<2>(name);
      FEValues<2> values(*fe,
                         QGauss<2>(12),
                         update_gradients | update_JxW_values);
      values.reinit(tria.begin_active());
      double entry = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        entry += values.shape_grad(3, q).norm_square() * values.JxW(q);
      expect_near(entry, expected, 1e-10, name);
    }
}



void
systems_on_cells_faces_and_subfaces()
{
  const FE_DSSY<2>  fe;
  const FESystem<2> system(FE_Q<2>(2),
                           1,
                           FESystem<2>(FE_RotatedQ1<2>(), 1, fe, 2),
                           1);
  for (const MeshFamily family : {MeshFamily::uniform, MeshFamily::random})
    {
      Triangulation<2> tria;
      DistortedGrid{family, 2}.create(tria);
      tria.begin_active()->set_refine_flag();
      tria.execute_coarsening_and_refinement();

      // It lives across cells, so that it may take them for translates.
      FEValues<2> in_system(system, QGauss<2>(2), shape_flags);
      const auto  compare =
        [&](auto &&alone, auto &&inside, const auto &...where) {
          alone.reinit(where...);
          inside.reinit(where...);
          expect_near(distance(alone, inside, 3), 0, 1e-9, "the distance");
        };
      const QGauss<1> rule(2);
      for (const auto &cell : tria.active_cell_iterators())
        {
          compare(FEValues<2>(fe, QGauss<2>(2), shape_flags), in_system, cell);
          for (const unsigned int f : cell->face_indices())
            {
              compare(FEFaceValues<2>(fe, rule, shape_flags),
                      FEFaceValues<2>(system, rule, shape_flags),
                      cell,
                      f);
              for (unsigned int s = 0; s < cell->face(f)->n_children(); ++s)
                compare(FESubfaceValues<2>(fe, rule, shape_flags),
                        FESubfaceValues<2>(system, rule, shape_flags),
                        cell,
                        f,
                        s);
            }
        }
    }
}



void
eulerian_mappings()
{
  Triangulation<2> fixed, moved;
  DistortedGrid{MeshFamily::uniform, 2}.create(fixed);
  DistortedGrid{MeshFamily::random, 2}.create(moved);

  DoFHandler<2> shift_dofs(fixed);
  shift_dofs.distribute_dofs(FESystem<2>(FE_Q<2>(1), 2));
  Vector<double> shift(shift_dofs.n_dofs());
  for (const auto &cell : shift_dofs.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      for (unsigned int d = 0; d < 2; ++d)
        shift[cell->vertex_dof_index(v, d)] =
          moved.get_vertices()[cell->vertex_index(v)][d] - cell->vertex(v)[d];

  const auto compare = [&](const Mapping<2> &mapping) {
    for (const ElementDescription &element : list_elements())
      {
        const auto fe = make_element<2>(element.name);
        // Hessians may jump on the diagonals.
        const Quadrature<2> rule({{0.2, 0.45}, {0.7, 0.9}}, {0.5, 0.5});
        FEValues<2>         mapped(mapping, *fe, rule, shape_flags);
        FEValues<2>         direct(*fe, rule, shape_flags);
        for (auto a = fixed.begin_active(), b = moved.begin_active();
             a != fixed.end();
             ++a, ++b)
          {
            mapped.reinit(a);
            direct.reinit(b);
            expect_near(distance(direct, mapped), 0, 1e-8, element.name);
          }
      }
  };
  compare(MappingQ1Eulerian<2>(shift_dofs, shift));
  compare(MappingQEulerian<2>(1, shift_dofs, shift));
  compare(MappingQEulerian<2>(2, shift_dofs, shift));
}



void
no_allocation_per_cell()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 3}.create(tria);
  const auto count = [&](const FiniteElement<2> &fe) {
    FEValues<2> values(default_mapping(fe),
                       fe,
                       default_quadrature(fe, 3),
                       update_values | update_gradients | update_JxW_values);
    values.reinit(tria.begin_active());
    const std::size_t before = n_allocations;
    for (const auto &cell : tria.active_cell_iterators())
      values.reinit(cell);
    return n_allocations - before;
  };

  // Whatever FEValues and the mapping allocate is the same for any element.
  const std::size_t by_deal_ii = count(FE_Q<2>(1));
  for (const ElementDescription &element : list_elements())
    expect(count(*make_element<2>(element.name)) <= by_deal_ii, element.name);

  CellValues<2>     values(*make_element<2>("FE_ChoSheenAsLabelled_3"),
                       QChoSheen(2));
  const std::size_t before = n_allocations;
  for (const auto &cell : tria.active_cell_iterators())
    values.reinit(cell);
  const bool has_allocated = n_allocations != before;
  expect(!has_allocated, "CellValues");
}



void
refusals()
{
  const FE_RotatedQ1<2> fe;
  const auto            visit = [&](const Mapping<2>       &mapping,
                         const Triangulation<2> &tria) {
    FEValues<2> values(mapping, fe, QGauss<2>(2), update_values);
    for (const auto &cell : tria.active_cell_iterators())
      values.reinit(cell);
  };

  Triangulation<2> disc, dart;
  GridGenerator::hyper_ball(disc);
  visit(MappingQ<2>(1), disc);
  visit(MappingQ<2>(2), disc);
  expect_refusal("curved", [&]() {
    check_mesh(MappingQ<2>(3), disc, *make_element<2>("FE_ParkSheen"));
  });

  GridGenerator::hyper_cube(dart);
  dart.begin_active()->vertex(3) = {0.45, 0.45};
  expect_refusal("not convex", [&]() { visit(MappingQ<2>(1), dart); });
  expect_refusal("(0.45, 0.45)", [&]() { check_mesh(dart); });
  dart.begin_active()->vertex(3) = {0.5, 0.5};
  expect_refusal("degenerate", [&]() { check_mesh(dart); });

  expect_refusal("update_3rd_derivatives", [&]() {
    const FEValues<2> values(fe, QGauss<2>(1), update_3rd_derivatives);
  });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(stiffness_of_one_cell),
                     NCFE_CASE(systems_on_cells_faces_and_subfaces),
                     NCFE_CASE(eulerian_mappings),
                     NCFE_CASE(no_allocation_per_cell),
                     NCFE_CASE(refusals)});
}
