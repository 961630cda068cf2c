#ifndef ncfe_source_forms_term_queries_h
#define ncfe_source_forms_term_queries_h

#include <ncfe/fe/components.h>
#include <ncfe/forms/weak_form.h>

// What can be told of terms without lowering them.

namespace ncfe::internal
{
  template <int dim>
  unsigned int
  n_entries_of(const unsigned int rank)
  {
    return Utilities::pow(dim, int(rank));
  }

  template <int dim>
  Leaf<dim>
  leaf_with(const FiniteElement<dim> &fe, const unsigned int component)
  {
    Leaf<dim> leaf{};
    for (const Leaf<dim> &candidate : leaves_of(fe))
      if (candidate.first_component <= component)
        leaf = candidate;
    return leaf;
  }

  /**
   * Whether a term in the cells has an operator that takes FluxCorrections.
   */
  template <int dim>
  bool
  needs_flux_corrections(const WeakForm<dim>      &form,
                         const FiniteElement<dim> &fe);

  /**
   * The entries of a constant integrand. Throws if one is not finite.
   */
  template <int dim>
  std::vector<double>
  constants_of(const TermData<dim> &term);

  /**
   * Whether the factor or the coefficient is zero.
   */
  template <int dim>
  bool
  vanishes(const TermData<dim> &term);
} // namespace ncfe::internal

#endif
