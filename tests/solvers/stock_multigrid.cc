// deal.II's Multigrid with ncfe::MGTransfer, set up as its users do.

#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_tools.h>
#include <deal.II/multigrid/multigrid.h>

#include <ncfe/dofs/periodicity.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/numerics/mg_transfer.h>

#include "../linear_system.h"
#include "../tests.h"

using namespace tests;
using Matrix = TrilinosWrappers::SparseMatrix;

template <int dim>
struct Mesh : Distributed<dim>
{
  /**
   * With @p is_graded, each refinement but the first covers a smaller corner.
   */
  Mesh(const unsigned int n_refinements,
       const bool         is_graded,
       const bool         is_periodic = false)
    : Distributed<dim>(MPI_COMM_WORLD,
                       Triangulation<dim>::limit_level_difference_at_vertices,
                       Distributed<dim>::construct_multigrid_hierarchy)
  {
    create_distorted(*this, 2);
    if (is_periodic)
      {
        std::vector<GridTools::PeriodicFacePair<
          typename Triangulation<dim>::cell_iterator>>
          faces;
        GridTools::collect_periodic_faces<Triangulation<dim>>(
          *this, 0, 1, 0, faces);
        this->add_periodicity(faces);
        walls.erase(0);
        walls.erase(1);
      }
    for (unsigned int k = 0; k < n_refinements; ++k)
      {
        for (const auto &cell : this->active_cell_iterators())
          if (cell->is_locally_owned() &&
              (!is_graded || cell->center().norm() < 2 * std::pow(0.5, k)))
            cell->set_refine_flag();
        this->execute_coarsening_and_refinement();
      }
  }

  /// The boundary ids that are not periodic.
  std::set<types::boundary_id> walls = {0, 1, 2, 3, 2 * dim - 2, 2 * dim - 1};
};

template <int dim>
void
constrain(System<dim> &system, const std::set<types::boundary_id> &walls)
{
  if (walls.count(0) == 0)
    {
      std::vector<
        GridTools::PeriodicFacePair<typename DoFHandler<dim>::cell_iterator>>
        faces;
      // The levels keep the same side, whichever the system keeps.
      const types::boundary_id first =
        system.dof_handler.get_triangulation().n_global_levels() % 2;
      GridTools::collect_periodic_faces(
        system.dof_handler, first, 1 - first, 0, faces);
      ncfe::make_periodicity_constraints(system.dof_handler,
                                         faces,
                                         system.constraints);
    }
  for (const auto id : walls)
    ncfe::interpolate_boundary_values(
      system.dof_handler,
      id,
      Functions::ZeroFunction<dim>(system.dof_handler.get_fe().n_components()),
      system.constraints);
}

/**
 * Laplace's equation with zero boundary values, on the active cells and on all
 * levels.
 */
template <int dim>
struct Levels : System<dim>
{
  Levels(const Mesh<dim> &tria, const FiniteElement<dim> &fe)
    : System<dim>(tria, fe, [&]() { constrain<dim>(*this, tria.walls); })
    , values(fe,
             QGauss<dim>(fe.degree + 1),
             update_gradients | update_JxW_values)
    , local(fe.n_dofs_per_cell())
    , dofs(fe.n_dofs_per_cell())
    , inner(0, tria.n_global_levels() - 1)
    , interface(0, tria.n_global_levels() - 1)
  {
    for (const auto &cell : this->dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          integrate(cell);
          cell->get_dof_indices(dofs);
          this->constraints.distribute_local_to_global(local,
                                                       dofs,
                                                       this->matrix);
        }
    this->matrix.compress(VectorOperation::add);

    this->dof_handler.distribute_mg_dofs();
    constrained.initialize(this->dof_handler);
    constrained.make_zero_boundary_constraints(this->dof_handler, tria.walls);
    for (unsigned int level = 0; level <= inner.max_level(); ++level)
      assemble(level);
  }

  void
  integrate(const typename Triangulation<dim>::cell_iterator &cell)
  {
    values.reinit(cell);
    local = 0;
    for (const unsigned int i : values.dof_indices())
      for (const unsigned int j : values.dof_indices())
        if (values.get_fe().system_to_component_index(i).first ==
            values.get_fe().system_to_component_index(j).first)
          for (const unsigned int q : values.quadrature_point_indices())
            local(i, j) +=
              values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
  }

