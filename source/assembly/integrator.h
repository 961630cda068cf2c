#ifndef ncfe_source_assembly_integrator_h
#define ncfe_source_assembly_integrator_h

#include <deque>

#include "flux_corrections.h"
#include "tabulator.h"

namespace ncfe::internal
{
  /**
   * The DoFs of a field on the cells of a layout.
   */
  struct FieldValues
  {
    std::shared_ptr<const CellDoFs> dofs;
    LevelVector                     values;
  };

  /**
   * The key of the unknown is null.
   */
  template <int dim>
  using Fields =
    std::map<const FieldData<dim> *, std::shared_ptr<const FieldValues>>;

  /**
   * A lowered form on its items.
   */
  template <int dim>
  struct Pass
  {
    const LoweredForm<dim> &form;
    const Integration<dim> &integration;
    const Items<dim>        items;
    const Fields<dim>      &fields;

    /// For a form that was lowered with them.
    const FluxCorrections<dim> *corrections = nullptr;
  };



  /**
   * Takes some items whose integrals will soon be ready, and their number.
   */
  using Prefetch = std::function<void(const unsigned int *, unsigned int)>;

  /**
   * Computes the blocks of one chunk after the other: it tabulates, evaluates
   * fields and coefficients, and contracts. Each thread needs its own.
   */
  template <int dim>
  class Integrator
  {
  public:
    Integrator(const Pass<dim> &pass, const Path path);

    Integrator(const Integrator &) = delete;

    struct Outcome
    {
      /// The lanes for which rows() holds the integrals.
      LaneMask done;

      /// Those that need an Integrator without kernels. No term applies to the
      /// rest.
      LaneMask failed;
    };

    Outcome
    integrate(const Chunk &chunk, const Prefetch &prefetch);

    const ChunkRow *
    rows() const
    {
      return block_rows.data();
    }

    bool
    uses_fe_values() const
    {
      return tabulator.uses_fe_values();
    }

  private:
    using Form = LoweredForm<dim>;

    /**
     * A polynomial in results and features, and where its values go.
     */
    struct Combination
    {
      std::vector<Monomial> monomials;
      ChunkRow             *series;
      bool                  is_weighted;
    };

    struct BlockJob
    {
      std::optional<MomentsJob> moments;
      std::vector<TableProduct> products;
      ContractionJob            contraction;
    };

    Combination
    bind(const typename Form::Polynomial &polynomial,
         const bool                       is_weighted,
         ChunkRow                        *series = nullptr);

    void
    bind_blocks();

    /**
     * Gives the products that several blocks have in common a job of their own.
     */
    void
    share_products();

    void
    gather_dofs(const Chunk &chunk, const typename Form::Functions &functions);

    void
    evaluate_features(const Chunk &chunk);

    void
    describe_sites(const Chunk &chunk, const LaneMask lanes);

    void
    evaluate(const unsigned int evaluation, const LaneMask lanes);

    void
    combine(const Combination &combination) const;

    void
    run(const BlockJob &job);

    void
    change_basis(const typename Form::Block &block);

    const Pass<dim> pass;
    const Form     &form;
    const Stages   &stages;

    /// For each block, the weight of a Laplacian that moments integrate.
    const std::vector<unsigned int> laplacians;

    Tabulator<dim>     tabulator;
    const unsigned int n_points;

    std::vector<ChunkRow> one, dof_rows, features, results, block_rows, scratch;
    std::deque<std::vector<ChunkRow>> more_rows;

    std::vector<const ChunkRow *>         argument_rows;
    std::vector<std::vector<Combination>> arguments;
    std::vector<Combination>              weights;
    std::vector<BlockJob>                 jobs, shared_jobs;
    std::vector<LaneMask>                 lanes_of_terms;
    std::array<Site<dim>, chunk_size>     sites;
    bool                                  needs_sites     = false;
    unsigned int                          lanes_per_fetch = chunk_size;
  };
} // namespace ncfe::internal

#endif
