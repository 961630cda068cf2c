// The steps of Krylov methods stay bounded under refinement, and the solutions
// are right.

#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <Epetra_MpiComm.h>

#include "problem.h"

void
expect_bounded(const std::vector<unsigned int> &steps,
               const unsigned int               most,
               const std::string               &what)
{
  expect(steps.back() <= most && steps.back() <= 1.25 * steps[0] + 1,
         what + " takes the steps " + Patterns::Tools::to_string(steps));
}



template <int dim>
void
expect_multigrid(const FiniteElement<dim> &fe)
{
  const tests::Linear<dim>  exact;
  std::vector<unsigned int> steps;
  for (const unsigned int refinements : {dim == 2 ? 4 : 2, dim == 2 ? 6 : 3})
    {
      Problem<dim> problem(fe, refinements, dim == 2);
      problem.form.cells().add(gradient(s), 1., gradient(s));
      problem.form.cells().add(value(s), tests::wavy<dim>, value(s));
      problem.form.cells().add_load(value(s), [&](const Point<dim> &x) {
        return tests::wavy(x) * exact.value(x);
      });
      problem.prescribe(exact);
      problem.assemble();

      PreconditionMultigrid multigrid;
      multigrid.initialize(problem.assembler,
                           PreconditionMultigrid::AdditionalData(0, 100));
      expect(multigrid.level_sizes().size() > 2, "several levels");
      steps.push_back(problem.steps_of_cg(multigrid));
      expect_near(tests::distance(problem.dofs, problem.solution, exact),
                  0,
                  1e-6,
                  "the error");
    }
  expect_bounded(steps, 22, fe.get_name());
}

void
multigrid_for_second_order()
{
  expect_multigrid<2>(FE_RotatedQ1<2>());
  expect_multigrid<2>(FE_LinTobiskaZhou<2>());
  expect_multigrid<3>(FE_RotatedQ1<3>());
}



/**
 * Coarse cells must see materials and fields that only their children have.
 */
void
multigrid_with_fine_data()
{
  std::vector<unsigned int> steps;
  for (const unsigned int refinements : {4, 6})
    {
      Problem<2> problem(FE_RotatedQ1<2>(), refinements);
      for (const auto &cell : problem.tria.active_cell_iterators())
        cell->set_material_id(cell->center()[0] < 0.3);
      const MPIVector ramp =
        tests::interpolant(problem.dofs,
                           ScalarFunctionFromFunctionObject<2>(tests::wavy<2>));
      const KnownField<2> kappa(problem.dofs, ramp);
      problem.form.cells({0}).add(gradient(s), kappa[value(s)], gradient(s));
      problem.form.cells({1}).add(gradient(s), 5., gradient(s));
      problem.form.boundary({1}).add(value(s), 100., value(s));
      problem.form.cells().add_load(value(s), 1.);
      problem.assemble();

      PreconditionMultigrid multigrid;
      multigrid.initialize(problem.assembler);
      steps.push_back(problem.steps_of_cg(multigrid));

      MPIVector found(problem.rhs), expected(problem.rhs);
      multigrid.system_matrix().vmult(found, problem.rhs);
      problem.matrix.vmult(expected, problem.rhs);
      found -= expected;
      expect_near(found.l2_norm() / expected.l2_norm(), 0, 1e-12, "the matrix");

      problem.form.interior_faces().add(jump(value(s)), 1., jump(value(s)));
      multigrid.initialize(problem.assembler);
      expect_refusal("interior faces", [&]() { multigrid.system_matrix(); });
    }
  expect_bounded(steps, 22, "multigrid");
}



