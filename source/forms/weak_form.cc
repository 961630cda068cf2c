#include <ncfe/base/messages.h>
#include <ncfe/forms/weak_form.h>

namespace ncfe
{
  namespace
  {
    template <int dim>
    void
    couple_derivatives(internal::TermData<dim> &term)
    {
      const auto &arguments = term.integrand.arguments;
      const bool  skips_known =
        term.integrand.results.size() <= arguments.size();
      unsigned int result = 1;
      for (const internal::Argument<dim> &argument : arguments)
        if (!argument.field)
          term.couplings.push_back({result++, argument.op});
        else if (!skips_known)
          ++result;
    }



    template <int dim>
    void
    check_ranks(const internal::TermData<dim> &term)
    {
      const unsigned int r         = term.test.rank;
      const auto         complaint = [&](const unsigned int k) {
        return "The " + term.name + " has the rank " + std::to_string(k) +
               ", and its test operator " + std::to_string(r) + ". ";
      };
      if (const unsigned int k = term.integrand.results[0].rank;
          term.kind == internal::TermData<dim>::Kind::load)
        AssertThrow(k == r, ExcMessage(complaint(k) + "Give both the same."));

      for (const auto &[result, trial] : term.couplings)
        {
          const unsigned int k = term.integrand.results[result].rank,
                             s = trial.rank;
          AssertThrow(k == r + s || (k == 0 && r == s) ||
                        (internal::joins(r, k, s) &&
                         term.test.field.is_vector && trial.field.is_vector),
                      ExcMessage(complaint(k) + "Give it the rank " +
                                 std::to_string(r + s) +
                                 ", which is that of both operators."));
        }
    }



    template <int dim>
    void
    check_sides(const internal::TermData<dim> &term)
    {
      std::vector<internal::OperatorData> operators = {term.test};
      for (const auto &coupling : term.couplings)
        operators.push_back(coupling.trial);
      for (const auto &argument : term.integrand.arguments)
        operators.push_back(argument.op);

      for (const internal::OperatorData &op : operators)
        {
          const internal::Side side = op.side;
          AssertThrow(term.domain != internal::Domain::cells ||
                        op.derivative != internal::Derivative::fitted_gradient,
                      ExcMessage("fitted_gradient() exists on faces only. With "
                                 "the " +
                                 term.name + ", use gradient()."));
          AssertThrow(term.domain != internal::Domain::cells ||
                        side == internal::Side::inside,
                      ExcMessage("A jump or an average has no meaning in a "
                                 "cell. Add the " +
                                 term.name +
                                 " to interior_faces() or boundary()."));
          AssertThrow(
            term.domain != internal::Domain::interior_faces ||
              side != internal::Side::inside,
            ExcMessage("An interior face has two sides. With the " + term.name +
                       ", put each operator into jump() or average()."));
        }
    }
  } // namespace



  Term
  Term::set_factor(const double factor) const
  {
    AssertThrow(std::isfinite(factor),
                ExcMessage("The factor of the " + settings->name + " is " +
                           describe(factor) + ". Give a finite one."));
    settings->factor = factor;
    return *this;
  }



  Term
  Term::set_name(const std::string &name) const
  {
    settings->name = name;
    return *this;
  }



  template <int dim>
  Term
  WeakForm<dim>::Region::insert(TermData term) const
  {
    term.domain = domain;
    term.ids    = ids;
    term.name   = (term.kind == TermData::Kind::load      ? "load" :
                   term.kind == TermData::Kind::nonlinear ? "flux" :
                                                            "coefficient") +
                (" of term " + std::to_string(form.terms.size() + 1));
    if (term.kind == TermData::Kind::nonlinear)
      couple_derivatives(term);
    check_ranks(term);
    check_sides(term);

    const auto stored = std::make_shared<TermData>(std::move(term));
    form.terms.push_back(stored);
    return Term(stored);
  }



  template class WeakForm<2>;
  template class WeakForm<3>;
} // namespace ncfe
