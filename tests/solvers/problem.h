#ifndef ncfe_tests_solvers_problem_h
#define ncfe_tests_solvers_problem_h

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

#include <ncfe/ncfe.h>

#include "../linear_system.h"
#include "../tests.h"

using namespace Operators;
using tests::MPIVector;

inline const FEValuesExtractors::Scalar s(0);
inline const FEValuesExtractors::Vector u(0);

template <int dim>
struct Problem
{
  Problem(const FiniteElement<dim> &fe,
          const unsigned int        refinements,
          const bool                is_adaptive = true)
    : Problem(fe, [&](Triangulation<dim> &mesh) {
      tests::create_distorted<dim>(mesh, 2);
      mesh.refine_global(refinements);
      tests::refine_randomly<dim>(mesh, is_adaptive);
    })
  {}

  Problem(const FiniteElement<dim>                        &fe,
          const std::function<void(Triangulation<dim> &)> &create)
  {
    create(tria);
    dofs.distribute_dofs(fe);
    reinit_constraints(constraints, dofs);
    ncfe::make_hanging_node_constraints(dofs, constraints);
  }

  /**
   * On all sides up to the id @p last.
   */
  void
  prescribe(const Function<dim>     &data,
            const types::boundary_id last = 2 * dim - 1,
            const ComponentMask     &mask = {})
  {
    for (types::boundary_id id = 0; id <= last; ++id)
      ncfe::interpolate_boundary_values(dofs, id, data, constraints, mask);
  }

  void
  assemble()
  {
    NullVectors(dofs, constraints).constrain(constraints);
    constraints.close();
    assembler.reinit_matrix(matrix);
    solution = rhs = tests::owned_vector(dofs);
    assembler.assemble(matrix, rhs);
  }

  template <typename Preconditioner>
  unsigned int
  steps_of_cg(const Preconditioner &preconditioner,
              const double          reduction = 1e-10)
  {
    ReductionControl control(200, 0, reduction);
    solution = 0;
    SolverCG<MPIVector>(control).solve(matrix, solution, rhs, preconditioner);
    constraints.distribute(solution);
    return control.last_step();
  }

  template <typename Preconditioner>
  unsigned int
  steps_of_gmres(const Preconditioner &preconditioner,
                 const double          reduction = 1e-10)
  {
    ReductionControl control(200, 0, reduction);
    solution = 0;
    SolverGMRES<MPIVector>(control,
                           SolverGMRES<MPIVector>::AdditionalData(200, true))
      .solve(matrix, solution, rhs, preconditioner);
    constraints.distribute(solution);
    return control.last_step();
  }

  tests::Distributed<dim>        tria{MPI_COMM_WORLD};
  DoFHandler<dim>                dofs{tria};
  AffineConstraints<double>      constraints;
  WeakForm<dim>                  form;
  Assembler<dim>                 assembler{form, dofs, constraints};
  TrilinosWrappers::SparseMatrix matrix;
  MPIVector                      solution, rhs;
};

#endif
