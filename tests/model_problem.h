#ifndef ncfe_tests_model_problem_h
#define ncfe_tests_model_problem_h

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/basis_evaluator.h>

namespace tests
{
  using namespace ncfe;
  using J = Jet<2>;

  inline J
  sin(const J &u)
  {
    return u.chain(std::sin(u.value), std::cos(u.value), -std::sin(u.value));
  }

  inline J
  exp(const J &u)
  {
    const double f = std::exp(u.value);
    return u.chain(f, f, f);
  }

  /**
   * A Dirichlet problem with a known solution. As a Function it is that
   * solution.
   */
  class ModelProblem : public Function<2>
  {
  public:
    struct Data
    {
      J u, kappa_xx, kappa_xy, kappa_yy, reaction;
    };

    explicit ModelProblem(Data (*const data)(const J &x, const J &y))
      : data(data)
    {}

    double
    value(const Point<2> &p, const unsigned int = 0) const override
    {
      return at(p).u.value;
    }

    Tensor<1, 2>
    gradient(const Point<2> &p, const unsigned int = 0) const override
    {
      return ncfe::internal::gradient_of(at(p).u);
    }

    void
    set_up(EllipticAssembler<2> &assembler) const
    {
      assembler.set_diffusion([this](const Point<2> &p) {
        const Data d = at(p);
        return Tensor<2, 2>({{d.kappa_xx.value, d.kappa_xy.value},
                             {d.kappa_xy.value, d.kappa_yy.value}});
      });
      assembler.set_reaction(
        [this](const Point<2> &p) { return at(p).reaction.value; });
      assembler.set_load([this](const Point<2> &p) {
        const Data d = at(p);
        double     f = d.reaction.value * d.u.value;
        for (unsigned int i = 0; i < 2; ++i)
          for (unsigned int j = 0; j < 2; ++j)
            {
              const J &k = i != j ? d.kappa_xy :
                           i == 0 ? d.kappa_xx :
                                    d.kappa_yy;
              f -=
                k.gradient[i] * d.u.gradient[j] + k.value * d.u.hessian[i][j];
            }
        return f;
      });
    }

    /**
     * Adds the boundary values to @p constraints, and solves.
     */
    template <typename Rule>
    Vector<double>
    solve(const DoFHandler<2>       &dof_handler,
          const Rule                &rule,
          AffineConstraints<double> &constraints) const
    {
      for (const auto id : dof_handler.get_triangulation().get_boundary_ids())
        ncfe::interpolate_boundary_values(dof_handler, id, *this, constraints);
      constraints.close();
      DynamicSparsityPattern dynamic(dof_handler.n_dofs());
      DoFTools::make_sparsity_pattern(dof_handler, dynamic, constraints, false);
      SparsityPattern pattern;
      pattern.copy_from(dynamic);

      SparseMatrix<double> matrix(pattern);
      Vector<double>       solution(dof_handler.n_dofs());
      EllipticAssembler<2> assembler(dof_handler, constraints, rule);
      set_up(assembler);
      assembler.assemble(matrix, solution);
      SparseDirectUMFPACK().solve(matrix, solution);
      constraints.distribute(solution);
      return solution;
    }

    struct Errors
    {
      double H1, L2;
    };

    Errors
    errors(const DoFHandler<2>  &dof_handler,
           const Vector<double> &solution,
           const Quadrature<2>  &rule) const
    {
      const auto norm = [&](const VectorTools::NormType type) {
        Vector<double> per_cell;
        VectorTools::integrate_difference(default_mapping(dof_handler.get_fe()),
                                          dof_handler,
                                          solution,
                                          *this,
                                          per_cell,
                                          rule,
                                          type);
        return per_cell.l2_norm();
      };
      return {norm(VectorTools::H1_seminorm), norm(VectorTools::L2_norm)};
    }

  private:
    Data
    at(const Point<2> &p) const
    {
      J x(p[0]), y(p[1]);
      x.gradient[0] = y.gradient[1] = 1;
      return data(x, y);
    }

    Data (*data)(const J &, const J &);
  };

  inline ModelProblem::Data
  linear_solution(const J &x, const J &y)
  {
    return {1. + 2. * x - 3. * y, 2., 0.5, 1., 0.};
  }

  inline ModelProblem::Data
  anisotropic(const J &x, const J &y)
  {
    return {sin(numbers::PI * x) * sin(numbers::PI * y) * exp(x - 0.5 * y),
            2. + x * y,
            (1. / 3) * (x + sin(2. * y)),
            1. + 0.5 * exp(x),
            1. + x + y * y};
  }
} // namespace tests

#endif
