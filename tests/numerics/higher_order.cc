// Polynomials survive every operation, on distorted distributed meshes with
// hanging nodes.

#include <deal.II/fe/fe_system.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>
#include <ncfe/ncfe.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

using namespace tests;

const std::vector<std::string> names = {"FE_PiecewiseP2",
                                        "FE_PiecewiseP2Conforming",
                                        "FE_HuZhang(2)",
                                        "FE_HuZhang(3)",
                                        "FE_HuZhang(4)",
                                        "FE_HuZhangMoment(2)",
                                        "FE_HuZhangMoment(3)",
                                        "FE_HuZhangMoment(5)"};



struct Setup
{
  explicit Setup(const FiniteElement<2> &fe)
    : tria(MPI_COMM_WORLD)
    , name(fe.get_name())
    , polynomial(
        [m = ncfe::internal::complete_degree_of(fe)](const Point<2> &p) {
          return std::pow(0.3 + p[0] - 0.8 * p[1], m) + p[1];
        })
  {
    create_distorted(tria, 3);
    refine_randomly(tria, 2);
    dof_handler.reinit(tria);
    distribute(fe);
  }

  void
  distribute(const FiniteElement<2> &fe)
  {
    dof_handler.distribute_dofs(fe);
    ncfe::internal::reinit_constraints(constraints, dof_handler);
    ncfe::make_hanging_node_constraints(dof_handler, constraints);
  }

  void
  expect_polynomial(MPIVector v, const std::string &what)
  {
    expect_near(distance(dof_handler, v, polynomial),
                0,
                1e-10,
                name + ", " + what);
    constraints.close();
    constraints.distribute(v);
    expect_near(distance(dof_handler, v, polynomial),
                0,
                1e-10,
                name + ", constrained " + what);
  }

  Distributed<2>                            tria;
  const std::string                         name;
  const ScalarFunctionFromFunctionObject<2> polynomial;
  DoFHandler<2>                             dof_handler;
  AffineConstraints<double>                 constraints;
};



void
interpolate_and_project()
{
  for (const std::string &name : names)
    {
      Setup setup(*make_element<2>(name));
      for (const types::boundary_id id : {0, 3})
        ncfe::interpolate_boundary_values(setup.dof_handler,
                                          id,
                                          setup.polynomial,
                                          setup.constraints);
      if (setup.dof_handler.get_fe().n_dofs_per_vertex() > 0)
        VectorTools::interpolate_boundary_values(setup.dof_handler,
                                                 1,
                                                 setup.polynomial,
                                                 setup.constraints);
      setup.expect_polynomial(interpolant(setup.dof_handler, setup.polynomial),
                              "interpolant");

      MPIVector v = owned_vector(setup.dof_handler);
      ncfe::project(setup.dof_handler,
                    setup.constraints,
                    QGauss<2>(2),
                    setup.polynomial,
                    v);
      setup.expect_polynomial(v, "projection");
    }
}



void
transfer()
{
  for (const std::string &name : names)
    {
      const auto fe = make_element<2>(name);
      Setup      setup(*fe);
      MPIVector  v = interpolant(setup.dof_handler, setup.polynomial);
      for (const unsigned int seed : {5, 6})
        {
          const MPIVector old = with_ghosts(setup.dof_handler, v);
          flag_randomly(setup.tria, seed, 0.15, 0.6);
          ncfe::SolutionTransfer<2, MPIVector> carrier(setup.dof_handler);
          carrier.prepare_for_coarsening_and_refinement(old);
          setup.tria.execute_coarsening_and_refinement();
          setup.distribute(*fe);
          v.reinit(owned_vector(setup.dof_handler));
          carrier.interpolate(v);
          setup.expect_polynomial(v, "transfer");
        }
    }
}



// The field (x (1 - x), y (1 - y)) is tangential, and a constant is not.
void
no_normal_flux()
{
  for (const char *name :
       {"FE_PiecewiseP2", "FE_HuZhang(3)", "FE_HuZhangMoment(2)"})
    {
      Setup setup(FESystem<2>(*make_element<2>(name), 2));
      ncfe::compute_no_normal_flux_constraints(setup.dof_handler,
                                               0,
                                               {0, 1, 2, 3},
                                               setup.constraints);
      setup.constraints.close();

      const FunctionFromFunctionObjects<2> field(
        {[](const Point<2> &p) { return p[0] * (1 - p[0]); },
         [](const Point<2> &p) { return p[1] * (1 - p[1]); }});
      MPIVector v = interpolant(setup.dof_handler, field);
      setup.constraints.distribute(v);
      expect_near(distance(setup.dof_handler, v, field), 0, 1e-12, name);

      for (const auto dof : v.locally_owned_elements())
        v[dof] = std::sin(1. + dof);
      v.compress(VectorOperation::insert);
      setup.constraints.distribute(v);
      const MPIVector           ghosted = with_ghosts(setup.dof_handler, v);
      FEFaceValues<2>           values(setup.dof_handler.get_fe(),
                             QGauss<1>(4),
                             update_values | update_normal_vectors |
                               update_JxW_values);
      std::vector<Tensor<1, 2>> u(4);
      for (const auto &cell : setup.dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && cell->at_boundary(f))
            {
              values.reinit(cell, f);
              values[FEValuesExtractors::Vector(0)].get_function_values(ghosted,
                                                                        u);
              double flux = 0;
              for (const unsigned int q : values.quadrature_point_indices())
                flux += u[q] * values.normal_vector(q) * values.JxW(q);
              expect_near(flux, 0, 1e-13, name);
            }
    }
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(interpolate_and_project),
                     NCFE_CASE(transfer),
                     NCFE_CASE(no_normal_flux)});
}
