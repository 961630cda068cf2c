#ifndef ncfe_source_forms_lowered_form_h
#define ncfe_source_forms_lowered_form_h

#include <deal.II/fe/fe.h>

#include <ncfe/forms/weak_form.h>
#include <ncfe/kernels/dense_solve.h>

#include <map>

namespace ncfe::internal
{
  /**
   * Numbers the derivatives of a scalar function.
   */
  namespace derivatives
  {
    constexpr unsigned int value = 0, gradient = 1, hessian = 4,
                           flux_gradient = 10, fitted_gradient = 13;

    /// These go by ReconstructionJob::tables.
    constexpr unsigned int reconstruction = 16, count = 25;
  } // namespace derivatives

  template <int dim>
  using Terms = std::vector<const TermData<dim> *>;

  /**
   * What to lower of some terms.
   */
  struct Wanted
  {
    enum class Vector
    {
      none,
      rhs,
      residual
    };

    bool   matrix = true;
    Vector vector = Vector::none;

    /// The rows and columns of other components are left out.
    unsigned int first_component = 0,
                 end_component   = numbers::invalid_unsigned_int;

    /// A divergence then takes warp corrections in 2D too.
    bool has_curved_cells = false;

    /// Whether the cells have FluxCorrections.
    bool corrects_fluxes = false;
  };



  /**
   * Terms on one kind of domain, rewritten as scalar blocks: sums of products
   * of a test derivative, a weight and a trial derivative. Blocks that are
   * equal, or transposes, exist once.
   *
   * An *item* is a cell or a face. Its DoFs are those of the cells on its
   * sides, one cell after the other. Any FluxCorrections follow, by component
   * and face.
   */
  template <int dim>
  struct LoweredForm
  {
    static constexpr unsigned int none = numbers::invalid_unsigned_int;

    LoweredForm(const Terms<dim>         &terms,
                const FiniteElement<dim> &fe,
                const Wanted             &wanted);

    /**
     * One component of an element that is no FESystem, on one side.
     */
    struct Table
    {
      const FiniteElement<dim> *element;
      unsigned int              component, side;
    };

    /**
     * One component of the FluxCorrections of a vector field.
     */
    struct Correction
    {
      unsigned int direction;

      /// The DoFs of each component, and where their means on faces start.
      std::array<std::vector<unsigned int>, dim> cell_dofs;
      unsigned int                               first_mean;
    };

    /**
     * A table as part of a field's element.
     */
    struct Functions
    {
      /// Null for the unknown.
      const FieldData<dim>     *field;
      unsigned int              component, table;
      std::vector<unsigned int> cell_dofs;

      /// If set, that gives the coefficients, one for each face.
      std::optional<Correction> correction = {};
    };

    /**
     * A derivative of a field at the points.
     */
    struct Feature
    {
      unsigned int functions, derivative;
    };

    /**
     * The factors of products of a result and a feature. Either may be #none.
     */
    using Polynomial = std::map<std::pair<unsigned int, unsigned int>, double>;

    /**
     * A call of an integrand. A constant one only gives a result that is one
     * where the term applies.
     */
    struct Evaluation
    {
      const TermData<dim>    *term;
      std::vector<Polynomial> arguments;
      unsigned int            first_result, n_results;
    };

    struct Product
    {
      unsigned int test_derivative, trial_derivative, weight;

      auto
      as_tuple() const
      {
        return std::tuple(test_derivative, trial_derivative, weight);
      }
    };

    struct Block
    {
      /// A part of the vector has no trial table.
      unsigned int         test_table, trial_table;
      std::vector<Product> products;
      bool                 is_symmetric;
      unsigned int         n_rows, n_columns, first_row;
    };

    /**
     * A row of the blocks that goes to the DoFs i and j of an item.
     */
    struct Entry
    {
      unsigned int i, j, row;
    };

    /**
     * Whether all integrals vanish.
     */
    bool
    is_void() const
    {
      return weights.empty();
    }

    std::vector<Table>      tables;
    std::vector<Functions>  functions;
    std::vector<Feature>    features;
    std::vector<Evaluation> evaluations;
    std::vector<Polynomial> weights;
    std::vector<Block>      blocks;
    unsigned int            n_results = 0, n_rows = 0, n_corrections = 0;

    /// They are sorted, and do not depend on the terms' factors.
    std::vector<Entry> matrix_entries;
    std::vector<Entry> vector_entries;

    /// The blocks of each pair of components.
    std::map<std::pair<unsigned int, unsigned int>, std::vector<unsigned int>>
      couplings;

    std::vector<std::unique_ptr<FiniteElement<dim>>> made_elements;
  };
} // namespace ncfe::internal

#endif
