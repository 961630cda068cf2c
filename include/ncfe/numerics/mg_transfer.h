#ifndef ncfe_numerics_mg_transfer_h
#define ncfe_numerics_mg_transfer_h

#include <deal.II/base/mg_level_object.h>
#include <deal.II/multigrid/mg_base.h>
#include <deal.II/multigrid/mg_constrained_dofs.h>

#include <ncfe/base/collective.h>
#include <ncfe/grid/cell_geometry.h>

#include <memory>

namespace ncfe
{
  namespace internal
  {
    /**
     * MGTransfer without the vector type. It acts on the owned entries of
     * vectors, in their order.
     */
    class LevelMaps
    {
    public:
      using Values = std::vector<double>;

      struct Owned
      {
        IndexSet                             set;
        std::vector<types::global_dof_index> list;
      };

      template <int dim>
      LevelMaps(const Mapping<dim>      &mapping,
                const DoFHandler<dim>   &dof_handler,
                const MGConstrainedDoFs *level_constraints);

      ~LevelMaps();

      Values
      prolongate(const unsigned int to_level, const Values &coarse) const;

      Values
      restrict_from(const unsigned int level, const Values &fine) const;

      /**
       * Whether some unknown is smoothed on no level, or is periodic. All ranks
       * agree.
       */
      bool
      needs_matrix() const;

      /**
       * @p diagonal_at takes an owned DoF.
       */
      void
      set_matrix(
        const std::function<Values(const Values &)>          &multiply,
        const std::function<double(types::global_dof_index)> &diagonal_at);

      /**
       * Smooths, and returns what is left of @p residual.
       */
      const Values &
      start_cycle(Values residual);

      Values
      to_level(const unsigned int level, const Values &residual) const;

      /**
       * The transpose.
       */
      void
      add_from_level(const unsigned int level,
                     const Values      &on_level,
                     Values            &correction) const;

      /**
       * Adds the smoothing steps before and after the cycle.
       */
      void
      finish_cycle(Values &correction) const;

      MPI_Comm           communicator;
      Owned              active;
      std::vector<Owned> levels;

    private:
      struct Implementation;
      std::unique_ptr<Implementation> implementation;
    };
  } // namespace internal



  /**
   * The transfer for deal.II's Multigrid and PreconditionMG, in place of
   * MGTransferPrebuilt. Level matrices, interface matrices, smoothers and
   * MGConstrainedDoFs stay as they are:
   * @code
   * ncfe::MGTransfer<VectorType> transfer(mg_constrained_dofs);
   * transfer.build(dof_handler, system_matrix);
   * Multigrid<VectorType> mg(matrices, coarse, transfer, smoother, smoother);
   * PreconditionMG<dim, VectorType, ncfe::MGTransfer<VectorType>>
   *   preconditioner(dof_handler, mg, transfer);
   * @endcode
   *
   * The spaces are not nested. A fine DoF is its functional of the coarse
   * function, averaged over the coarse cells that hold it. The restriction is
   * the transpose.
   *
   * On a face with hanging nodes the fine DoFs are unknowns, but deal.II
   * smooths them on no level. This class gives them the prolongated coarse
   * function, and a damped Jacobi step with the system matrix before and after
   * the cycle. The preconditioner stays symmetric.
   *
   * Of two periodic faces, the system matrix may keep the DoFs of either.
   *
   * It serves systems and deal.II's elements too, on serial and distributed
   * meshes. @p VectorType has one block. All ranks must make each call.
   */
  template <typename VectorType>
  class MGTransfer : public MGTransferBase<VectorType>
  {
  public:
    /**
     * For levels without boundary values.
     */
    MGTransfer() = default;

    explicit MGTransfer(const MGConstrainedDoFs &level_constraints)
    {
      initialize_constraints(level_constraints);
    }

    void
    initialize_constraints(const MGConstrainedDoFs &constraints)
    {
      level_constraints = &constraints;
    }

    /**
     * @p system_matrix must be assembled, and outlive this object. The cells of
     * all levels follow @p mapping.
     */
    template <int dim, typename MatrixType>
    void
    build(const Mapping<dim>    &mapping,
          const DoFHandler<dim> &dof_handler,
          const MatrixType      &system_matrix)
    {
      auto fresh = start_anew(mapping, dof_handler);
      AssertThrow(system_matrix.m() == dof_handler.n_dofs(),
                  ExcMessage("The system matrix needs one row for each DoF of "
                             "the DoFHandler."));
      if (const auto &owned = fresh->active; fresh->needs_matrix())
        {
          const auto work = std::make_shared<std::array<VectorType, 2>>();
          for (VectorType &vector : *work)
            reinit(vector, owned, fresh->communicator);
          fresh->set_matrix(
            [&system_matrix, &owned, work](const Values &values) {
              auto &[in, out] = *work;
              in              = 0;
              add(values, owned, in);
              system_matrix.vmult(out, in);
              return read(out, owned);
            },
            [&](const auto dof) { return system_matrix.diag_element(dof); });
        }
      maps = std::move(fresh);
    }

