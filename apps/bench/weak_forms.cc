// Systems, nonlinear terms and face terms. Each peer knows the structure of its
// form: it takes scalar shape functions once for all components, and skips the
// blocks that vanish.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>

#include <ncfe/assembly/assembler.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/warp_correction.h>
#include <ncfe/grid/distorted_grid.h>

#include "benchmark.h"

namespace ncfe::bench
{
  namespace
  {
    using namespace Operators;
    using Indices = std::vector<types::global_dof_index>;

    /**
     * A form on a random mesh with zero boundary values, and a system for each
     * side of the race.
     */
    template <int dim>
    struct Contest
    {
      Contest(const FiniteElement<dim> &fe, const unsigned int refinements)
        : cell_matrix(fe.n_dofs_per_cell())
        , cell_rhs(cell_matrix.m())
        , local(cell_matrix.m())
        , dofs(cell_matrix.m())
      {
        DistortedLattice<dim>{MeshFamily::random, refinements}.create(tria);
        dof_handler.distribute_dofs(fe);
        DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
        constraints.close();
        iterate.reinit(dof_handler.n_dofs());
        for (unsigned int k = 0; k < iterate.size(); ++k)
          iterate[k] = std::sin(k);
      }

      /**
       * @p integrate fills #cell_matrix and #cell_rhs.
       */
      template <typename Integrate>
      void
      loop_over_cells(const Integrate &integrate)
      {
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            cell_matrix = 0;
            cell_rhs    = 0;
            cell->get_dof_indices(dofs);
            integrate(cell);
            constraints.distribute_local_to_global(
              cell_matrix, cell_rhs, dofs, matrices[1], vectors[1]);
          }
      }

      Times
      run(const std::function<void()> &peer, const bool is_nonlinear = false)
      {
        Assembler<dim> assembler(form, dof_handler, constraints);
        assembler.set_quadrature(rule);
        assembler.set_face_quadrature(face_rule);
        {
          DynamicSparsityPattern dynamic(dof_handler.n_dofs());
          assembler.make_sparsity_pattern(dynamic);
          pattern.copy_from(dynamic);
        }
        const auto clear = [&](const unsigned int side) {
          return [&, side]() {
            matrices[side].reinit(pattern);
            vectors[side].reinit(iterate);
          };
        };
        const auto ours = [&]() {
          if (is_nonlinear)
            assembler.linearize_at(iterate);
          assembler.assemble(matrices[0], vectors[0]);
        };
        Times times = race({ours, clear(0)}, {peer, clear(1)});

        matrices[0].add(-1, matrices[1]);
        vectors[0] -= vectors[1];
        AssertThrow(matrices[0].linfty_norm() <
                        1e-11 * matrices[1].linfty_norm() &&
                      vectors[0].linfty_norm() <
                        1e-11 * vectors[1].linfty_norm(),
                    ExcMessage("The two assemblies differ."));
        return times;
      }

      const FE_RotatedQ1<dim>   scalar;
      const Quadrature<dim>     rule      = default_quadrature(scalar);
      const Quadrature<dim - 1> face_rule = default_face_quadrature(scalar);

      Triangulation<dim>        tria;
      DoFHandler<dim>           dof_handler{tria};
      AffineConstraints<double> constraints;
      WeakForm<dim>             form;
      Vector<double>            iterate;

      SparsityPattern                     pattern;
      std::array<SparseMatrix<double>, 2> matrices;
      std::array<Vector<double>, 2>       vectors;

      FullMatrix<double> cell_matrix;
      Vector<double>     cell_rhs, local;
      Indices            dofs;
    };

    /**
     * The DoFs of a face are consecutive, and the pressure comes last.
     */
    template <int dim>
    FESystem<dim>
    velocity_and_pressure()
    {
      return {FE_RotatedQ1<dim>(), dim, FE_DGQ<dim>(0), 1};
    }

    constexpr UpdateFlags
    values_and_gradients()
    {
      return UpdateFlags(int(update_values) | int(update_gradients) |
                         int(update_JxW_values));
    }



