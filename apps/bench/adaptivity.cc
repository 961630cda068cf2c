#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/numerics/solution_transfer.h>

#include <chrono>
#include <random>

#include "benchmark.h"

namespace ncfe::bench
{
  namespace
  {
    /**
     * A random mesh with hanging nodes, of about as many cells as @p
     * refinements give, and a linear function on it.
     */
    struct AdaptiveMesh
    {
      AdaptiveMesh(const FiniteElement<2> &fe, const unsigned int refinements)
      {
        DistortedGrid{MeshFamily::random, refinements - 1}.create(tria);
        std::mt19937 engine(1);
        for (const auto &cell : tria.active_cell_iterators())
          if (engine() % 4 > 0)
            cell->set_refine_flag();
        tria.execute_coarsening_and_refinement();
        dof_handler.reinit(tria);
        dof_handler.distribute_dofs(fe);
      }

      Vector<double>
      linear_function() const
      {
        Vector<double> values(dof_handler.n_dofs());
        ncfe::interpolate(dof_handler,
                          ScalarFunctionFromFunctionObject<2>(
                            [](const Point<2> &p) { return p[0] - 2 * p[1]; }),
                          values);
        return values;
      }

      void
      require_linear(Vector<double> values) const
      {
        values -= linear_function();
        AssertThrow(values.linfty_norm() < 1e-11,
                    ExcMessage("A linear function of " +
                               dof_handler.get_fe().get_name() +
                               " was not kept."));
      }

      Triangulation<2> tria;
      DoFHandler<2>    dof_handler;
    };



    Times
    time_constraints(const unsigned int refinements)
    {
      const AdaptiveMesh ours(FE_RotatedQ1<2>(), refinements),
        peer(FE_Q<2>(1), refinements);
      AffineConstraints<double> mortar, conforming;
      Times                     times =
        race({[&]() {
                ncfe::make_hanging_node_constraints(ours.dof_handler, mortar);
                mortar.close();
              },
              [&]() { mortar.clear(); }},
             {[&]() {
                DoFTools::make_hanging_node_constraints(peer.dof_handler,
                                                        conforming);
                conforming.close();
              },
              [&]() { conforming.clear(); }});

      AssertThrow(mortar.n_constraints() == conforming.n_constraints(),
                  ExcMessage("The sides found different hanging faces."));
      for (const auto &[mesh, constraints] :
           {std::pair(&ours, &mortar), std::pair(&peer, &conforming)})
        {
          Vector<double> values = mesh->linear_function();
          constraints->distribute(values);
          mesh->require_linear(values);
        }
      return times;
    }



    /**
     * Refines a third of the domain and coarsens another. Changing the mesh and
     * distributing DoFs are not timed; what the transfer does meanwhile is.
     */
    template <typename Transfer>
    double
    seconds_to_transfer(const FiniteElement<2> &fe,
                        const unsigned int      refinements)
    {
      AdaptiveMesh         mesh(fe, refinements);
      const Vector<double> before = mesh.linear_function();
      for (const auto &cell : mesh.tria.active_cell_iterators())
        if (cell->center()[0] < 0.33)
          cell->set_refine_flag();
        else if (cell->center()[0] > 0.67 && cell->level() == int(refinements))
          cell->set_coarsen_flag();
      mesh.tria.prepare_coarsening_and_refinement();

      using Clock = std::chrono::steady_clock;
      Clock::duration   total{};
      Clock::time_point start;
      const auto        resume = [&](const auto &...) { start = Clock::now(); };
      const auto        pause  = [&](const auto &...) {
        total += Clock::now() - start;
      };

      Transfer transfer(mesh.dof_handler);
      mesh.tria.signals.pre_coarsening_on_cell.connect(resume);
      resume();
      transfer.prepare_for_coarsening_and_refinement(before);
      pause();
      mesh.tria.signals.pre_coarsening_on_cell.connect(pause);

      mesh.tria.execute_coarsening_and_refinement();
      mesh.dof_handler.distribute_dofs(fe);
      Vector<double> after(mesh.dof_handler.n_dofs());
      resume();
      transfer.interpolate(before, after);
      pause();
      mesh.require_linear(after);
      return std::chrono::duration<double>(total).count();
    }



#if DEAL_II_VERSION_GTE(9, 7, 0)
    using StockTransfer = Legacy::SolutionTransfer<2>;
#else
    using StockTransfer = dealii::SolutionTransfer<2>;
#endif

    Times
    time_transfer(const unsigned int refinements)
    {
      return best_of(
        3,
        [&]() {
          return seconds_to_transfer<ncfe::SolutionTransfer<2>>(
            FE_RotatedQ1<2>(), refinements);
        },
        [&]() {
          return seconds_to_transfer<StockTransfer>(FE_Q<2>(1), refinements);
        });
    }
  } // namespace



  std::vector<Benchmark>
  adaptivity_benchmarks()
  {
    return {{"constraints",
             "hanging nodes; peer: DoFTools with FE_Q(1)",
             time_constraints},
            {"transfer",
             "refinement and coarsening; peer: SolutionTransfer with FE_Q(1)",
             time_transfer}};
  }
} // namespace ncfe::bench