    /**
     * The same for straight cells.
     */
    template <int dim, typename MatrixType>
    void
    build(const DoFHandler<dim> &dof_handler, const MatrixType &system_matrix)
    {
      build(internal::linear_mapping<dim>(), dof_handler, system_matrix);
    }

    /**
     * For straight cells without hanging nodes or periodicity, where no matrix
     * is needed.
     */
    template <int dim>
    void
    build(const DoFHandler<dim> &dof_handler)
    {
      auto fresh = start_anew(internal::linear_mapping<dim>(), dof_handler);
      AssertThrow(!fresh->needs_matrix(),
                  ExcMessage("With hanging nodes or periodicity, MGTransfer "
                             "needs the matrix of the active cells. Call "
                             "build(dof_handler, system_matrix)."));
      maps = std::move(fresh);
    }

    void
    prolongate(const unsigned int to_level,
               VectorType        &fine,
               const VectorType  &coarse) const override
    {
      fine = 0;
      prolongate_and_add(to_level, fine, coarse);
    }

    void
    prolongate_and_add(const unsigned int to_level,
                       VectorType        &fine,
                       const VectorType  &coarse) const override
    {
      const auto &levels = built().levels;
      add(maps->prolongate(to_level, read(coarse, levels.at(to_level - 1))),
          levels.at(to_level),
          fine);
    }

    void
    restrict_and_add(const unsigned int from_level,
                     VectorType        &coarse,
                     const VectorType  &fine) const override
    {
      const auto &levels = built().levels;
      add(maps->restrict_from(from_level, read(fine, levels.at(from_level))),
          levels.at(from_level - 1),
          coarse);
    }

    /**
     * Distributes a residual to the levels, and keeps it for copy_from_mg().
     */
    template <int dim, typename InVector>
    void
    copy_to_mg(const DoFHandler<dim> &,
               MGLevelObject<VectorType> &on_levels,
               const InVector            &residual) const
    {
      const Values &values =
        built().start_cycle(read(residual, built().active));
      for (auto l = on_levels.min_level(); l <= on_levels.max_level(); ++l)
        {
          const Owned &owned = maps->levels.at(l);
          if (on_levels[l].size() == owned.set.size())
            on_levels[l] = 0;
          else
            reinit(on_levels[l], owned, maps->communicator);
          add(maps->to_level(l, values), owned, on_levels[l]);
        }
    }

    /**
     * Collects the correction for the residual of the last copy_to_mg().
     */
    template <int dim, typename OutVector>
    void
    copy_from_mg(const DoFHandler<dim>           &dof_handler,
                 OutVector                       &correction,
                 const MGLevelObject<VectorType> &on_levels) const
    {
      correction = 0;
      copy_from_mg_add(dof_handler, correction, on_levels);
    }

    template <int dim, typename OutVector>
    void
    copy_from_mg_add(const DoFHandler<dim> &,
                     OutVector                       &correction,
                     const MGLevelObject<VectorType> &on_levels) const
    {
      Values values(built().active.list.size());
      for (auto l = on_levels.min_level(); l <= on_levels.max_level(); ++l)
        maps->add_from_level(l, read(on_levels[l], maps->levels.at(l)), values);
      maps->finish_cycle(values);
      add(values, maps->active, correction);
    }

  private:
    using Number = typename VectorType::value_type;
    using Values = internal::LevelMaps::Values;
    using Owned  = internal::LevelMaps::Owned;

    template <int dim>
    std::unique_ptr<internal::LevelMaps>
    start_anew(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler)
    {
      maps.reset();
      return std::make_unique<internal::LevelMaps>(mapping,
                                                   dof_handler,
                                                   level_constraints);
    }

    internal::LevelMaps &
    built() const
    {
      AssertThrow(maps, ExcMessage("Call MGTransfer::build() first."));
      return *maps;
    }

    static void
    reinit(VectorType                      &vector,
           const Owned                     &owned,
           [[maybe_unused]] const MPI_Comm &communicator)
    {
      if constexpr (std::is_same_v<VectorType, Vector<Number>>)
        vector.reinit(owned.set.size());
      else
        vector.reinit(owned.set, communicator);
    }

    template <typename AnyVector>
    static void
    require_size(const AnyVector &vector, const Owned &owned)
    {
      AssertThrow(vector.size() == owned.set.size(),
                  ExcMessage("The vector does not have the size for which "
                             "MGTransfer was built. Call build() again."));
    }

    template <typename AnyVector>
    static Values
    read(const AnyVector &vector, const Owned &owned)
    {
      require_size(vector, owned);
      Values values(owned.list.size());
      vector.extract_subvector_to(owned.list.data(),
                                  owned.list.data() + owned.list.size(),
                                  values.data());
      return values;
    }

    template <typename AnyVector>
    static void
    add(const Values &values, const Owned &owned, AnyVector &vector)
    {
      require_size(vector, owned);
      vector.add(owned.list,
                 std::vector<typename AnyVector::value_type>(values.begin(),
                                                             values.end()));
      vector.compress(VectorOperation::add);
    }

    internal::Observer<const MGConstrainedDoFs> level_constraints;
    std::unique_ptr<internal::LevelMaps>        maps;
  };
} // namespace ncfe

#endif
