#ifndef ncfe_forms_weak_form_h
#define ncfe_forms_weak_form_h

#include <ncfe/forms/integrand.h>

#include <optional>
#include <set>
#include <string>

namespace ncfe
{
  namespace internal
  {
    enum class Domain
    {
      cells,
      boundary,
      interior_faces
    };

    struct TermSettings
    {
      double      factor = 1;
      std::string name;
    };

    template <int dim>
    struct TermData : TermSettings
    {
      enum class Kind
      {
        bilinear,
        with_transpose,
        load,
        nonlinear
      };

      /**
       * A result of the integrand that stands between #test and an operator.
       */
      struct Coupling
      {
        unsigned int result;
        OperatorData trial;
      };

      TermData(const Kind          kind,
               const OperatorData &test,
               Integrand<dim>      integrand)
        : kind(kind)
        , test(test)
        , integrand(std::move(integrand))
      {}

      Kind                  kind;
      OperatorData          test;
      Integrand<dim>        integrand;
      std::vector<Coupling> couplings;

      Domain                                domain = Domain::cells;
      std::optional<std::set<unsigned int>> ids;
    };

    /**
     * Whether a coefficient of rank @p between can join two operators.
     */
    constexpr bool
    joins(const int test, const int between, const int trial)
    {
      return between == test + trial || (between == 0 && test == trial) ||
             (between == test + trial - 2 && test > 0 && trial > 0);
    }

    template <typename Typed>
    constexpr auto
    rank_of_result(const Typed *) -> decltype(int(Typed::ranks[0]))
    {
      return Typed::ranks.size() == 1 ? Typed::ranks[0] : 99;
    }

    /**
     * It is known at run time only.
     */
    constexpr int
    rank_of_result(const void *)
    {
      return -1;
    }
  } // namespace internal



  /**
   * A handle to one term of a WeakForm. Copies refer to the same term.
   */
  class Term
  {
  public:
    explicit Term(std::shared_ptr<internal::TermSettings> settings)
      : settings(std::move(settings))
    {}

    /**
     * Scales the term from the next assembly on; the default is one. With zero
     * it is not evaluated, but keeps its place in the sparsity pattern.
     */
    Term
    set_factor(const double factor) const;

    /**
     * A noun for messages, such as "viscosity".
     */
    Term
    set_name(const std::string &name) const;

  private:
    std::shared_ptr<internal::TermSettings> settings;
  };



  /**
   * The equation $a(u,v) + n(u;v) = l(v)$, as a list of terms for an Assembler.
   * This is Stokes flow:
   * @code
   * using namespace ncfe::Operators;
   * const FEValuesExtractors::Vector u(0);
   * const FEValuesExtractors::Scalar p(dim);
   *
   * ncfe::WeakForm<dim> form;
   * form.cells().add(gradient(u), viscosity, gradient(u));
   * form.cells().add_with_transpose(flux_divergence(u), -1., value(p));
   * form.cells().add_load(value(u), force);
   * @endcode
   *
   * A *coefficient* is a number, a Tensor or a SymmetricTensor; a callable that
   * takes a Site or a Point and returns one of these; a Function,
   * TensorFunction or Coefficient; or an operator on a KnownField. Named
   * objects of deal.II's function classes must outlive the form, and all else
   * is copied. Several threads may evaluate a coefficient at once.
   *
   * Between a test operator $S$ and a trial operator $T$, with multi-indices
   * $I$ and $J$, the rank of a coefficient $C$ decides what it means:
   * - a scalar gives $C\,S_I T_I$;
   * - the sum of both ranks gives $S_I\,C_{IJ}\,T_J$;
   * - two less, for vector fields, gives $S_{cI}\,C_{IJ}\,T_{cJ}$: it acts on
   *   each component $c$ alike.
   *
   * Other ranks do not compile, or throw where they are not known by then.
   */
  template <int dim>
  class WeakForm
  {
    using TermData = internal::TermData<dim>;

  public:
    /**
     * Some cells or faces, over which terms are integrated.
     */
    class Region
    {
    public:
      /**
       * Adds to $a(u,v)$.
       */
      template <int r, bool r_is, typename Given, int s, bool s_is>
      Term
      add(const Operator<r, r_is> &test,
          Given                  &&coefficient,
          const Operator<s, s_is> &trial) const
      {
        return add_bilinear<r, s>(TermData::Kind::bilinear,
                                  test.data,
                                  std::forward<Given>(coefficient),
                                  trial.data);
      }

      /**
       * The same, and again with $u$ and $v$ exchanged.
       */
      template <int r, bool r_is, typename Given, int s, bool s_is>
      Term
      add_with_transpose(const Operator<r, r_is> &test,
                         Given                  &&coefficient,
                         const Operator<s, s_is> &trial) const
      {
        return add_bilinear<r, s>(TermData::Kind::with_transpose,
                                  test.data,
                                  std::forward<Given>(coefficient),
                                  trial.data);
      }