void
preconditioners_for_any_element()
{
  const tests::Linear<2> exact;
  for (const auto &[name, for_matrix] :
       {std::pair("FE_HuZhang", "an auxiliary space"),
        std::pair("FE_PiecewiseP2", "an auxiliary space"),
        std::pair("FE_RotatedQ1", "AMG"),
        std::pair("FE_Q(1)", "AMG")})
    {
      std::vector<unsigned int> by_auxiliary_space;
      for (const unsigned int refinements : {4, 5})
        {
          Problem<2> problem(*make_element<2>(name), refinements, false);
          problem.form.cells().add(gradient(s), 1., gradient(s));
          problem.prescribe(exact);
          problem.assemble();

          PreconditionAuxiliarySpace auxiliary;
          auxiliary.initialize(problem.dofs,
                               problem.constraints,
                               problem.matrix);
          by_auxiliary_space.push_back(problem.steps_of_cg(auxiliary));
          expect_near(tests::distance(problem.dofs, problem.solution, exact),
                      0,
                      1e-6,
                      name);

          PreconditionElliptic chosen;
          chosen.initialize(problem.assembler, s);
          for (const std::string method : {"multigrid", for_matrix})
            {
              expect(chosen.get_name() == method,
                     chosen.get_name() + " for " + name);
              expect(problem.steps_of_cg(chosen) <= 40,
                     chosen.get_name() + " is slow");
              chosen.initialize(problem.dofs,
                                problem.constraints,
                                problem.matrix);
            }
        }
      expect_bounded(by_auxiliary_space, 40, name);
    }

  // Nothing is known of what this element's DoFs measure.
  Problem<2> problem(FE_Bernstein<2>(2), 4, false);
  problem.form.cells().add(gradient(s), 1., gradient(s));
  problem.form.cells().add(value(s), 1., value(s));
  problem.form.cells().add_load(value(s), 3.);
  problem.assemble();
  expect_refusal("PreconditionElliptic", [&]() {
    PreconditionMultigrid().initialize(problem.assembler);
  });
  PreconditionElliptic chosen;
  chosen.initialize(problem.assembler, s);
  expect(problem.steps_of_cg(chosen) <= 40, "algebraic levels are slow");
  expect_near(tests::distance(problem.dofs,
                              problem.solution,
                              Functions::ConstantFunction<2>(3.)),
              0,
              1e-6,
              "the error");
}



/**
 * A linear flow without divergence, under a constant pressure.
 */
template <int dim>
struct Shear : Function<dim>
{
  Shear()
    : Function<dim>(dim + 1)
  {}

  double
  value(const Point<dim> &x, const unsigned int c) const override
  {
    return c == dim ? 3 : 1 + (c + 1) * x[(c + 1) % dim];
  }
};

template <int dim>
void
expect_stokes(const double nu, const bool slips)
{
  const FEValuesExtractors::Scalar p(dim);
  const FESystem<dim>       fe(FE_RotatedQ1<dim>(), dim, FE_DGQ<dim>(0), 1);
  const Shear<dim>          exact;
  std::vector<unsigned int> steps;
  for (const unsigned int refinements : {dim == 2 ? 4 : 2, dim == 2 ? 5 : 3})
    {
      Problem<dim> problem(fe, refinements, dim == 2);
      problem.form.cells().add(gradient(u), nu, gradient(u));
      problem.form.cells().add_with_transpose(flux_divergence(u),
                                              -nu,
                                              value(p));
      problem.form.boundary().add_load(value(u), [=](const Site<dim> &at) {
        Tensor<1, dim> traction = -3. * at.normal;
        for (unsigned int c = 0; c < dim; ++c)
          traction[c] += (c + 1) * at.normal[(c + 1) % dim];
        return nu * traction;
      });
      problem.prescribe(exact, slips ? 0 : 2, fe.component_mask(u));
      problem.prescribe(exact,
                        2,
                        fe.component_mask(FEValuesExtractors::Scalar(1)));
      problem.assemble();

      WeakForm<dim> schur;
      schur.cells().add(value(p), nu, value(p));
      PreconditionMultigrid multigrid;
      multigrid.initialize(problem.assembler, u);
      PreconditionSaddlePoint block;
      block.initialize(problem.matrix,
                       Assembler<dim>(schur, problem.dofs, problem.constraints),
                       p,
                       multigrid);
      steps.push_back(problem.steps_of_gmres(block));
      expect_near(tests::distance(problem.dofs, problem.solution, exact),
                  0,
                  1e-4,
                  "the error");

      if (dim == 3 || refinements > 4)
        continue;
      block.initialize(problem.matrix,
                       Assembler<dim>(schur, problem.dofs, problem.constraints),
                       p,
                       Factorization(problem.matrix,
                                     DoFTools::extract_dofs(
                                       problem.dofs, fe.component_mask(p))));
      expect(problem.steps_of_gmres(block) < steps.back(),
             "exact factors do better");
      expect_refusal("one field", [&]() { multigrid.system_matrix(); });
      problem.tria.refine_global();
      expect_refusal("initialize()",
                     [&]() { block.vmult(problem.solution, problem.rhs); });
    }
  expect_bounded(steps, 50, "Stokes flow");
}

void
saddle_points()
{
  expect_stokes<2>(1, false);
  expect_stokes<2>(1e-6, true);
  expect_stokes<3>(1e3, false);
}



