#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>

#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_dgp_unmapped.h>
#include <ncfe/fe/stokes_pairs.h>

namespace ncfe
{
  namespace
  {
    template <int dim>
    std::string
    why_without_pressure(const FiniteElement<dim> &fe)
    {
      const unsigned int m = internal::complete_degree_of(fe);
      if (!internal::is_for_plates(fe) && fe.n_dofs_per_vertex() > 0 && m == 1)
        return "even with constants, a checkerboard pressure goes unseen";
      if (internal::has_pieces(fe))
        return "without the bubble it is unstable with linear pressures";
      if (fe.has_support_points() && m == 1)
        return "the flux through a face differs between its two sides";
      return "none is known";
    }
  } // namespace



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  make_pressure_element(const FiniteElement<dim>         &velocity,
                        const std::optional<unsigned int> degree)
  {
    AssertThrow(velocity.n_components() == 1,
                ExcMessage(
                  "Pass the scalar element of one velocity component."));
    const bool is_lagrange = dynamic_cast<const FE_Q<dim> *>(&velocity);

    std::optional<unsigned int> highest;
    if (const auto *own = internal::as_nonconforming(velocity))
      highest = own->get_definition().pressure_degree;
    else if (internal::is_nonconforming(velocity))
      highest = 0;
    else if (is_lagrange && velocity.degree > 1)
      highest = velocity.degree - 1;
    AssertThrow(highest,
                ExcMessage(
                  velocity.get_name() +
                  " has no stable pressure: " + why_without_pressure(velocity) +
                  ". Use FE_RotatedQ1, FE_LinTobiskaZhou or FE_PiecewiseP2."));

    const unsigned int k = degree.value_or(*highest);
    AssertThrow(k <= *highest,
                ExcMessage(velocity.get_name() +
                           " is not inf-sup stable with a pressure of degree " +
                           std::to_string(k) +
                           ": the pressure has spurious modes, or the velocity "
                           "locks. Use at most the degree " +
                           std::to_string(*highest) + "."));
    if (k == 0)
      return std::make_unique<FE_DGQ<dim>>(0);
    if (is_lagrange)
      return std::make_unique<FE_Q<dim>>(k);
    return std::make_unique<FE_DGPUnmapped<dim>>(k);
  }



  template <int dim>
  bool
  has_korn_inequality(const FiniteElement<dim> &fe)
  {
    // The jumps must be orthogonal to the rigid motions of a face.
    return !internal::is_nonconforming(fe) || internal::is_brick(fe) ||
           internal::complete_degree_of(fe) > 1;
  }



  template <int dim>
  bool
  has_reconstruction(const FiniteElement<dim> &fe)
  {
    const auto *const own = internal::as_nonconforming(fe);
    if (!own || !own->get_definition().pressure_degree)
      return false;
    return own->get_definition().is_piecewise || internal::is_brick(fe) ||
           (fe.n_dofs_per_face() == 1 &&
            own->get_definition().functionals[0].kind() ==
              DoFFunctional<dim>::Kind::face_mean);
  }



#define NCFE_INSTANTIATE(dim)                                           \
  template std::unique_ptr<FiniteElement<(dim)>> make_pressure_element( \
    const FiniteElement<dim> &, const std::optional<unsigned int>);     \
  template bool has_korn_inequality(const FiniteElement<dim> &);        \
  template bool has_reconstruction(const FiniteElement<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);

#undef NCFE_INSTANTIATE
} // namespace ncfe