  void
  assemble(const unsigned int level)
  {
    const IndexSet &owned = this->dof_handler.locally_owned_mg_dofs(level);
    const IndexSet  relevant =
      DoFTools::extract_locally_relevant_level_dofs(this->dof_handler, level);
    const auto            &periodic = constrained.get_level_constraints(level);
    DynamicSparsityPattern pattern(relevant);
    MGTools::make_sparsity_pattern(this->dof_handler, pattern, level, periodic);
    SparsityTools::distribute_sparsity_pattern(pattern,
                                               owned,
                                               MPI_COMM_WORLD,
                                               relevant);
    inner[level].reinit(owned, owned, pattern, MPI_COMM_WORLD);
    interface[level].reinit(owned, owned, pattern, MPI_COMM_WORLD);

    AffineConstraints<double> fixed;
    reinit_constraints(fixed, owned, relevant);
    for (const auto dof : relevant)
      if (constrained.is_boundary_index(level, dof) ||
          constrained.at_refinement_edge(level, dof))
        fixed.add_line(dof);
    fixed.merge(periodic, AffineConstraints<double>::left_object_wins, true);
    fixed.close();

    for (const auto &cell : this->dof_handler.mg_cell_iterators())
      if (cell->level() == int(level) && cell->is_locally_owned_on_level())
        {
          integrate(cell);
          cell->get_mg_dof_indices(dofs);
          fixed.distribute_local_to_global(local, dofs, inner[level]);
          for (auto &dof : dofs)
            if (periodic.is_identity_constrained(dof))
              dof = periodic.get_constraint_entries(dof)->front().first;
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              if (constrained.is_interface_matrix_entry(level,
                                                        dofs[i],
                                                        dofs[j]))
                interface[level].add(dofs[i], dofs[j], local(i, j));
        }
    inner[level].compress(VectorOperation::add);
    interface[level].compress(VectorOperation::add);
  }

  MPIVector
  random_vector(const unsigned int seed) const
  {
    MPIVector result = owned_vector(this->dof_handler);
    for (const auto dof : this->dof_handler.locally_owned_dofs())
      result[dof] = std::sin(1e3 * (dof + 1) * (dof + seed));
    result.compress(VectorOperation::insert);
    this->constraints.set_zero(result);
    return result;
  }

  /**
   * Returns the number of steps of CG.
   */
  unsigned int
  solve()
  {
    MGTransfer<MPIVector> transfer(constrained);
    transfer.build(this->dof_handler, this->matrix);

    ReductionControl     coarse_control(1000, 0, 1e-13);
    SolverCG<MPIVector>  coarse_solver(coarse_control);
    PreconditionIdentity identity;
    MGCoarseGridIterativeSolver<MPIVector,
                                SolverCG<MPIVector>,
                                Matrix,
                                PreconditionIdentity>
      coarse(coarse_solver, inner[0], identity);
    MGSmootherPrecondition<Matrix,
                           TrilinosWrappers::PreconditionSSOR,
                           MPIVector>
      smoother(2);
    smoother.initialize(inner);
    const mg::Matrix<MPIVector> matrices(inner), edges(interface);
    Multigrid<MPIVector> cycle(matrices, coarse, transfer, smoother, smoother);
    cycle.set_edge_matrices(edges, edges);
    const PreconditionMG<dim, MPIVector, MGTransfer<MPIVector>> preconditioner(
      this->dof_handler, cycle, transfer);

    const std::string name  = this->dof_handler.get_fe().get_name();
    const MPIVector   exact = random_vector(1), other = random_vector(2);
    MPIVector         a = exact, b = exact;
    preconditioner.vmult(a, exact);
    preconditioner.vmult(b, other);
    expect_near((a * other - b * exact) / (a * exact),
                0,
                1e-9,
                "the asymmetry of " + name);

    this->matrix.vmult(b, exact);
    a = 0;
    ReductionControl control(200, 0, 1e-10);
    SolverCG<MPIVector>(control).solve(this->matrix, a, b, preconditioner);
    a -= exact;
    expect_near(a.linfty_norm(), 0, 1e-6, "the error of " + name);
    return control.last_step();
  }

