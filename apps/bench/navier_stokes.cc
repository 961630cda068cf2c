// The time to the drag of the benchmark 2D-1 within 0.1%, against Taylor-Hood.
// Each side takes the coarsest mesh that gives it, and has curved cells.

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include <ncfe/ncfe.h>

#include "benchmark.h"

namespace ncfe::bench
{
  namespace
  {
    /**
     * What both sides share. That includes the solver, since at this size a
     * factorization is the fastest for both.
     */
    class Cylinder
    {
    public:
      virtual ~Cylinder() = default;

      static void
      create_mesh(Triangulation<2> &tria, const unsigned int number)
      {
        // Each refinement comes with two gradings towards the cylinder.
        GridGenerator::channel_with_cylinder(
          tria, 0.04, 2, number % 2 ? 0.5 : 1., true);
        tria.refine_global(number / 2);

        // The mappings would spend long on the curves inside.
        tria.set_all_manifold_ids(numbers::flat_manifold_id);
        tria.set_all_manifold_ids_on_boundary(body, 0);
      }

      /**
       * Newton's method from rest. Near the solution, it keeps the last
       * factors.
       */
      double
      drag_error()
      {
        set_up();
        matrix.reinit(pattern);
        solution.reinit(dof_handler.n_dofs());
        rhs = solution;

        SparseDirectUMFPACK factors;
        for (unsigned int step = 0;; ++step)
          {
            AssertThrow(step < 10, ExcMessage("Newton's method has failed."));
            matrix = 0;
            rhs    = 0;
            assemble();
            constraints.set_zero(solution);
            constraints.set_zero(rhs);
            Vector<double> update(rhs);
            const double   residual =
              matrix.residual(update, solution, rhs) / rhs.l2_norm();
            const bool is_done = residual < 1e-5;

            if (residual > 1e-2)
              factors.initialize(matrix);
            if (!is_done)
              {
                factors.solve(update);
                solution += update;
              }
            constraints.distribute(solution);
            if (is_done)
              return std::abs(force() / (0.2 * 0.2 * 0.1 / 2) / 5.57953523384 -
                              1);
          }
      }

      DoFHandler<2> dof_handler;

    protected:
      static constexpr double             viscosity = 1e-3;
      static constexpr types::boundary_id inlet = 0, body = 2, walls = 3;

      explicit Cylinder(const Triangulation<2> &tria)
        : dof_handler(tria)
      {}

      /**
       * Fills the DoFHandler, the #constraints and the #pattern.
       */
      virtual void
      set_up() = 0;

      /**
       * Adds the system for the next iterate after #solution.
       */
      virtual void
      assemble() = 0;

      virtual double
      force() = 0;

      const VectorFunctionFromScalarFunctionObject<2> inflow{
        [](const Point<2> &x) {
          return 1.2 * x[1] * (0.41 - x[1]) / (0.41 * 0.41);
        },
        0,
        3};
      const Functions::ZeroFunction<2>                        rest{3};
      const ComponentSelectFunction<2>                        along_x{0, 3};
      const std::map<types::boundary_id, const Function<2> *> data =
        {{inlet, &inflow}, {body, &rest}, {walls, &rest}};
      const ComponentMask velocities{std::vector<bool>{true, true, false}};

      AffineConstraints<double> constraints;
      SparsityPattern           pattern;
      SparseMatrix<double>      matrix;
      Vector<double>            solution, rhs;
    };



    class TaylorHood : public Cylinder
    {
    public:
      explicit TaylorHood(const Triangulation<2> &tria)
        : Cylinder(tria)
      {}

    private:
      void
      set_up() override
      {
        dof_handler.distribute_dofs(fe);
        VectorTools::interpolate_boundary_values(
          mapping, dof_handler, data, constraints, velocities);
        constraints.close();
        Table<2, DoFTools::Coupling> couplings(3, 3);
        couplings.fill(DoFTools::always);
        couplings(2, 2) = DoFTools::none;
        DynamicSparsityPattern entries(dof_handler.n_dofs());
        DoFTools::make_sparsity_pattern(
          dof_handler, couplings, entries, constraints, false);
        pattern.copy_from(entries);
      }

      /**
       * It takes each scalar shape function once for both components.
       */
      void
      integrate(const DoFHandler<2>::active_cell_iterator &cell)
      {
        const Triangulation<2>::cell_iterator plain(cell);
        values.reinit(plain);
        pressures.reinit(plain);
        cell->get_dof_indices(dofs);
        cell_matrix = 0;
        cell_rhs    = 0;
        for (const unsigned int q : values.quadrature_point_indices())
          {
            Tensor<1, 2> w;
            Tensor<2, 2> grad_w;
            for (unsigned int i = 0; i < 9; ++i)
              for (unsigned int c = 0; c < 2; ++c)
                {
                  const double dof = solution[dofs[place(c, i)]];
                  w[c] += dof * values.shape_value(i, q);
                  grad_w[c] += dof * values.shape_grad(i, q);
                }
            for (unsigned int i = 0; i < 9; ++i)
              {
                const double v      = values.shape_value(i, q) * values.JxW(q);
                const auto   grad_v = values.shape_grad(i, q) * values.JxW(q);
                const auto   flux   = viscosity * grad_v + v * w;
                for (unsigned int j = 0; j < 9; ++j)
                  {
                    const double same = flux * values.shape_grad(j, q),
                                 mass = v * values.shape_value(j, q);
                    for (unsigned int c = 0; c < 2; ++c)
                      for (unsigned int d = 0; d < 2; ++d)
                        cell_matrix(place(c, i), place(d, j)) +=
                          (c == d ? same : 0) + mass * grad_w[c][d];
                  }
                for (unsigned int c = 0; c < 2; ++c)
                  {
                    cell_rhs[place(c, i)] += v * (grad_w[c] * w);
                    for (unsigned int k = 0; k < 4; ++k)
                      cell_matrix(place(2, k), place(c, i)) =
                        cell_matrix(place(c, i), place(2, k)) -=
                        grad_v[c] * pressures.shape_value(k, q);
                  }
              }
          }
      }

