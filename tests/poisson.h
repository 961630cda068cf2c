#ifndef ncfe_tests_poisson_h
#define ncfe_tests_poisson_h

#include <deal.II/lac/solver_cg.h>

#include <ncfe/assembly/assembler.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/numerics/error_estimator.h>
#include <ncfe/numerics/error_norms.h>
#include <ncfe/solvers/factorization.h>
#include <ncfe/solvers/multigrid.h>

#include "adaptive_mesh.h"

namespace tests
{
  /**
   * A formula in the coordinates, with its derivatives.
   */
  template <int dim>
  struct Solution : Function<dim>
  {
    using Formula = Jet<dim> (*)(const std::array<Jet<dim>, dim> &);

    explicit Solution(const Formula formula)
      : formula(formula)
    {}

    Jet<dim>
    at(const Point<dim> &p) const
    {
      std::array<Jet<dim>, dim> x;
      for (unsigned int d = 0; d < dim; ++d)
        {
          x[d].value       = p[d];
          x[d].gradient[d] = 1;
        }
      return formula(x);
    }

    double
    value(const Point<dim> &p, const unsigned int = 0) const override
    {
      return at(p).value;
    }

    Tensor<1, dim>
    gradient(const Point<dim> &p, const unsigned int = 0) const override
    {
      return gradient_of(at(p));
    }

    Formula formula;
  };

  template <int dim>
  Jet<dim>
  linear_formula(const std::array<Jet<dim>, dim> &x)
  {
    return 1. + x[0] + 2. * x[1] - (dim - 2.) * 3 * x[dim - 1];
  }



  /**
   * Poisson's equation with a known solution, under any mapping.
   */
  template <int dim>
  struct Poisson
  {
    enum class Boundary
    {
      zero,
      dirichlet,
      robin
    };

    Poisson(const Mapping<dim>                   &mapping,
            const Triangulation<dim>             &tria,
            const FiniteElement<dim>             &fe,
            const typename Solution<dim>::Formula formula,
            const Boundary                        boundary)
      : mapping(mapping)
      , exact(formula)
      , dof_handler(tria)
    {
      using namespace Operators;
      dof_handler.distribute_dofs(fe);
      reinit_constraints(constraints, dof_handler);
      ncfe::make_hanging_node_constraints(mapping, dof_handler, constraints);
      const Functions::ZeroFunction<dim> zero;
      const Function<dim>               *data = &exact;
      if (boundary == Boundary::zero)
        data = &zero;
      for (const auto id : tria.get_boundary_ids())
        if (boundary != Boundary::robin)
          ncfe::interpolate_boundary_values(
            mapping, dof_handler, id, *data, constraints);
      NullVectors(dof_handler, constraints).constrain(constraints);
      constraints.close();

      const FEValuesExtractors::Scalar u(0);
      form.cells().add(gradient(u), 1., gradient(u));
      form.cells().add_load(value(u), [this](const Site<dim> &s) {
        return -trace(hessian_of(exact.at(s.point)));
      });
      if (boundary == Boundary::robin)
        {
          form.boundary().add(value(u), 1., value(u));
          form.boundary().add_load(value(u), [this](const Site<dim> &s) {
            return exact.gradient(s.point) * s.normal + exact.value(s.point);
          });
        }
      assembler.set_mapping(mapping);
    }

    void
    assemble()
    {
      rhs = solution = owned_vector(dof_handler);
      assembler.reinit_matrix(matrix);
      assembler.assemble(matrix, rhs);
    }

    /**
     * Returns the errors in L2 and H1.
     */
    std::array<double, 3>
    solve(const std::optional<unsigned int> n_error_points = {})
    {
      assemble();
      Factorization(matrix).vmult(solution, rhs);
      return errors(n_error_points);
    }

    /**
     * Returns the number of steps.
     */
    unsigned int
    solve_by_multigrid()
    {
      assemble();
      PreconditionMultigrid                 multigrid;
      PreconditionMultigrid::AdditionalData data;
      data.coarse_size = 50;
      multigrid.initialize(assembler, data);
      SolverControl control(200, 1e-10 * rhs.l2_norm());
      SolverCG<MPIVector>(control).solve(matrix, solution, rhs, multigrid);
      return control.last_step();
    }

    std::array<double, 3>
    errors(const std::optional<unsigned int> n_points = {})
    {
      constraints.distribute(solution);
      ErrorRequest request;
      request.n_fixed_points = n_points;
      return compute_errors(mapping,
                            dof_handler,
                            with_ghosts(dof_handler, solution),
                            exact,
                            request)
        .norms;
    }

    /**
     * For Boundary::dirichlet.
     */
    double
    estimate() const
    {
      ErrorEstimator<dim> estimator(mapping, dof_handler);
      estimator.set_load([this](const Point<dim> &p) {
        return -trace(hessian_of(exact.at(p)));
      });
      for (const auto id : dof_handler.get_triangulation().get_boundary_ids())
        estimator.set_dirichlet(id, [this](const Point<dim> &p) {
          return exact.value(p);
        });
      Vector<float> indicators;
      return estimator.estimate(with_ghosts(dof_handler, solution), indicators);
    }

    const Mapping<dim>            &mapping;
    const Solution<dim>            exact;
    DoFHandler<dim>                dof_handler;
    AffineConstraints<double>      constraints;
    WeakForm<dim>                  form;
    Assembler<dim>                 assembler{form, dof_handler, constraints};
    TrilinosWrappers::SparseMatrix matrix;
    MPIVector                      rhs, solution;
  };
} // namespace tests

#endif