  FEValues<dim>                        values;
  FullMatrix<double>                   local;
  std::vector<types::global_dof_index> dofs;
  MGConstrainedDoFs                    constrained;
  MGLevelObject<Matrix>                inner, interface;
};



template <int dim>
void
check_steps(const std::string &name, const bool is_periodic = false)
{
  const auto fe = make_element<dim>(name);
  for (const bool is_graded : {false, true})
    {
      const unsigned int n = (dim == 2 ? 3 : 1) + 2 * is_graded;
      const unsigned int
        coarse = Levels<dim>(Mesh<dim>(n, is_graded, is_periodic), *fe).solve(),
        fine =
          Levels<dim>(Mesh<dim>(n + 1, is_graded, is_periodic), *fe).solve();
      expect(fine <= 1.3 * coarse + 1 && fine <= 20,
             name + " takes " + std::to_string(coarse) + " and " +
               std::to_string(fine) + " steps");
    }
}

void
steps_do_not_grow()
{
  for (const char *name : {"FE_RotatedQ1",
                           "FE_HuZhangMoment(2)",
                           "FE_Q(2)",
                           "FESystem[FE_DSSY(1)-FE_Q(1)]"})
    check_steps<2>(name);
  check_steps<3>("FE_RotatedQ1");
  check_steps<2>("FE_RotatedQ1", true);
  check_steps<2>("FE_HuZhangMoment(2)", true);
}



void
prolongation_keeps_linear_functions()
{
  const Mesh<2> fine_mesh(1, false);
  for (const char *name : {"FE_RotatedQ1", "FE_HuZhang(2)"})
    {
      DoFHandler<2> dof_handler(fine_mesh);
      dof_handler.distribute_dofs(*make_element<2>(name));
      dof_handler.distribute_mg_dofs();
      MGTransfer<MPIVector> transfer;
      transfer.build(dof_handler);

      // The coarse cells are the same, in the same order.
      Triangulation<2> serial;
      create_distorted(serial, 2);
      DoFHandler<2> coarse(serial);
      coarse.distribute_dofs(dof_handler.get_fe());
      Vector<double> values(coarse.n_dofs()),
        local(coarse.get_fe().n_dofs_per_cell());
      ncfe::interpolate(coarse, Linear<2>(), values);

      MGLevelObject<MPIVector> levels(0, 1);
      MPIVector                result = owned_vector(dof_handler);
      transfer.copy_to_mg(dof_handler, levels, result);
      std::vector<types::global_dof_index> dofs(local.size());
      auto                                 twin = coarse.begin_active();
      for (const auto &cell : dof_handler.mg_cell_iterators_on_level(0))
        {
          twin++->get_dof_values(values, local);
          if (!cell->is_locally_owned_on_level())
            continue;
          cell->get_mg_dof_indices(dofs);
          levels[0].set(dofs, local);
        }
      levels[0].compress(VectorOperation::insert);

      transfer.prolongate(1, levels[1], levels[0]);
      transfer.copy_from_mg(dof_handler, result, levels);
      expect_near(distance(dof_handler, result, Linear<2>()), 0, 1e-12, name);
    }
}



void
refusals()
{
  Mesh<2>       tria(3, true);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(*make_element<2>("FE_RotatedQ1"));
  MGTransfer<MPIVector> transfer;
  expect_refusal("distribute_mg_dofs()",
                 [&]() { transfer.build(dof_handler); });
  dof_handler.distribute_mg_dofs();
  expect_refusal("system_matrix", [&]() { transfer.build(dof_handler); });

  MGLevelObject<MPIVector> levels(0, 3);
  expect_refusal("build() first", [&]() {
    transfer.copy_to_mg(dof_handler, levels, owned_vector(dof_handler));
  });

  const Mesh<2> periodic(1, false, true);
  DoFHandler<2> on_periodic(periodic);
  on_periodic.distribute_dofs(dof_handler.get_fe());
  on_periodic.distribute_mg_dofs();
  expect_refusal("periodicity", [&]() { transfer.build(on_periodic); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(steps_do_not_grow),
                     NCFE_CASE(prolongation_keeps_linear_functions),
                     NCFE_CASE(refusals)});
}
