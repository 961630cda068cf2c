#include <deal.II/base/quadrature_lib.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/base/collective.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/fe/components.h>
#include <ncfe/grid/mapping_criss_cross.h>

#include "batched_assembly.h"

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
                             "element. For systems and hp collections, loop "
                             "over FEValues."));
      return dof_handler.get_fe();
    }



    /**
     * A rule must see as many gradients as the element has.
     */
    template <int dim>
    void
    check_rank(const internal::EllipticForm<dim> &form,
               const AffineConstraints<double>   &constraints,
               const bool                         assembles_matrix)
    {
      const FiniteElement<dim> &fe = form.dof_handler->get_fe();
      if constexpr (dim == 2)
        if (form.cell_quadrature)
          form.cell_quadrature->check_element(fe);

      const unsigned int dimension = internal::local_dimension(fe);
      const std::string  count     = "With " + std::to_string(form.n_points()) +
                                " quadrature point(s), the ";
      if (!form.rigidity.is_zero())
        {
          AssertThrow(
            form.n_points() >= 4 ||
              !(assembles_matrix || constraints.has_inhomogeneities()),
            ExcMessage(count + "plate matrix of " + fe.get_name() +
                       " is singular. Use QGauss(2) or a finer rule."));
        }
      else if (form.diffusion.is_zero())
        {
          AssertThrow(!assembles_matrix || form.reaction.is_zero() ||
                        form.n_points() >= dimension,
                      ExcMessage(count + "mass matrix of " + fe.get_name() +
                                 " is singular. Use QGauss(degree + 1)."));
        }
      else
        {
          AssertThrow(
            form.n_points() >= internal::fewest_points_for_gradients(fe) ||
              !(assembles_matrix || constraints.has_inhomogeneities()),
            ExcMessage(count + "stiffness matrix of " + fe.get_name() +
                       " is singular. Use a rule with more points. This one "
                       "serves a load alone, with the diffusion set to zero."));
        }
    }



    template <int dim>
    void
    check_input(const internal::EllipticForm<dim> &form,
                const AffineConstraints<double>   &constraints,
                const internal::AssemblyTarget    &target)
    {
      const DoFHandler<dim> &dof_handler = *form.dof_handler;
      scalar_element(dof_handler);

      for (const auto size : target.sizes)
        AssertThrow(size == dof_handler.n_dofs(),
                    ExcMessage("The matrix or vector has the size " +
                               std::to_string(size) + ", but there are " +
                               std::to_string(dof_handler.n_dofs()) +
                               " DoFs. Reinitialize it before assembly."));
      AssertThrow(!target.matrix || !target.matrix->owned_rows ||
                    *target.matrix->owned_rows ==
                      dof_handler.locally_owned_dofs(),
                  ExcMessage("The rows of the matrix on this rank are not the "
                             "locally owned DoFs. Use a parallel "
                             "triangulation with a matrix that is partitioned "
                             "by DoFHandler::locally_owned_dofs()."));
      AssertThrow(constraints.n_constraints() == 0 || constraints.is_closed(),
                  ExcMessage(
                    "Call close() on the constraints before assembly."));
      const FiniteElement<dim> &fe = dof_handler.get_fe();
      AssertThrow(
        form.diffusion.is_zero() || !internal::is_for_plates(fe),
        ExcMessage(
          fe.get_name() +
          " does not converge for problems of second order. Use "
          "PlateAssembler, or for a mass matrix set the diffusion to zero."));
      AssertThrow(form.rigidity.is_zero() || internal::is_for_plates(fe) ||
                    (!internal::is_nonconforming(fe) && fe.degree > 1),
                  ExcMessage(
                    fe.get_name() +
                    " does not converge for plates. Use FE_QuadMorley."));
      check_rank(form, constraints, target.matrix.has_value());
      internal::check_integration(fe, *form.mapping, form.quadrature);
    }



    /**
     * Null if the form must go through FEValues.
     */
    template <int dim>
    const internal::ClosedForm *
    batched_basis(const internal::EllipticForm<dim> &form)
    {
      // The kernels place points by the element's own mapping.
      const FiniteElement<dim> &fe = scalar_element(*form.dof_handler);
      const bool is_foreign        = internal::is_criss_cross(*form.mapping) &&
                              !internal::has_pieces(fe) &&
                              !form.cell_quadrature;
      return is_foreign ? nullptr : internal::closed_form_of(fe);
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
    internal::EllipticForm<dim> form;
    InstructionSet instruction_set = available_instruction_sets().back();
    std::optional<internal::CellTable<dim>> cells = {};
    std::optional<internal::Stamp>          stamp = {};

    /// Defaults follow the element, which may change after construction.
    bool        has_default_mapping     = false;
    std::string element_of_default_rule = {};

    void
    follow_element()
    {
      const FiniteElement<dim> &fe = scalar_element(*form.dof_handler);
      if (has_default_mapping)
        form.mapping = &default_mapping(fe);
      if (!element_of_default_rule.empty() &&
          element_of_default_rule != fe.get_name())
        {
          element_of_default_rule = fe.get_name();
          form.quadrature         = default_quadrature(fe);
          form.cell_quadrature    = default_cell_quadrature(fe);
        }
    }

    /**
     * All ranks must call this.
     */
    void
    follow_dofs()
    {
      if (stamp && stamp->change().empty())
        return;
      if (stamp)
        stamp->require_distributed_dofs();
      cells.reset();
      stamp.emplace(*form.dof_handler);
    }

    void
    prepare(const AffineConstraints<double> &constraints,
            const internal::AssemblyTarget  &target)
    {
      follow_element();
      check_input(form, constraints, target);
    }
  };



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const Mapping<dim>              &mapping,
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const Quadrature<dim>           &quadrature)
    : constraints(&constraints)
    , implementation(new Implementation{{&mapping, &dof_handler, quadrature}})
  {}



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const Quadrature<dim>           &quadrature)
    : EllipticAssembler(internal::linear_mapping<dim>(),
                        dof_handler,
                        constraints,
                        quadrature)
  {
    implementation->has_default_mapping = true;
  }



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints)
    : EllipticAssembler(dof_handler,
                        constraints,
                        default_quadrature(scalar_element(dof_handler)))
  {
    implementation->form.cell_quadrature =
      default_cell_quadrature(dof_handler.get_fe());
    implementation->element_of_default_rule = dof_handler.get_fe().get_name();
  }



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const Mapping<dim>              &mapping,
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const CellQuadrature            &quadrature)
    : EllipticAssembler(mapping, dof_handler, constraints, Quadrature<dim>())
  {
    AssertThrow(dim == 2,
                ExcMessage("The rules that depend on the cell exist in 2D "
                           "only. Use a Gauss rule."));
    implementation->form.cell_quadrature = quadrature;
  }



  template <int dim>
  EllipticAssembler<dim>::EllipticAssembler(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const CellQuadrature            &quadrature)
    : EllipticAssembler(internal::linear_mapping<dim>(),
                        dof_handler,
                        constraints,
                        quadrature)
  {}



  template <int dim>
  EllipticAssembler<dim>::~EllipticAssembler() = default;



  template <int dim>
  void
  EllipticAssembler<dim>::set_diffusion(const Coefficient<dim> &diffusion)
  {
    implementation->form.diffusion = diffusion;
  }



  template <int dim>
  void
  EllipticAssembler<dim>::set_reaction(const Coefficient<dim> &reaction)
  {
    implementation->form.reaction = require_scalar(reaction);
  }



  template <int dim>
  void
  EllipticAssembler<dim>::set_load(const Coefficient<dim> &load)
  {
    implementation->form.load = require_scalar(load);
  }



  template <int dim>
  void
  EllipticAssembler<dim>::set_instruction_set(
    const InstructionSet instruction_set)
  {
    AssertThrow(internal::elliptic_kernel(instruction_set),
                ExcMessage("This CPU lacks the instruction set " +
                           to_string(instruction_set) +
                           ". Choose one of available_instruction_sets()."));
    implementation->instruction_set = instruction_set;
  }



  template <int dim>
  std::optional<InstructionSet>
  EllipticAssembler<dim>::get_instruction_set() const
  {
    implementation->follow_element();
    if (!batched_basis(implementation->form))
      return {};
    return implementation->instruction_set;
  }



  template <int dim>
  void
  EllipticAssembler<dim>::reinit()
  {
    implementation->cells.reset();
  }



  template <int dim>
  void
  EllipticAssembler<dim>::run(const internal::AssemblyTarget &target)
  {
    auto &form  = implementation->form;
    auto &cells = implementation->cells;
    implementation->follow_dofs();
    internal::throw_on_all_ranks(
      internal::communicator_of(*form.dof_handler), [&]() {
        implementation->prepare(*constraints, target);

        if (const auto *basis = batched_basis(form))
          {
            if (!cells || !cells->is_current())
              cells.emplace(*form.dof_handler, *constraints);
            return internal::assemble_in_batches(
              form,
              *basis,
              *internal::elliptic_kernel(implementation->instruction_set),
              *cells,
              target);
          }
        internal::CellByCell<dim> loop(form, bool(target.add_to_vector));
        for (const auto &cell : form.dof_handler->active_cell_iterators())
          if (cell->is_locally_owned())
            loop.assemble(cell, target);
      });
  }

  template <int dim>
  internal::CellOperator<dim>
  EllipticAssembler<dim>::cell_operator() const
  {
    implementation->follow_dofs();
    const auto &form      = implementation->form;
    const auto  integrate = [this, &form](const auto &cells, double *packed) {
      internal::AssemblyTarget matrix_alone;
      matrix_alone.matrix.emplace();
      implementation->prepare(*constraints, matrix_alone);

      if (const auto *basis = batched_basis(form))
        return internal::pack_in_batches(form,
                                         *basis,
                                         *internal::elliptic_kernel(
                                           implementation->instruction_set),
                                         cells,
                                         packed);

      internal::CellByCell<dim> loop(form, false);
      for (const auto &cell : cells)
        packed = loop.pack_matrix(cell, packed);
    };
    return {*form.dof_handler, *constraints, integrate};
  }



  template <int dim>
  internal::EllipticForm<dim> &
  EllipticAssembler<dim>::get_form()
  {
    return implementation->form;
  }



  template class EllipticAssembler<2>;
  template class EllipticAssembler<3>;
} // namespace ncfe