    Times
    time_flow(const unsigned int refinements, const bool has_convection)
    {
      constexpr unsigned int dim = 2, n = 4;
      constexpr double       nu = 0.01;
      const Tensor<1, dim>   force({1., -2.});
      Contest<dim>           race(velocity_and_pressure<dim>(), refinements);

      const FEValuesExtractors::Vector u(0);
      const FEValuesExtractors::Scalar p(dim);
      race.form.cells().add(gradient(u), nu, gradient(u));
      race.form.cells().add_with_transpose(flux_divergence(u), -1., value(p));
      race.form.cells().add_load(value(u), force);
      if (has_convection)
        race.form.cells().add_nonlinear(value(u),
                                        std::tuple(value(u), gradient(u)),
                                        [](const Site<dim> &,
                                           const Tensor<1, dim> &w,
                                           const Tensor<2, dim> &grad_w) {
                                          return std::tuple(grad_w * w,
                                                            grad_w,
                                                            w);
                                        });

      FEValues<dim> shapes(race.scalar, race.rule, values_and_gradients());
      auto         &A         = race.cell_matrix;
      const auto    integrate = [&](const auto &cell) {
        shapes.reinit(Triangulation<dim>::cell_iterator(cell));
        if (has_convection)
          race.iterate.extract_subvector_to(race.dofs.begin(),
                                            race.dofs.end(),
                                            race.local.begin());
        for (const unsigned int q : shapes.quadrature_point_indices())
          {
            Tensor<1, dim> w;
            Tensor<2, dim> grad_w;
            for (unsigned int k = 0; has_convection && k < dim * n; ++k)
              {
                w[k % dim] += race.local[k] * shapes.shape_value(k / dim, q);
                grad_w[k % dim] +=
                  race.local[k] * shapes.shape_grad(k / dim, q);
              }
            const Tensor<1, dim> load = force + grad_w * w;

            for (unsigned int i = 0; i < n; ++i)
              {
                const double v = shapes.shape_value(i, q) * shapes.JxW(q);
                const Tensor<1, dim> grad_v =
                  shapes.shape_grad(i, q) * shapes.JxW(q);
                const Tensor<1, dim> flux = nu * grad_v + v * w;
                for (unsigned int j = 0; j < n; ++j)
                  {
                    const double shared = flux * shapes.shape_grad(j, q);
                    for (unsigned int c = 0; c < dim; ++c)
                      {
                        A(dim * i + c, dim * j + c) += shared;
                        for (unsigned int d = 0; has_convection && d < dim; ++d)
                          A(dim * i + c, dim * j + d) +=
                            v * shapes.shape_value(j, q) * grad_w[c][d];
                      }
                  }
                for (unsigned int c = 0; c < dim; ++c)
                  {
                    A(dim * n, dim * i + c) = A(dim * i + c, dim * n) -=
                      grad_v[c];
                    race.cell_rhs[dim * i + c] += v * load[c];
                  }
              }
          }
      };
      return race.run([&]() { race.loop_over_cells(integrate); },
                      has_convection);
    }



    Times
    time_nonlinear_diffusion(const unsigned int refinements)
    {
      Contest<2>                       race(FE_RotatedQ1<2>(), refinements);
      const FEValuesExtractors::Scalar u(0);
      race.form.cells().add_nonlinear(
        gradient(u),
        std::tuple(value(u), gradient(u)),
        [](const Site<2> &, const double w, const Tensor<1, 2> &slope) {
          return std::tuple((1 + w * w) * slope, 2 * w * slope, 1 + w * w);
        });

      FEValues<2> shapes(race.scalar, race.rule, values_and_gradients());
      const auto  integrate = [&](const auto &cell) {
        shapes.reinit(Triangulation<2>::cell_iterator(cell));
        race.iterate.extract_subvector_to(race.dofs.begin(),
                                          race.dofs.end(),
                                          race.local.begin());
        for (const unsigned int q : shapes.quadrature_point_indices())
          {
            double       w = 0;
            Tensor<1, 2> slope;
            for (unsigned int i = 0; i < 4; ++i)
              {
                w += race.local[i] * shapes.shape_value(i, q);
                slope += race.local[i] * shapes.shape_grad(i, q);
              }
            for (unsigned int i = 0; i < 4; ++i)
              {
                const Tensor<1, 2> grad_v =
                  shapes.shape_grad(i, q) * shapes.JxW(q);
                const Tensor<1, 2> flux  = (1 + w * w) * grad_v;
                const double       drift = 2 * w * (slope * grad_v);
                for (unsigned int j = 0; j < 4; ++j)
                  race.cell_matrix(i, j) += flux * shapes.shape_grad(j, q) +
                                            drift * shapes.shape_value(j, q);
                race.cell_rhs[i] += drift * w;
              }
          }
      };
      return race.run([&]() { race.loop_over_cells(integrate); }, true);
    }