void
coupled_components()
{
  std::vector<unsigned int> steps;
  const tests::Linear<2>    exact(2);
  for (const unsigned int refinements : {4, 5})
    {
      Problem<2> problem(FESystem<2>(FE_RotatedQ1<2>(), 2), refinements);
      problem.form.cells().add(gradient(u), 1., gradient(u));
      problem.form.cells().add(divergence(u), 1., divergence(u));
      problem.prescribe(exact);
      problem.assemble();
      PreconditionMultigrid multigrid;
      multigrid.initialize(problem.assembler, u);
      steps.push_back(problem.steps_of_cg(multigrid));
      expect_near(tests::distance(problem.dofs, problem.solution, exact),
                  0,
                  1e-6,
                  "the error");
    }
  expect_bounded(steps, 30, "elasticity");
}



/**
 * The square has the eigenvalues $\pi^2(j^2 + k^2)$.
 */
void
eigenpairs()
{
  Problem<2> problem(*make_element<2>("FE_Q(3)"), 2);
  problem.form.cells().add(gradient(s), 1., gradient(s));
  problem.prescribe(Functions::ZeroFunction<2>());
  problem.assemble();
  TrilinosWrappers::SparseMatrix mass;
  mass.reinit(problem.matrix);
  problem.form = {};
  problem.form.cells().add(value(s), 1., value(s));
  problem.assembler.assemble_matrix(mass);

  const auto pairs = lowest_eigenpairs(Factorization(problem.matrix),
                                       mass,
                                       problem.constraints,
                                       4);
  const std::array<double, 4> multiples = {{2, 5, 5, 8}};
  for (unsigned int k = 0; k < 4; ++k)
    {
      expect_near(pairs.at(k).value / (numbers::PI * numbers::PI),
                  multiples[k],
                  1e-3,
                  "an eigenvalue");
      for (unsigned int j = 0; j <= k; ++j)
        expect_near(mass.matrix_scalar_product(pairs[j].vector,
                                               pairs[k].vector),
                    j == k,
                    1e-8,
                    "a product of two modes");
    }
}



void
pure_neumann_problems()
{
  const tests::Linear<2> exact;
  Problem<2>             problem(FE_RotatedQ1<2>(), 2);
  problem.form.cells().add(gradient(s), 1., gradient(s));
  problem.form.boundary().add_load(value(s), [&](const Site<2> &at) {
    return exact.gradient(at.point) * at.normal;
  });
  problem.form.cells().add_load(value(s), 7.);
  problem.assemble();

  const auto parts =
    FloatingPart<2>::find(problem.dofs,
                          problem.constraints,
                          NullVectors(problem.dofs, problem.constraints),
                          [](const auto &) { return false; });
  expect(parts.size() == 1, "one part floats");
  expect_near(parts.at(0).net_source(problem.rhs), 7, 1e-12, "the net source");
  parts[0].remove_net_source(problem.rhs);
  parts[0].pin(problem.matrix, 1);
  Factorization(problem.matrix).vmult(problem.solution, problem.rhs);
  parts[0].match_mean([&](const Point<2> &x) { return exact.value(x); },
                      problem.solution);
  problem.constraints.distribute(problem.solution);
  expect_near(tests::distance(problem.dofs, problem.solution, exact),
              0,
              1e-10,
              "the error");
}



// As a deal.II with 64-bit indices makes them. The larger size goes to MUMPS.
void
factors_of_matrices_with_long_indices()
{
  for (const long long n : {2, 2500})
    {
      const Epetra_Map rows(n, 0LL, Epetra_MpiComm(MPI_COMM_WORLD));
      Epetra_CrsMatrix differences(Copy, rows, 3);
      for (long long i = rows.MinMyGID64(); i <= rows.MaxMyGID64(); ++i)
        for (long long j = std::max(0LL, i - 1); j < std::min(n, i + 2); ++j)
          {
            const double entry = i == j ? 2 : -1;
            differences.InsertGlobalValues(i, 1, &entry, &j);
          }
      differences.FillComplete();

      const std::vector<double> ones(rows.NumMyElements(), 1.);
      std::vector<double>       solution(ones.size());
      Factorization(differences).solve(solution.data(), ones.data());
      for (int k = 0; k < rows.NumMyElements(); ++k)
        {
          const auto i = static_cast<double>(rows.GID64(k));
          expect_near(solution[k] / ((i + 1) * (n - i) / 2),
                      1,
                      1e-9,
                      "an entry");
        }
    }
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(multigrid_for_second_order),
                     NCFE_CASE(multigrid_with_fine_data),
                     NCFE_CASE(preconditioners_for_any_element),
                     NCFE_CASE(saddle_points),
                     NCFE_CASE(coupled_components),
                     NCFE_CASE(eigenpairs),
                     NCFE_CASE(pure_neumann_problems),
                     NCFE_CASE(factors_of_matrices_with_long_indices)});
}
