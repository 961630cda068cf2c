#include <ncfe/base/messages.h>

#include "term_queries.h"

namespace ncfe::internal
{
  template <int dim>
  bool
  needs_flux_corrections(const WeakForm<dim>      &form,
                         const FiniteElement<dim> &fe)
  {
    bool       needs = false;
    const auto note = [&](const OperatorData &op, const FieldData<dim> *field) {
      needs |= op.derivative == Derivative::reconstruction &&
               !has_pieces(*leaf_with(field ? field->dof_handler->get_fe() : fe,
                                      op.field.first_component)
                              .element);
    };
    for (const auto &term : form.get_terms())
      if (term->domain == Domain::cells)
        {
          note(term->test, nullptr);
          for (const auto &coupling : term->couplings)
            note(coupling.trial, nullptr);
          for (const Argument<dim> &argument : term->integrand.arguments)
            note(argument.op, argument.field.get());
        }
    return needs;
  }



  template <int dim>
  std::vector<double>
  constants_of(const TermData<dim> &term)
  {
    Site<dim>                   site;
    const std::vector<ChunkRow> origin(dim);
    std::vector<ChunkRow>       rows(
      n_entries_of<dim>(term.integrand.results[0].rank));
    term.integrand.evaluate({&site,
                             1,
                             1,
                             origin.data(),
                             origin.data(),
                             origin.data(),
                             rows.data(),
                             term.name.c_str()});

    std::vector<double> entries;
    for (const ChunkRow &row : rows)
      {
        AssertThrow(std::isfinite(row.lane[0]),
                    ExcMessage("The " + term.name + " is " +
                               describe(row.lane[0]) + ". Give a finite one."));
        entries.push_back(row.lane[0]);
      }
    return entries;
  }



  template <int dim>
  bool
  vanishes(const TermData<dim> &term)
  {
    if (term.factor == 0 || !term.integrand.is_constant)
      return term.factor == 0;
    const std::vector<double> entries = constants_of(term);
    return entries == std::vector<double>(entries.size());
  }



#define NCFE_INSTANTIATE(dim)                                                      \
  template bool                needs_flux_corrections(const WeakForm<dim> &,       \
                                                      const FiniteElement<dim> &); \
  template std::vector<double> constants_of(const TermData<dim> &);                \
  template bool                vanishes(const TermData<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