    /**
     * The peer's penalty on jumps. All components share one matrix, in which
     * the face's own DoF appears once.
     */
    void
    add_jump_penalty(Contest<3> &race, const double factor)
    {
      constexpr unsigned int n = 6;
      FEFaceValues<3>        here(race.scalar,
                           race.face_rule,
                           update_values | update_JxW_values),
        there(race.scalar, race.face_rule, update_values);
      FullMatrix<double>        matrix(2 * n - 1);
      std::array<double, 2 * n> jumps{};
      Indices                   other(race.dofs.size()), merged(2 * n - 1);
      std::vector<double>       volumes;
      for (const auto &cell : race.tria.active_cell_iterators())
        volumes.push_back(cell->measure());

      for (const auto &cell : race.dof_handler.active_cell_iterators())
        for (unsigned int f = 1; f < n; f += 2)
          if (!cell->at_boundary(f))
            {
              const auto neighbor = cell->neighbor(f);
              here.reinit(Triangulation<3>::cell_iterator(cell), f);
              there.reinit(Triangulation<3>::cell_iterator(neighbor), f - 1);
              const auto place = [f](const unsigned int i) {
                return i == f - 1 ? f : n + i - (i >= f);
              };
              const auto  &JxW = here.get_JxW_values();
              const double penalty =
                factor * std::accumulate(JxW.begin(), JxW.end(), 0.) /
                std::min(volumes[cell->active_cell_index()],
                         volumes[neighbor->active_cell_index()]);
              matrix = 0;
              for (const unsigned int q : here.quadrature_point_indices())
                {
                  jumps = {};
                  for (unsigned int i = 0; i < n; ++i)
                    {
                      jumps[i] += here.shape_value(i, q);
                      jumps[place(i)] -= there.shape_value(i, q);
                    }
                  for (unsigned int i = 0; i < matrix.m(); ++i)
                    for (unsigned int j = 0; j < matrix.m(); ++j)
                      matrix(i, j) += penalty * JxW[q] * jumps[i] * jumps[j];
                }

              cell->get_dof_indices(race.dofs);
              neighbor->get_dof_indices(other);
              for (unsigned int c = 0; c < 3; ++c)
                {
                  for (unsigned int i = 0; i < n; ++i)
                    std::tie(merged[i], merged[place(i)]) =
                      std::pair(race.dofs[3 * i + c], other[3 * i + c]);
                  race.constraints.distribute_local_to_global(matrix,
                                                              merged,
                                                              race.matrices[1]);
                }
            }
    }

    Times
    time_elasticity(const unsigned int refinements)
    {
      constexpr unsigned int dim = 3, n = 6;
      constexpr double       mu = 0.4, lambda = 20;
      const Tensor<1, dim>   force({0., 1., -2.});
      Contest<dim>           race(velocity_and_pressure<dim>(),
                        std::max(refinements, 5u) - 4);

      const FEValuesExtractors::Vector u(0);
      const FEValuesExtractors::Scalar p(dim);
      race.form.cells().add(symmetric_gradient(u),
                            2 * mu,
                            symmetric_gradient(u));
      race.form.cells().add_with_transpose(flux_divergence(u), -1., value(p));
      race.form.cells().add(value(p), -1 / lambda, value(p));
      race.form.cells().add_load(value(u), force);
      race.form.interior_faces().add(
        jump(value(u)),
        [](const Site<dim> &s) { return mu / s.h; },
        jump(value(u)));

      FEValues<dim> shapes(race.scalar, race.rule, values_and_gradients());
      std::vector<Tensor<1, dim>> corrections;
      auto                       &A         = race.cell_matrix;
      const auto                  integrate = [&](const auto &cell) {
        shapes.reinit(Triangulation<dim>::cell_iterator(cell));
        compute_warp_corrections(shapes, corrections);
        for (const unsigned int q : shapes.quadrature_point_indices())
          {
            for (unsigned int i = 0; i < n; ++i)
              {
                const Tensor<1, dim> grad_v =
                  shapes.shape_grad(i, q) * shapes.JxW(q);
                for (unsigned int j = 0; j <= i; ++j)
                  {
                    const Tensor<1, dim> flux = mu * shapes.shape_grad(j, q);
                    for (unsigned int c = 0; c < dim; ++c)
                      {
                        A(dim * i + c, dim * j + c) += grad_v * flux;
                        for (unsigned int d = 0; d < dim; ++d)
                          A(dim * i + c, dim * j + d) += grad_v[d] * flux[c];
                      }
                  }
                for (unsigned int c = 0; c < dim; ++c)
                  {
                    A(dim * n, dim * i + c) -=
                      grad_v[c] + corrections[i][c] * shapes.JxW(q);
                    race.cell_rhs[dim * i + c] +=
                      force[c] * shapes.shape_value(i, q) * shapes.JxW(q);
                  }
              }
            A(dim * n, dim * n) -= shapes.JxW(q) / lambda;
          }
        for (unsigned int i = 0; i < A.m(); ++i)
          for (unsigned int j = 0; j < i; ++j)
            A(j, i) = A(i, j);
      };
      return race.run([&]() {
        race.loop_over_cells(integrate);
        add_jump_penalty(race, mu);
      });
    }
  } // namespace



  std::vector<Benchmark>
  weak_form_benchmarks()
  {
    return {{"stokes-assembly",
             "matrix and load of Stokes flow; peer: FEValues",
             [](const unsigned int n) { return time_flow(n, false); }},
            {"newton-assembly",
             "a Newton step of Navier-Stokes flow; peer: FEValues",
             [](const unsigned int n) { return time_flow(n, true); }},
            {"nonlinear-assembly",
             "a Newton step with the diffusion 1 + u^2; peer: FEValues",
             time_nonlinear_diffusion},
            {"elasticity-3d-assembly",
             "with jumps, on 2^(N-4) hexahedra; peer: FEValues, FEFaceValues",
             time_elasticity}};
  }
} // namespace ncfe::bench
