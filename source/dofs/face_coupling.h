#ifndef ncfe_source_dofs_face_coupling_h
#define ncfe_source_dofs_face_coupling_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/fe/components.h>

#include "constraint_writer.h"
#include "face_polynomial.h"

namespace ncfe::internal
{
  /**
   * Whether FaceCoupling has work to do for a component of @p mask.
   */
  template <int dim>
  bool
  needs_face_coupling(const hp::FECollection<dim> &collection,
                      const ComponentMask         &mask = ComponentMask())
  {
    for (unsigned int index = 0; index < collection.size(); ++index)
      for (const Leaf<dim> &leaf : leaves_of(collection[index]))
        if (mask[leaf.first_component] &&
            coupling_of(*leaf.element) == Coupling::mortar)
          return true;
    return false;
  }



  /**
   * Writes the constraints that tie two sides of an interface together, for the
   * leaves whose coupling is Coupling::mortar.
   */
  template <int dim>
  class FaceCoupling
  {
  public:
    using Face = typename DoFHandler<dim>::face_iterator;

    /**
     * An active face, as the cell on one side sees it.
     */
    struct Side
    {
      Face         face;
      unsigned int fe_index;
    };

    /**
     * How the two sides are matched. The default is that of a hanging face.
     */
    struct Match
    {
      /// Which vertex of the second side each vertex of the first meets.
      std::array<unsigned int, 4> vertices = {{0, 1, 2, 3}};

      /// The components on the first side from those on the second, and
      /// back. Empty matrices leave them as they are.
      FullMatrix<double> from_second, from_first;
    };

    FaceCoupling(const DoFHandler<dim>     &dof_handler,
                 const ComponentMask       &mask,
                 AffineConstraints<double> &constraints);


    /**
     * Sets the DoFs of @p coarse to the projection of those of @p fine, and
     * identifies the DoFs at common vertices. The fine sides are @p other or
     * its active descendants.
     */
    void
    couple(const Side              &coarse,
           const Face              &other,
           const std::vector<Side> &fine,
           const Match             &match = Match());

    /**
     * The active descendants of a face that have a cell on one side only. Empty
     * if one of them belongs to an artificial cell.
     */
    const std::vector<Side> &
    active_parts(const Face &face);

    /// Whether edges take their parameter from their manifold.
    bool follows_manifolds = false;

  private:
    struct Part
    {
      const FiniteElement<dim> *element;
      unsigned int              component;
      /// Set for a mortar element.
      std::optional<FacePolynomial> polynomial;

      /// The vertices' DoFs, then those of the face itself.
      std::vector<unsigned int> face_dofs;
    };

    using DoFs  = std::vector<types::global_dof_index>;
    using Terms = ConstraintWriter::Terms;

    bool
    collect_parts(const Face &face);

    const Part &
    part_at(const unsigned int component, const Side &side) const;

    const Part *
    partner_of(const Part &part, const Side &side) const;

    /**
     * Adds to @p terms what stands for face DoF @p index of @p part on another
     * side, whose DoFs are @p dofs: the components that @p mixture names.
     */
    void
    add_terms(const Part               &part,
              const FullMatrix<double> &mixture,
              const Side               &side,
              const DoFs               &dofs,
              const unsigned int        index,
              const double              weight,
              Terms                    &terms) const;

    void
    read_dofs(const Side &side, DoFs &dofs) const;

    void
    zero_where_dominated(const Side &side, const Side &neighbor);

    /**
     * The measure of each of the parts of a face, as its DoFs take it.
     */
    const std::vector<double> &
    measures_of(const std::vector<Side> &fine);

    void
    project(const Part              &part,
            const std::vector<Side> &fine,
            const Match             &match);

    void
    tie_bricks(const Side              &coarse,
               const Part              &part,
               const Face              &other,
               const std::vector<Side> &fine,
               const Match             &match);

    void
    identify_vertices(const Side              &coarse,
                      const Part              &part,
                      const Face              &other,
                      const std::vector<Side> &fine,
                      const Match             &match);

    const DoFHandler<dim> &dof_handler;
    ConstraintWriter       writer;

    /// Indexed by the element in the collection.
    std::vector<std::vector<Part>> parts;

    std::vector<Side>   sides;
    DoFs                coarse_dofs, fine_dofs;
    FullMatrix<double>  weights;
    std::vector<double> measures;
    std::vector<Terms>  lines;
  };
} // namespace ncfe::internal

#endif