      /**
       * Adds to $l(v)$. The @p load has the rank of @p test. A Function may
       * instead have all components of the element.
       */
      template <int r, bool r_is, typename Given>
      Term
      add_load(const Operator<r, r_is> &test, Given &&load) const
      {
        const auto integrand =
          internal::integrand_of<dim>(std::forward<Given>(load), &test.data);
        constexpr int k =
          internal::rank_of_result(static_cast<decltype(&integrand)>(nullptr));
        static_assert(k < 0 || k == r,
                      "A load needs the rank of its test operator.");
        return insert({TermData::Kind::load, test.data, integrand});
      }

      /**
       * Adds to $n(u;v)$ the product of @p test with a *flux*, which depends on
       * some operators:
       * @code
       * form.cells().add_nonlinear(
       *   gradient(T),
       *   std::tuple(value(T), gradient(T)),
       *   [](const ncfe::Site<dim> &, double T, const Tensor<1, dim> &slope) {
       *     return std::tuple((1 + T * T) * slope, 2 * T * slope, 1 + T * T);
       *   });
       * @endcode
       * The callable returns the flux, and then its derivative by each
       * argument, with a rank that a coefficient could have there. Those by
       * known fields are not needed: leave all of them out, or none.
       */
      template <int r, bool r_is, typename Arguments, typename Callable>
      Term
      add_nonlinear(const Operator<r, r_is> &test,
                    const Arguments         &arguments,
                    const Callable          &flux) const
      {
        return std::apply(
          [&](const auto &...operators) {
            return this->template add_flux<r>(test.data,
                                              std::decay_t<Callable>(flux),
                                              operators...);
          },
          internal::as_tuple(arguments));
      }

    private:
      Region(WeakForm                             &form,
             const internal::Domain                domain,
             std::optional<std::set<unsigned int>> ids = {})
        : form(form)
        , domain(domain)
        , ids(std::move(ids))
      {}

      template <int r, int s, typename Given>
      Term
      add_bilinear(const typename TermData::Kind kind,
                   const internal::OperatorData &test,
                   Given                       &&coefficient,
                   const internal::OperatorData &trial) const
      {
        const auto integrand =
          internal::integrand_of<dim>(std::forward<Given>(coefficient),
                                      nullptr);
        constexpr int k =
          internal::rank_of_result(static_cast<decltype(&integrand)>(nullptr));
        static_assert(k < 0 || internal::joins(r, k, s),
                      "The coefficient's rank does not fit the two operators.");
        TermData term(kind, test, integrand);
        term.couplings.push_back({0, trial});
        return insert(std::move(term));
      }

      template <int r, typename Typed, typename... Traits>
      static constexpr bool
      derivatives_fit()
      {
        const bool  skips_known = Typed::ranks.size() < 1 + sizeof...(Traits);
        std::size_t next        = 1;
        bool        fit         = true;
        ((skips_known && Traits::is_known ?
            true :
            (fit = fit && next < Typed::ranks.size() &&
                   (Traits::is_known ||
                    internal::joins(r, Typed::ranks[next], Traits::rank)),
             ++next > 0)),
         ...);
        return fit && next == Typed::ranks.size();
      }

      template <int r, typename Callable, typename... AnyOperators>
      Term
      add_flux(const internal::OperatorData &test,
               const Callable               &flux,
               const AnyOperators &...operators) const
      {
        const auto integrand =
          internal::integrand_of_callable<dim>(flux, operators...);
        using Typed = std::decay_t<decltype(integrand)>;
        static_assert(Typed::ranks[0] == r,
                      "The flux needs the rank of its test operator.");
        static_assert(
          derivatives_fit<r,
                          Typed,
                          internal::ArgumentTraits<dim, AnyOperators>...>(),
          "After the flux, return one derivative per argument. Its rank must "
          "fit the test operator and the argument.");
        return insert({TermData::Kind::nonlinear, test, integrand});
      }

      Term
      insert(TermData term) const;

      WeakForm                             &form;
      internal::Domain                      domain;
      std::optional<std::set<unsigned int>> ids;

      friend class WeakForm;
    };

    Region
    cells()
    {
      return {*this, internal::Domain::cells};
    }

    /**
     * The cells that have one of these material ids at the time of assembly.
     */
    Region
    cells(const std::set<types::material_id> &ids)
    {
      return {*this,
              internal::Domain::cells,
              std::set<unsigned int>(ids.begin(), ids.end())};
    }

    /**
     * The boundary, but for its periodic faces. There `value` takes the traces
     * of FE_Nonconforming::trace_element(), as natural conditions must, and
     * `jump(value)` those of the element itself.
     */
    Region
    boundary()
    {
      return {*this, internal::Domain::boundary};
    }

    /**
     * The faces with these ids. One inside the domain (see set_boundary_id())
     * is integrated from each side, with half the weight.
     */
    Region
    boundary(const std::set<types::boundary_id> &ids)
    {
      return {*this,
              internal::Domain::boundary,
              std::set<unsigned int>(ids.begin(), ids.end())};
    }

    /**
     * The faces between two cells, hanging and periodic ones too. Each operator
     * must be a `jump` or an `average`.
     */
    Region
    interior_faces()
    {
      return {*this, internal::Domain::interior_faces};
    }

    const std::vector<std::shared_ptr<const TermData>> &
    get_terms() const
    {
      return terms;
    }

  private:
    std::vector<std::shared_ptr<const TermData>> terms;
  };
} // namespace ncfe

#endif
