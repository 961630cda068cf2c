#ifndef ncfe_solvers_floating_parts_h
#define ncfe_solvers_floating_parts_h

#include <ncfe/base/config.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/dofs/dof_handler.h>
#  include <deal.II/fe/mapping.h>
#  include <deal.II/lac/affine_constraints.h>
#  include <deal.II/lac/trilinos_sparse_matrix.h>
#  include <deal.II/lac/trilinos_vector.h>

#  include <ncfe/dofs/null_vectors.h>
#  include <ncfe/grid/mesh_parts.h>

namespace ncfe
{
  /**
   * A connected part of the domain on which nothing fixes the solution's
   * constant, as in a pure Neumann problem. It may be that of one component,
   * such as the pressure of an enclosed flow.
   * @code
   * for (const auto &part : parts)
   *   {
   *     part.remove_net_source(rhs);
   *     part.pin(matrix, matrix.linfty_norm());
   *   }
   * @endcode
   * It describes the mesh and the DoFs as find() saw them. All ranks must make
   * each call.
   */
  template <int dim>
  class FloatingPart
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /**
     * The parts in which @p anchors holds for no cell. @p constraints must pin
     * @p null_vectors. @p mapping must outlive the parts.
     */
    static std::vector<FloatingPart>
    find(const Mapping<dim>                       &mapping,
         const DoFHandler<dim>                    &dof_handler,
         const AffineConstraints<double>          &constraints,
         const NullVectors                        &null_vectors,
         const std::function<bool(const Cell &)>  &anchors,
         const unsigned int                        component = 0,
         const typename MeshParts<dim>::Separates &separates = {});

    /**
     * The same for default_mapping().
     */
    static std::vector<FloatingPart>
    find(const DoFHandler<dim>                    &dof_handler,
         const AffineConstraints<double>          &constraints,
         const NullVectors                        &null_vectors,
         const std::function<bool(const Cell &)>  &anchors,
         const unsigned int                        component = 0,
         const typename MeshParts<dim>::Separates &separates = {});

    /**
     * Lets means and even sources have this weight, such as the circumference()
     * of a body of revolution. @p constraints are those of find().
     */
    void
    set_weight(const std::function<double(const Point<dim> &)> &function,
               const AffineConstraints<double>                 &constraints);

    /**
     * The sum of a right-hand side over the part: the net source, which must
     * vanish for a solution to exist.
     */
    double
    net_source(const TrilinosWrappers::MPI::Vector &rhs) const
    {
      return constant * rhs;
    }

    /**
     * The same for absolute values.
     */
    double
    gross_source(const TrilinosWrappers::MPI::Vector &rhs) const;

    /**
     * Takes it out evenly.
     */
    void
    remove_net_source(TrilinosWrappers::MPI::Vector &rhs) const;

    /**
     * Adds @p entry to the diagonal in one place. Without a net source, that
     * makes the matrix regular, and changes the solution by a constant.
     */
    void
    pin(TrilinosWrappers::SparseMatrix &matrix, const double entry) const;

    /**
     * Adds the constant that gives @p solution the same mean as @p function.
     * Constrained entries are left alone.
     */
    void
    match_mean(const std::function<double(const Point<dim> &)> &function,
               TrilinosWrappers::MPI::Vector                   &solution) const;

  private:
    FloatingPart(const Mapping<dim>                  &mapping,
                 const DoFHandler<dim>               &dof_handler,
                 const AffineConstraints<double>     &constraints,
                 const TrilinosWrappers::MPI::Vector &one,
                 const unsigned int                   component,
                 std::vector<Cell>                    cells);

    const Mapping<dim> *mapping;
    MPI_Comm            communicator;
    std::vector<Cell>   owned_cells;
    unsigned int        component;

    std::function<double(const Point<dim> &)> weight;

    /// The unconstrained DoFs of the function one.
    TrilinosWrappers::MPI::Vector constant;

    /// The integrals of the shape functions.
    TrilinosWrappers::MPI::Vector weights;

    types::global_dof_index first_dof;
  };
} // namespace ncfe

#endif

#endif
