#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/warp_correction.h>

#include "form_check.h"
#include "lowered_form.h"
#include "term_queries.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The one entry that stands for all that a symmetry makes equal.
     */
    template <int dim>
    unsigned int
    canonical_entry(const TensorType &type, const unsigned int entry)
    {
      const auto sorted = [](const unsigned int pair) {
        return std::min(pair, pair % dim * dim + pair / dim);
      };
      constexpr unsigned int n = dim * dim;
      return type.is_symmetric ? sorted(entry / n) * n + sorted(entry % n) :
                                 entry;
    }



    /**
     * Calls @p work with the entries of the test operator, the coefficient and
     * the trial operator that meet.
     */
    template <int dim, typename Work>
    void
    for_each_contraction(const unsigned int test_rank,
                         const unsigned int rank,
                         const unsigned int trial_rank,
                         const Work        &work)
    {
      const unsigned int n_shared = n_entries_of<dim>(
                           (test_rank + trial_rank - rank) / 2),
                         n = n_entries_of<dim>(test_rank) / n_shared,
                         m = n_entries_of<dim>(trial_rank) / n_shared;
      for (unsigned int c = 0; c < n_shared; ++c)
        for (unsigned int k = 0; k < n * m; ++k)
          work(c * n + k / m, k, c * m + k % m);
    }



    template <int dim>
    class Lowering
    {
      using Form                         = LoweredForm<dim>;
      using Polynomial                   = typename Form::Polynomial;
      using Kind                         = typename TermData<dim>::Kind;
      static constexpr unsigned int none = Form::none;

    public:
      Lowering(Form &form, const FiniteElement<dim> &fe, const Wanted &wanted)
        : form(form)
        , fe(fe)
        , wanted(wanted)
      {}

      void
      add(const TermData<dim> &added)
      {
        term         = &added;
        first_result = none;
        constants.clear();
        if (term->integrand.is_constant)
          constants = constants_of(added);

        const Expansion test = expand(term->test, nullptr);
        for (const auto &[result, op] : term->couplings)
          {
            const Expansion trial = expand(op, nullptr);
            for_each_contraction<dim>(
              term->test.rank,
              term->integrand.results[result].rank,
              op.rank,
              [&, result = result](const auto i, const auto k, const auto j) {
                for (const Piece &v : test[i])
                  for (const Piece &u : trial[j])
                    {
                      couple(v, result, k, u);
                      if (term->kind == Kind::with_transpose)
                        couple(u, result, k, v);
                    }
              });
          }

        if (wanted.vector == Wanted::Vector::none ||
            !(term->kind == Kind::load || term->kind == Kind::nonlinear))
          return;
        const bool is_on_its_side =
          (term->kind == Kind::load) == (wanted.vector == Wanted::Vector::rhs);
        for (unsigned int i = 0; i < test.size(); ++i)
          for (const Piece &v : test[i])
            add_monomial(v, nullptr, 0, i, is_on_its_side ? 1 : -1, nullptr);
      }

      void
      finish()
      {
        for (const auto &[key, integrand] : integrands)
          place(key.first, key.second, integrand);
        std::sort(form.matrix_entries.begin(),
                  form.matrix_entries.end(),
                  [](const auto &a, const auto &b) {
                    return std::tie(a.i, a.j) < std::tie(b.i, b.j);
                  });
      }

    private:
      struct Piece
      {
        unsigned int functions, derivative;
        double       factor;
      };

      /// Each entry of an operator as a sum.
      using Expansion = std::vector<std::vector<Piece>>;

      /// By the test and the trial derivative.
      using BlockIntegrand =
        std::map<std::pair<unsigned int, unsigned int>, Polynomial>;

      Expansion
      expand(const OperatorData &op, const FieldData<dim> *const field)
      {
        const unsigned int n_components = op.field.n_components(dim);
        const unsigned int available    = element_of(field).n_components();
        AssertThrow(op.field.first_component < available &&
                      op.field.first_component + n_components <= available,
                    ExcMessage("An operator with the " + term->name +
                               " reaches past the " +
                               std::to_string(available) +
                               " component(s) of its element. Correct its "
                               "extractor."));

        Expansion  entries(n_entries_of<dim>(op.rank));
        const auto put = [&](const unsigned int entry,
                             const unsigned int component,
                             unsigned int       derivative,
                             const double       factor = 1) {
          const bool has_two_sides = term->domain == Domain::interior_faces;
          for (unsigned int side = 0; side < 1u + has_two_sides; ++side)
            {
              const unsigned int functions =
                find_functions(field,
                               op.field.first_component + component,
                               side,
                               term->domain == Domain::boundary &&
                                 op.side == Side::inside &&
                                 op.derivative == Derivative::value);
              if (op.derivative == Derivative::flux_divergence &&
                  has_warp_corrections(functions))
                derivative = derivatives::flux_gradient + component;
              entries[entry].push_back(
                {functions,
                 derivative,
                 factor * (!has_two_sides           ? 1 :
                           op.side == Side::average ? 0.5 :
                                                      1. - 2 * side)});
            }
        };

        using namespace derivatives;
        if (op.derivative == Derivative::reconstruction)
          check_reconstruction(*term, op, element_of(field));
        for (unsigned int c = 0; c < n_components; ++c)
          if (op.derivative == Derivative::value)
            put(c, c, value);
          else if (op.derivative == Derivative::divergence ||
                   op.derivative == Derivative::flux_divergence)
            put(0, c, gradient + c);
          else
            for (unsigned int d = 0; d < dim; ++d)
              if (op.derivative == Derivative::gradient)
                put(c * dim + d, c, gradient + d);
              else if (op.derivative == Derivative::fitted_gradient)
                put(c * dim + d, c, fitted_gradient + d);
              else if (op.derivative == Derivative::reconstruction)
                {
                  put(d, c, reconstruction + c * dim + d);
                  if (const auto more = find_correction(field, op.field, c))
                    entries[d].push_back(
                      {*more, reconstruction + c * dim + d, 1});
                }
              else if (op.derivative == Derivative::symmetric_gradient)
                for (const unsigned int entry : {c * dim + d, d * dim + c})
                  put(entry, c, gradient + d, 0.5);
              else if (op.derivative == Derivative::laplacian)
                put(c, c, hessian + packed_index(d, d));
              else
                for (unsigned int e = 0; e < dim; ++e)
                  put((c * dim + d) * dim + e, c, hessian + packed_index(d, e));
        return entries;
      }

      const FiniteElement<dim> &
      element_of(const FieldData<dim> *const field) const
      {
        return field ? field->dof_handler->get_fe() : fe;
      }

      /**
       * Their table is that of rotated Q1, which has nothing but the means.
       */
      std::optional<unsigned int>
      find_correction(const FieldData<dim> *const field,
                      const Field                &vector,
                      const unsigned int          direction)
      {
        const unsigned int component = vector.first_component + direction;
        const auto        &system    = element_of(field);
        const auto        &scalar    = *leaf_with(system, component).element;
        if (!wanted.corrects_fluxes || has_pieces(scalar))
          return {};
        for (unsigned int k = 0; k < form.functions.size(); ++k)
          if (const auto &known = form.functions[k];
              known.correction && known.field == field &&
              known.component == component)
            return k;

        typename Form::Correction correction{direction,
                                             {},
                                             scalar.n_dofs_per_vertex() << dim};
        for (unsigned int c = 0; c < dim; ++c)
          correction.cell_dofs[c] =
            leaf_with(system, vector.first_component + c).cell_dofs;
        std::vector<unsigned int> in_item(2 * dim);
        for (unsigned int &dof : in_item)
          dof = field ? 0 : fe.n_dofs_per_cell() + form.n_corrections++;
        form.made_elements.push_back(std::make_unique<FE_RotatedQ1<dim>>());
        form.functions.push_back(
          {field,
           component,
           find_table({form.made_elements.back().get(), 0, 0}),
           in_item,
           correction});
        return form.functions.size() - 1;
      }

      bool
      has_warp_corrections(const unsigned int functions) const
      {
        return (dim == 3 || wanted.has_curved_cells) &&
               term->domain == Domain::cells &&
               takes_warp_corrections(
                 *form.tables[form.functions[functions].table].element);
      }

      unsigned int
      find_functions(const FieldData<dim> *const field,
                     const unsigned int          component,
                     const unsigned int          side,
                     const bool                  is_natural_trace)
      {
        const auto key = std::tuple(field, component, side, is_natural_trace);
        if (const auto known = functions_by_key.find(key);
            known != functions_by_key.end())
          return known->second;

        Leaf<dim> leaf = leaf_with(element_of(field), component);
        if (is_natural_trace)
          {
            auto traces = leaf.nonconforming ?
                            leaf.nonconforming->trace_element() :
                            nullptr;
            if (!traces || traces->get_name() == leaf.element->get_name())
              return functions_by_key[key] =
                       find_functions(field, component, side, false);
            leaf.element = traces.get();
            leaf.cell_dofs.resize(traces->n_dofs_per_cell());
            form.made_elements.push_back(std::move(traces));
          }

        form.functions.push_back(
          {field,
           component,
           find_table({leaf.element, component - leaf.first_component, side}),
           leaf.cell_dofs});
        return functions_by_key[key] = form.functions.size() - 1;
      }

      unsigned int
      find_table(const typename Form::Table &table)
      {
        // Only for this library's elements does the name tell all.
        for (unsigned int t = 0; t < form.tables.size(); ++t)
          if (const auto &known = form.tables[t];
              known.component == table.component && known.side == table.side &&
              (known.element == table.element ||
               (as_nonconforming(*table.element) &&
                known.element->get_name() == table.element->get_name())))
            return t;
        form.tables.push_back(table);
        return form.tables.size() - 1;
      }

      unsigned int
      find_feature(const Piece &piece)
      {
        const auto [place, is_new] =
          features_by_key.emplace(std::pair(piece.functions, piece.derivative),
                                  form.features.size());
        if (is_new)
          form.features.push_back({piece.functions, piece.derivative});
        return place->second;
      }

      /**
       * Has the term evaluated, and returns the number of its first result.
       */
      unsigned int
      require_results()
      {
        if (first_result != none)
          return first_result;

        typename Form::Evaluation evaluation{term, {}, form.n_results, 0};
        for (const TensorType &type : term->integrand.results)
          evaluation.n_results +=
            n_entries_of<dim>(term->integrand.is_constant ? 0 : type.rank);
        for (const Argument<dim> &argument : term->integrand.arguments)
          for (const auto &entry : expand(argument.op, argument.field.get()))
            {
              Polynomial &sum = evaluation.arguments.emplace_back();
              for (const Piece &piece : entry)
                sum[{none, find_feature(piece)}] += piece.factor;
            }
        form.evaluations.push_back(evaluation);
        form.n_results += evaluation.n_results;
        return first_result = evaluation.first_result;
      }

      void
      couple(const Piece       &test,
             const unsigned int result,
             const unsigned int entry,
             const Piece       &trial)
      {
        if (wanted.matrix)
          add_monomial(test, &trial, result, entry, trial.factor, nullptr);

        // Newton's next iterate has the Jacobian times this one on the right.
        if (wanted.vector == (term->kind == Kind::nonlinear ?
                                Wanted::Vector::rhs :
                                Wanted::Vector::residual))
          add_monomial(test, nullptr, result, entry, trial.factor, &trial);
      }

      bool
      is_wanted(const Piece &piece) const
      {
        const unsigned int c = form.functions[piece.functions].component;
        return c >= wanted.first_component && c < wanted.end_component;
      }

      void
      add_monomial(const Piece       &test,
                   const Piece *const trial,
                   const unsigned int result,
                   unsigned int       entry,
                   double             factor,
                   const Piece *const feature)
      {
        entry = canonical_entry<dim>(term->integrand.results[result], entry);
        for (unsigned int k = 0; k < result; ++k)
          entry += n_entries_of<dim>(term->integrand.results[k].rank);
        factor *= test.factor * (constants.empty() ? 1 : constants[entry]);
        if (factor == 0 || !is_wanted(test) || (trial && !is_wanted(*trial)))
          return;

        BlockIntegrand &integrand =
          integrands[{test.functions, trial ? trial->functions : none}];
        if (term->factor == 0)
          return;
        const bool is_everywhere =
          !term->ids && term->domain != Domain::boundary;
        const unsigned int variable = constants.empty() ?
                                        require_results() + entry :
                                      is_everywhere ? none :
                                                      require_results();
        integrand[{test.derivative, trial ? trial->derivative : 0}]
                 [{variable, feature ? find_feature(*feature) : none}] +=
          term->factor * factor;
      }

      unsigned int
      find_weight(const Polynomial &weight)
      {
        const auto [place, is_new] =
          weights_by_key.emplace(weight, form.weights.size());
        if (is_new)
          form.weights.push_back(weight);
        return place->second;
      }

      static auto
      key_of(typename Form::Block block, const bool is_transposed)
      {
        std::set<std::tuple<unsigned int, unsigned int, unsigned int>> products;
        for (auto &product : block.products)
          {
            if (is_transposed)
              std::swap(product.test_derivative, product.trial_derivative);
            products.insert(product.as_tuple());
          }
        if (is_transposed)
          std::swap(block.test_table, block.trial_table);
        return std::tuple(block.test_table, block.trial_table, products);
      }

      /**
       * Returns the block's number, and whether that is its transpose.
       */
      std::pair<unsigned int, bool>
      find_block(typename Form::Block block)
      {
        for (const bool is_transposed : {false, true})
          for (unsigned int b = 0; b < form.blocks.size(); ++b)
            if (key_of(form.blocks[b], false) == key_of(block, is_transposed))
              return {b, is_transposed};

        block.is_symmetric = key_of(block, false) == key_of(block, true);
        block.first_row    = form.n_rows;
        form.n_rows += block.n_rows * block.n_columns;
        form.blocks.push_back(block);
        return {form.blocks.size() - 1, false};
      }

      void
      place(const unsigned int    test_number,
            const unsigned int    trial_number,
            const BlockIntegrand &integrand)
      {
        const auto &test = form.functions[test_number];
        const auto *trial =
          trial_number == none ? nullptr : &form.functions[trial_number];
        const unsigned int n = test.cell_dofs.size(),
                           m = trial ? trial->cell_dofs.size() : 1;
        if (n * m == 0)
          return;

        std::vector<typename Form::Product> products;
        for (const auto &[pair, weight] : integrand)
          products.push_back({pair.first, pair.second, find_weight(weight)});
        const auto [b, is_transposed] = find_block(
          {test.table, trial ? trial->table : none, products, false, n, m, 0});
        if (trial)
          form.couplings[{test.component, trial->component}].push_back(b);

        const auto &block   = form.blocks[b];
        const auto  in_item = [&](const auto &functions, const unsigned int i) {
          return form.tables[functions.table].side * fe.n_dofs_per_cell() +
                 functions.cell_dofs[i];
        };
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int j = 0; j < m; ++j)
            (trial ? form.matrix_entries : form.vector_entries)
              .push_back(
                {in_item(test, i),
                 trial ? in_item(*trial, j) : 0,
                 block.first_row +
                   ((block.is_symmetric ? j > i : is_transposed) ? j * n + i :
                                                                   i * m + j)});
      }

      Form                     &form;
      const FiniteElement<dim> &fe;
      const Wanted             &wanted;

      /// By the test and the trial functions.
      std::map<std::pair<unsigned int, unsigned int>, BlockIntegrand>
        integrands;

      std::map<
        std::tuple<const FieldData<dim> *, unsigned int, unsigned int, bool>,
        unsigned int>
        functions_by_key;
      std::map<std::pair<unsigned int, unsigned int>, unsigned int>
                                         features_by_key;
      std::map<Polynomial, unsigned int> weights_by_key;

      // Of the term at hand.
      const TermData<dim> *term         = nullptr;
      unsigned int         first_result = none;
      std::vector<double>  constants;
    };
  } // namespace



  template <int dim>
  LoweredForm<dim>::LoweredForm(const Terms<dim>         &terms,
                                const FiniteElement<dim> &fe,
                                const Wanted             &wanted)
  {
    Lowering<dim> lowering(*this, fe, wanted);
    for (const TermData<dim> *term : terms)
      lowering.add(*term);
    lowering.finish();
  }



  template struct LoweredForm<2>;
  template struct LoweredForm<3>;
} // namespace ncfe::internal
