#include <ncfe/dofs/ghost_constraints.h>
#include <ncfe/fe/stokes_pairs.h>

#include "elastic_solver.h"
#include "jump_penalty.h"

namespace ncfe::apps
{
  template <int dim>
  void
  ElasticSolver<dim>::declare_parameters(Parameters &parameters)
  {
    Base::declare_parameters(parameters);
    ElasticProblem<dim>::declare_parameters(parameters);
    parameters.declare("Discretization/Jump penalty",
                       "0.5",
                       "The factor of 2 mu / h on the jumps across faces, for "
                       "the nonconforming elements of lowest order.",
                       Patterns::Double(0));
  }



  template <int dim>
  ElasticSolver<dim>::ElasticSolver(const Parameters &parameters,
                                    Report           &report)
    : Base(parameters, report, Equation::elasticity)
    , problem(parameters, this->mesh.boundaries, this->mesh.summary.materials)
    , stresses(problem, *this->fe)
  {
    this->require_support(true,
                          "is not held: it can move or turn as a rigid body. "
                          "Prescribe more of its displacement.");
    if (has_korn_inequality(*this->discretization.fe))
      return;
    gamma = parameters.get_double("Discretization/Jump penalty");
    if (gamma == 0)
      report.warn(this->discretization.fe->get_name() +
                  " lacks Korn's inequality, and may not converge without "
                  "Discretization/Jump penalty.");
  }



  template <int dim>
  void
  ElasticSolver<dim>::make_matrix()
  {
    if (gamma > 0)
      import_ghost_constraints(dof_handler, constraints);
    Base::make_matrix();
  }



  template <int dim>
  void
  ElasticSolver<dim>::add_face_couplings(DynamicSparsityPattern &pattern) const
  {
    if (gamma > 0)
      JumpPenalty<dim>(problem, dof_handler, constraints)
        .add_couplings(pattern);
  }



  template <int dim>
  void
  ElasticSolver<dim>::assemble_system()
  {
    this->assemble(0);
    if (gamma > 0)
      JumpPenalty<dim>(problem, dof_handler, constraints)
        .assemble(gamma, this->matrix, this->rhs);
  }



  template <int dim>
  void
  ElasticSolver<dim>::solve()
  {
    // The steps of GMRES grow on slender bodies, so factors are preferred
    // while they are cheap.
    const bool   is_large = dof_handler.n_dofs() > (dim == 2 ? 100000 : 10000);
    GlobalVector unknowns = this->owned_vector();
    this->record_iterations(this->solve_system(unknowns, is_large));
    this->accept(unknowns);
  }



  template <int dim>
  void
  ElasticSolver<dim>::measure()
  {
    this->measure_vector_errors();
    this->probes.measure(dof_handler,
                         this->solution,
                         component_names<dim>("displacement"),
                         this->result.quantities);
  }



  template <int dim>
  void
  ElasticSolver<dim>::add_graphics(DataOut<dim> &data_out) const
  {
    this->add_fields(data_out, "displacement");
    data_out.add_data_vector(this->solution, stresses);
  }



  template class ElasticSolver<2>;
  template class ElasticSolver<3>;
} // namespace ncfe::apps
