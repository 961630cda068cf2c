// What a form cannot do, it says on all ranks. What changes, it notices.

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/fe/fe_rotated_q1.h>

#include "../linear_system.h"
#include "reference_loop.h"

using namespace Operators;
using tests::MPIVector;

const FEValuesExtractors::Scalar s(0);
const FEValuesExtractors::Vector u(0);

struct Square
{
  explicit Square(const FiniteElement<2> &fe = FE_RotatedQ1<2>())
  {
    tests::create_distorted<2>(tria, 4);
    dofs.distribute_dofs(fe);
    constraints.close();
  }

  void
  assemble()
  {
    assembler.reinit_matrix(matrix);
    rhs = tests::owned_vector(dofs);
    assembler.assemble(matrix, rhs);
  }

  /**
   * The form at the function one, for an element whose DoFs are then one.
   */
  double
  sum_of_entries()
  {
    assemble();
    MPIVector one(rhs);
    one = 1;
    return matrix.matrix_norm_square(one);
  }

  tests::Distributed<2>          tria{MPI_COMM_WORLD};
  DoFHandler<2>                  dofs{tria};
  AffineConstraints<double>      constraints;
  WeakForm<2>                    form;
  Assembler<2>                   assembler{form, dofs, constraints};
  TrilinosWrappers::SparseMatrix matrix;
  MPIVector                      rhs;
};

void
expect_no_assembly(const std::string &phrase, Square &square)
{
  expect_refusal(phrase, [&]() { square.assemble(); });
  square.form = {};
}



void
terms_without_meaning()
{
  WeakForm<2> form;
  expect_refusal("no meaning in a cell",
                 [&]() { form.cells().add(jump(value(s)), 1., value(s)); });
  expect_refusal("has two sides", [&]() {
    form.interior_faces().add(jump(value(s)), 1., value(s));
  });
  expect_refusal("once", [&]() { jump(average(value(s))); });
  expect_refusal("does not fit this term", [&]() {
    form.cells().add_load(value(u), Functions::ZeroFunction<2>(1));
  });
  expect_refusal("Give it the rank 3", [&]() {
    form.cells().add(gradient(s), Tensor<1, 2>(), hessian(s));
  });
  expect(form.get_terms().empty(), "a refused term is not kept");
  expect_refusal("factor of the drag is inf", [&]() {
    form.cells()
      .add(value(s), 1., value(s))
      .set_name("drag")
      .set_factor(HUGE_VAL);
  });
}



void
unfit_elements_and_rules()
{
  Square square;
  square.form.cells().add(value(s), 1., value(s));
  square.form.cells().add(value(u), 1., value(u));
  expect_no_assembly("term 2 reaches past the 1 component", square);
  square.form.cells().add(hessian(s), 1., hessian(s));
  expect_no_assembly("does not converge for plates", square);
  square.form.cells()
    .add(gradient(s), 1., gradient(s))
    .set_name("conductivity");
  square.assembler.set_quadrature(QGauss<2>(1));
  expect_no_assembly("conductivity", square);

  Square plate{FE_QuadMorley<2>()};
  plate.form.cells().add(gradient(s), 1., gradient(s));
  expect_no_assembly("problems of second order", plate);
}



void
bad_data_on_one_rank()
{
  Square square;
  square.form.cells()
    .add_load(value(s),
              [](const Point<2> &x) {
                return x[0] + x[1] > 1.8 ? HUGE_VAL : 0.;
              })
    .set_name("heat");
  expect_no_assembly("The heat is inf at", square);
  square.form.boundary({3}).add_load(value(s), [](const Site<2> &at) {
    if (at[0] > 0.9)
      throw std::runtime_error("no table for this point");
    return 1.;
  });
  expect_no_assembly("no table for this point", square);
}



void
fields_that_do_not_fit()
{
  Square     square, other;
  MPIVector  vector     = tests::owned_vector(square.dofs);
  const auto add_square = [&]() {
    square.form.cells().add_nonlinear(value(s),
                                      value(s),
                                      [](const Site<2> &, const double w) {
                                        return std::pair(w * w, 2 * w);
                                      });
  };
  add_square();
  expect_no_assembly("Call linearize_at() first", square);
  expect_refusal("linearize_at()",
                 [&]() { square.assembler.assemble_residual(vector); });

  square.form.cells().add_load(value(s),
                               KnownField<2>(other.dofs, vector)[value(s)]);
  expect_no_assembly("mesh", square);

  square.assembler.linearize_at(vector);
  square.tria.refine_global();
  square.dofs.distribute_dofs(FE_RotatedQ1<2>());
  add_square();
  expect_no_assembly("Call linearize_at() again", square);
  square.form.cells().add_load(value(s),
                               KnownField<2>(square.dofs, vector)[value(s)]);
  expect_no_assembly("Reinitialize it", square);
}



void
patterns_without_the_faces()
{
  Square square;
  square.form.cells().add(value(s), 1., value(s));
  square.assemble();
  square.form.interior_faces().add(jump(value(s)), 1., jump(value(s)));
  expect_refusal("make_sparsity_pattern()",
                 [&]() { square.assembler.assemble_matrix(square.matrix); });
}



/**
 * The unit square has the area 1 and the perimeter 4.
 */
void
changes_between_assemblies()
{
  Square     square;
  const Term mass = square.form.cells().add(value(s), 2., value(s));
  expect_near(square.sum_of_entries(), 2, 1e-13, "the mass");
  mass.set_factor(3);
  expect_near(square.sum_of_entries(), 6, 1e-13, "a new factor");
  square.form.boundary().add(value(s), 1., value(s));
  expect_near(square.sum_of_entries(), 10, 1e-13, "a new term");
  mass.set_factor(0);
  square.form.cells({7}).add(value(s), 1., value(s));
  expect_near(square.sum_of_entries(), 4, 1e-13, "an absent material");
  for (const auto &cell : square.tria.cell_iterators())
    cell->set_material_id(7);
  expect_near(square.sum_of_entries(), 5, 1e-13, "a new material");
  expect(square.assembler.get_path().rfind("SIMD", 0) == 0, "the SIMD path");

  square.tria.refine_global();
  square.dofs.distribute_dofs(FE_Q<2>(2));
  expect_near(square.sum_of_entries(), 5, 1e-13, "a new mesh and element");
  expect(square.assembler.get_path() == "FEValues", "the other path");
}



void
triangles()
{
  Triangulation<2> tria;
  GridGenerator::subdivided_hyper_cube_with_simplices(tria, 2);
  DoFHandler<2> dofs(tria);
  dofs.distribute_dofs(FE_SimplexP<2>(2));
  const AffineConstraints<double> none;
  WeakForm<2>                     form;
  form.cells().add_load(value(s),
                        [](const Point<2> &x) { return x[0] * x[1]; });
  Vector<double> rhs(dofs.n_dofs());
  Assembler<2>(form, dofs, none).assemble_rhs(rhs);
  expect_near(rhs.mean_value() * rhs.size(), 0.25, 1e-14, "the load");

  form.boundary().add_load(value(s), 1.);
  expect_refusal("quadrilateral",
                 [&]() { Assembler<2>(form, dofs, none).assemble_rhs(rhs); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(terms_without_meaning),
                     NCFE_CASE(unfit_elements_and_rules),
                     NCFE_CASE(bad_data_on_one_rank),
                     NCFE_CASE(fields_that_do_not_fit),
                     NCFE_CASE(patterns_without_the_faces),
                     NCFE_CASE(changes_between_assemblies),
                     NCFE_CASE(triangles)});
}
