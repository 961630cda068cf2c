#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/solver_cg.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_piecewise_p2_conforming.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/mesh_parts.h>
#include <ncfe/solvers/multigrid.h>
#include <ncfe/solvers/stream_function.h>

namespace ncfe
{
  namespace
  {
    types::global_dof_index
    dof_of_leftmost_vertex(const DoFHandler<2> &dof_handler)
    {
      // Doubles hold the numbers exactly.
      constexpr double    far   = std::numeric_limits<double>::max();
      std::vector<double> least = {far, far, 0};
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          if (const Point<2> &x = cell->vertex(v);
              cell->is_locally_owned() &&
              std::pair(x[0], x[1]) < std::pair(least[0], least[1]))
            least = {x[0], x[1], double(cell->vertex_dof_index(v, 0))};
      const auto all =
        Utilities::MPI::all_gather(communicator_of(dof_handler), least);
      return static_cast<types::global_dof_index>(
        (*std::min_element(all.begin(), all.end()))[2]);
    }
  } // namespace



  StreamFunction::StreamFunction(const Mapping<2>                    &mapping,
                                 const DoFHandler<2>                 &flow_dofs,
                                 const TrilinosWrappers::MPI::Vector &flow)
    : dof_handler(flow_dofs.get_triangulation())
  {
    using namespace Operators;
    AssertThrow(MeshParts<2>(dof_handler.get_triangulation()).size() == 1,
                ExcMessage("A stream function needs a connected domain. Give "
                           "each part a mesh of its own."));
    if (internal::has_pieces(flow_dofs.get_fe()))
      dof_handler.distribute_dofs(FE_PiecewiseP2Conforming<2>());
    else
      dof_handler.distribute_dofs(FE_Q<2>(2));
    const IndexSet relevant =
      DoFTools::extract_locally_relevant_dofs(dof_handler);

    AffineConstraints<double> constraints;
    reinit_constraints(constraints, dof_handler);
    ncfe::make_hanging_node_constraints(mapping, dof_handler, constraints);
    if (const auto origin = dof_of_leftmost_vertex(dof_handler);
        relevant.is_element(origin))
      constrain_free_dofs({{origin, 0.}}, constraints);
    constraints.close();

    const FEValuesExtractors::Scalar psi(0);
    const KnownField<2>              velocity(flow_dofs, flow);
    const internal::Integrand<2> turned = internal::integrand_of_callable<2>(
      [](const Site<2> &, const Tensor<1, 2> &u) {
        return -cross_product_2d(u);
      },
      velocity[value(FEValuesExtractors::Vector(0))]);
    WeakForm<2> form;
    form.cells().add(gradient(psi), 1., gradient(psi));
    form.cells().add_load(gradient(psi), turned);
    Assembler<2> assembler(form, dof_handler, constraints);
    assembler.set_mapping(mapping);

    const MPI_Comm                communicator = communicator_of(dof_handler);
    TrilinosWrappers::MPI::Vector rhs(dof_handler.locally_owned_dofs(),
                                      communicator),
      solution(rhs);
    assembler.assemble_rhs(rhs);
    PreconditionMultigrid multigrid;
    multigrid.initialize(assembler);
    ReductionControl control(1000, 0, 1e-10);
    SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(
      multigrid.system_matrix(), solution, rhs, multigrid);
    constraints.distribute(solution);

    minimum = solution.min();
    maximum = solution.max();
    values.reinit(dof_handler.locally_owned_dofs(), relevant, communicator);
    values = solution;
  }
} // namespace ncfe
