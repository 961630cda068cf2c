#ifndef ncfe_source_assembly_assembly_layout_h
#define ncfe_source_assembly_assembly_layout_h

#include <ncfe/dofs/stamp.h>

#include "integrator.h"

namespace ncfe::internal
{
  /**
   * The cells, faces and DoFs on which a form is integrated. It is rebuilt when
   * they change. All ranks must make each call.
   */
  template <int dim>
  class AssemblyLayout
  {
  public:
    AssemblyLayout(const DoFHandler<dim>           &dof_handler,
                   const AffineConstraints<double> &constraints);

    /**
     * Returns whether anything was rebuilt.
     */
    bool
    update(const WeakForm<dim> &form);

    void
    clear();

    /**
     * The form must have terms there.
     */
    Items<dim>
    items(const Domain domain) const;

    /**
     * Reads a function on this mesh, and fetches its ghost entries.
     */
    std::shared_ptr<const FieldValues>
    import(const std::shared_ptr<const FieldData<dim>> &field);

    /**
     * Of each slot that is not free, or nothing if all are zero.
     */
    std::vector<double>
    inhomogeneities() const;

    const Observer<const DoFHandler<dim>>           dof_handler;
    const Observer<const AffineConstraints<double>> constraints;

    std::shared_ptr<const CellLayout<dim>> cells;
    std::shared_ptr<const CellDoFs>        dofs;

    /// Whether the form needs FluxCorrections on this mesh.
    bool corrects_fluxes = false;

    /// The DoF of each local entry.
    std::vector<types::global_dof_index> global_dofs;

  private:
    /**
     * Tells new periodic faces and new ids of inner faces, for which deal.II
     * has no signal.
     */
    std::size_t
    count_special_faces() const;

    const AffineConstraints<double> &
    complete_constraints() const
    {
      return with_ghost_lines ? *with_ghost_lines : *constraints;
    }

    std::optional<FaceLayout<dim>> boundary, interior;
    std::size_t                    n_special_faces = 0;

    /// For interior faces on several ranks.
    std::optional<AffineConstraints<double>> with_ghost_lines;

    std::optional<Stamp>               stamp;
    bool                               mesh_has_changed = false;
    boost::signals2::scoped_connection mesh_listener;

    /**
     * Of a known field with another DoFHandler.
     */
    struct OtherDoFs
    {
      std::optional<Stamp>            stamp;
      std::shared_ptr<const CellDoFs> dofs;
    };

    std::map<std::weak_ptr<const FieldData<dim>>, OtherDoFs, std::owner_less<>>
      others;
  };
} // namespace ncfe::internal

#endif
