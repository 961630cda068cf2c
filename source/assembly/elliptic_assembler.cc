#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/fe/components.h>

namespace ncfe
{
  namespace
  {
    template <int dim>
    const FiniteElement<dim> &
    scalar_element(const DoFHandler<dim> &dof_handler)
    {
      AssertThrow(dof_handler.get_fe_collection().size() == 1 &&
                    dof_handler.get_fe().n_components() == 1 &&
                    dof_handler.has_active_dofs(),
                  ExcMessage("EllipticAssembler needs a DoFHandler on which "
                             "distribute_dofs() was called with one scalar "
                             "element. For systems use Assembler, and for hp "
                             "collections loop over FEValues."));
      return dof_handler.get_fe();
    }



    template <int dim>
    const Coefficient<dim> &
    require_scalar(const Coefficient<dim> &coefficient)
    {
      AssertThrow(coefficient.n_components() == 1,
                  ExcMessage("Only the diffusion may be a tensor. Give a "
                             "scalar reaction and load."));
      return coefficient;
    }
  } // namespace



  template <int dim>
  struct EllipticAssembler<dim>::Implementation
  {
    Implementation(const DoFHandler<dim>           &dof_handler,
                   const AffineConstraints<double> &constraints)
      : assembler(form, dof_handler, constraints)
    {}

    WeakForm<dim>  form;
    Assembler<dim> assembler;

    Coefficient<dim> diffusion = 1., reaction = 0., load = 0.;
    Bending          bending;
    bool             has_default_rule = false;
  };



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const Mapping<dim>              &mapping,
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const Quadrature<dim>           &quadrature)
    : EllipticAssembler(dof_handler, constraints, quadrature)
  {
    implementation->assembler.set_mapping(mapping);
  }



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const Quadrature<dim>           &quadrature)
    : implementation(std::make_unique<Implementation>(dof_handler, constraints))
  {
    implementation->assembler.set_quadrature(quadrature);
  }



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints)
    : EllipticAssembler(dof_handler,
                        constraints,
                        default_quadrature(scalar_element(dof_handler)))
  {
    implementation->has_default_rule = true;
  }



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const Mapping<dim>              &mapping,
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const CellQuadrature            &quadrature)
    : EllipticAssembler(dof_handler, constraints, quadrature)
  {
    implementation->assembler.set_mapping(mapping);
  }



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const CellQuadrature            &quadrature)
    : implementation(std::make_unique<Implementation>(dof_handler, constraints))
  {
    implementation->assembler.set_quadrature(quadrature);
  }



  template <int dim>
  EllipticAssembler<dim>::~EllipticAssembler() = default;



  template <int dim>
  void
  EllipticAssembler<dim>::set_diffusion(const Coefficient<dim> &diffusion)
  {
    implementation->diffusion = diffusion;
  }



  template <int dim>
  void
  EllipticAssembler<dim>::set_reaction(const Coefficient<dim> &reaction)
  {
    implementation->reaction = require_scalar(reaction);
  }



  template <int dim>
  void
  EllipticAssembler<dim>::set_load(const Coefficient<dim> &load)
  {
    implementation->load = require_scalar(load);
  }



  template <int dim>
  void
  EllipticAssembler<dim>::set_instruction_set(
    const InstructionSet instruction_set)
  {
    implementation->assembler.set_instruction_set(instruction_set);
  }



  template <int dim>
  std::optional<InstructionSet>
  EllipticAssembler<dim>::get_instruction_set() const
  {
    return current().get_instruction_set();
  }



  template <int dim>
  void
  EllipticAssembler<dim>::reinit()
  {
    implementation->assembler.reinit();
  }



  template <int dim>
  internal::CellOperator<dim>
  EllipticAssembler<dim>::cell_operator() const
  {
    internal::CellOperator<dim> form = current().cell_operator();

    // A coarse cell may be too bent.
    form.serves_any_level = !form.may_curve;
    return form;
  }



  template <int dim>
  typename EllipticAssembler<dim>::Bending &
  EllipticAssembler<dim>::get_bending()
  {
    return implementation->bending;
  }



  template <int dim>
  const Assembler<dim> &
  EllipticAssembler<dim>::current() const
  {
    auto
      &[form, assembler, diffusion, reaction, load, bending, has_default_rule] =
        *implementation;
    const FiniteElement<dim> &fe = scalar_element(assembler.get_dof_handler());
    if (has_default_rule)
      {
        const auto own = default_cell_quadrature(fe);
        own ? assembler.set_quadrature(*own) :
              assembler.set_quadrature(default_quadrature(fe));
      }

    using namespace Operators;
    const FEValuesExtractors::Scalar u(0);
    form = {};
    form.cells().add(gradient(u), diffusion, gradient(u)).set_name("diffusion");
    form.cells().add(value(u), reaction, value(u)).set_name("reaction");
    form.cells().add_load(value(u), load).set_name("load");
    form.cells()
      .add(hessian(u), bending.rigidity, hessian(u))
      .set_name("rigidity")
      .set_factor(1 - bending.poisson_ratio);
    form.cells()
      .add(laplacian(u), bending.rigidity, laplacian(u))
      .set_name("rigidity")
      .set_factor(bending.poisson_ratio);
    return assembler;
  }



  template class EllipticAssembler<2>;
  template class EllipticAssembler<3>;
} // namespace ncfe