      void
      assemble() override
      {
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            integrate(cell);
            constraints.distribute_local_to_global(
              cell_matrix, cell_rhs, dofs, matrix, rhs);
          }
      }

      double
      force() override
      {
        std::map<types::global_dof_index, double> test;
        VectorTools::interpolate_boundary_values(
          mapping, dof_handler, body, along_x, test, velocities);
        double sum = 0;
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->at_boundary())
            {
              integrate(cell);
              for (unsigned int i = 0; i < dofs.size(); ++i)
                if (test.count(dofs[i]) && test[dofs[i]] != 0)
                  {
                    sum += cell_rhs[i];
                    for (unsigned int j = 0; j < dofs.size(); ++j)
                      sum -= cell_matrix(i, j) * solution[dofs[j]];
                  }
            }
        return sum;
      }

      /**
       * Among the cell's DoFs, which go by vertices, then edges, then the cell.
       */
      static constexpr unsigned int
      place(const unsigned int component, const unsigned int i)
      {
        return (i < 4 ? 3 * i : 2 * i + 4) + component;
      }

      const FESystem<2> fe{FE_Q<2>(2), 2, FE_Q<2>(1), 1};
      const MappingQ<2> mapping{2};
      FEValues<2>       values{mapping,
                         fe.base_element(0),
                         QGauss<2>(3),
                         update_values | update_gradients | update_JxW_values};
      FEValues<2> pressures{fe.base_element(1), QGauss<2>(3), update_values};

      FullMatrix<double>                   cell_matrix{22, 22};
      Vector<double>                       cell_rhs = Vector<double>(22);
      std::vector<types::global_dof_index> dofs =
        std::vector<types::global_dof_index>(22);
    };



    class Nonconforming : public Cylinder
    {
    public:
      explicit Nonconforming(const Triangulation<2> &tria)
        : Cylinder(tria)
      {}

    private:
      void
      set_up() override
      {
        dof_handler.distribute_dofs(fe);
        interpolate_boundary_values_keeping_flux(
          mapping, dof_handler, data, constraints, velocities);
        NullVectors(dof_handler, constraints).constrain(constraints);
        constraints.close();

        using namespace Operators;
        const FEValuesExtractors::Vector u(0);
        const FEValuesExtractors::Scalar p(2);
        form.cells().add(gradient(u), viscosity, gradient(u));
        form.cells().add_with_transpose(flux_divergence(u), -1., value(p));
        form.cells().add_nonlinear(value(u),
                                   std::tuple(value(u), gradient(u)),
                                   [](const Site<2> &,
                                      const Tensor<1, 2> &w,
                                      const Tensor<2, 2> &grad_w) {
                                     return std::tuple(grad_w * w, grad_w, w);
                                   });
        assembler.set_mapping(mapping);
        DynamicSparsityPattern entries(dof_handler.n_dofs());
        assembler.make_sparsity_pattern(entries);
        pattern.copy_from(entries);
      }

      void
      assemble() override
      {
        assembler.linearize_at(solution);
        assembler.assemble(matrix, rhs);
      }

      double
      force() override
      {
        AffineConstraints<double> test;
        interpolate_boundary_values_keeping_flux(
          mapping, dof_handler, {{body, &along_x}}, test, velocities);
        Vector<double> reactions(solution.size());
        assembler.linearize_at(solution);
        assembler.assemble_reactions(reactions);
        double sum = 0;
        for (const auto &line : test.get_lines())
          sum -= line.inhomogeneity * reactions[line.index];
        return sum;
      }

      const FE_HuZhangMoment<2> velocity{4};
      const FESystem<2> fe{velocity, 2, *make_pressure_element(velocity), 1};
      const Mapping<2> &mapping = default_mapping(velocity, 2);
      WeakForm<2>       form;
      Assembler<2>      assembler{form, dof_handler, constraints};
    };



    /**
     * Leaves the mesh in @p tria, and adds to the @p details.
     */
    template <typename Side>
    Job
    job_on_coarsest_mesh(Triangulation<2>         &tria,
                         const std::string        &name,
                         decltype(Times::details) &details)
    {
      for (unsigned int number = 0;; ++number)
        {
          AssertThrow(number < 6, ExcMessage("The drag does not converge."));
          tria.clear();
          Cylinder::create_mesh(tria, number);
          Side         side(tria);
          const double error = side.drag_error();
          if (error <= 1e-3)
            {
              details.emplace_back(name + "_error", error);
              details.emplace_back(name + "_dofs", side.dof_handler.n_dofs());
              return {[&tria]() { Side(tria).drag_error(); }};
            }
        }
    }
  } // namespace



  Benchmark
  navier_stokes_benchmark()
  {
    return {"navier-stokes",
            "to the drag of a cylinder within 0.1%, for any N; peer: "
            "Taylor-Hood, UMFPACK",
            [](unsigned int) {
              Triangulation<2>         our_mesh, peer_mesh;
              decltype(Times::details) details;
              const Job ours = job_on_coarsest_mesh<Nonconforming>(our_mesh,
                                                                   "ours",
                                                                   details),
                        peer = job_on_coarsest_mesh<TaylorHood>(peer_mesh,
                                                                "peer",
                                                                details);
              Times times    = race(ours, peer);
              times.details  = details;
              return times;
            }};
  }
} // namespace ncfe::bench
