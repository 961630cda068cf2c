#include <ncfe/fe/stokes_pairs.h>

#include "form_check.h"
#include "term_queries.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Of the derivatives that an operator controls, if it controls all.
     */
    std::optional<unsigned int>
    order_of(const OperatorData &op)
    {
      switch (op.derivative)
        {
          case Derivative::value:
            return 0;
          case Derivative::gradient:
          case Derivative::symmetric_gradient:
            return 1;
          case Derivative::hessian:
            return 2;
          default:
            return {};
        }
    }



    /**
     * For each order, a term in the cells that couples a component to itself.
     */
    template <int dim>
    std::array<const TermData<dim> *, 3>
    energy_terms(const WeakForm<dim> &form, const unsigned int component)
    {
      std::array<const TermData<dim> *, 3> found{};
      const auto                           holds = [&](const OperatorData &op) {
        return component - op.field.first_component <
               op.field.n_components(dim);
      };
      for (const auto &term : form.get_terms())
        for (const auto &coupling : term->couplings)
          if (const auto order = order_of(term->test);
              term->domain == Domain::cells && holds(term->test) &&
              holds(coupling.trial) && order &&
              order == order_of(coupling.trial) && !found[*order] &&
              !vanishes(*term))
            found[*order] = term.get();
      return found;
    }
  } // namespace



  template <int dim>
  void
  check_form(const WeakForm<dim>      &form,
             const FiniteElement<dim> &system,
             const unsigned int        n_points)
  {
    const bool has_face_terms =
      std::any_of(form.get_terms().begin(),
                  form.get_terms().end(),
                  [](const auto &term) {
                    return term->domain == Domain::interior_faces;
                  });

    const auto require_points = [&](const FiniteElement<dim> &fe,
                                    const unsigned int        fewest,
                                    const TermData<dim>      &term,
                                    const std::string        &matrix,
                                    const std::string        &remedy) {
      AssertThrow(n_points == 0 || n_points >= fewest || fe.n_components() > 1,
                  ExcMessage("With " + std::to_string(n_points) +
                             " quadrature point(s), the " + matrix +
                             " matrix of " + fe.get_name() + " is singular. " +
                             remedy +
                             " This one serves a load alone, with the " +
                             term.name + " set to zero."));
    };

    for (const Leaf<dim> &leaf : leaves_of(system))
      {
        const FiniteElement<dim> &fe = *leaf.element;
        const auto [mass, stiffness, bending] =
          energy_terms(form, leaf.first_component);

        if (bending)
          {
            AssertThrow(
              is_for_plates(fe) ||
                (fe.degree > 1 && (has_face_terms || !is_nonconforming(fe))),
              ExcMessage(fe.get_name() +
                         " does not converge for plates, as with the " +
                         bending->name + ". Use FE_QuadMorley."));
            require_points(
              fe, 4, *bending, "plate", "Use QGauss(2) or a finer rule.");
          }
        else if (stiffness)
          {
            AssertThrow(
              !is_for_plates(fe),
              ExcMessage(
                fe.get_name() +
                " does not converge for problems of second order. Use "
                "PlateAssembler or a term with Hessians, or for a mass "
                "matrix set the " +
                stiffness->name + " to zero."));
            require_points(fe,
                           fewest_points_for_gradients(fe),
                           *stiffness,
                           "stiffness",
                           "Use a rule with more points.");
          }
        else if (mass)
          require_points(
            fe, local_dimension(fe), *mass, "mass", "Use QGauss(degree + 1).");
      }
  }



  template <int dim>
  void
  check_reconstruction(const TermData<dim>      &term,
                       const OperatorData       &op,
                       const FiniteElement<dim> &system)
  {
    const std::string place = "reconstruction() with the " + term.name;
    AssertThrow(
      term.domain != Domain::interior_faces && op.side == Side::inside,
      ExcMessage(place + " has no jump and no average. Use value()."));
    const unsigned int first  = op.field.first_component;
    const auto        &scalar = *leaf_with(system, first).element;
    for (unsigned int c = 0; c < dim; ++c)
      AssertThrow(has_reconstruction(scalar) &&
                    leaf_with(system, first + c).element->get_name() ==
                      scalar.get_name(),
                  ExcMessage(place + " does not serve " + system.get_name() +
                             ". Use value(), or in each component an element "
                             "such as FE_RotatedQ1 or FE_PiecewiseP2."));
  }



#define NCFE_INSTANTIATE(dim)                               \
  template void check_form(const WeakForm<dim> &,           \
                           const FiniteElement<dim> &,      \
                           unsigned int);                   \
  template void check_reconstruction(const TermData<dim> &, \
                                     const OperatorData &,  \
                                     const FiniteElement<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
