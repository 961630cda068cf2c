#ifndef ncfe_common_face_pairs_h
#define ncfe_common_face_pairs_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

namespace ncfe::apps
{
  /**
   * Visits the interior and periodic faces of the owned cells, each once, and
   * from its finer side.
   */
  template <int dim>
  class FacePairs
  {
  public:
    using Cell = typename DoFHandler<dim>::cell_iterator;

    /**
     * Just one of the ranks that visit a face owns its first cell.
     */
    static void
    for_each(
      const DoFHandler<dim> &dof_handler,
      const std::function<
        void(const Cell &, unsigned int face_no, const Cell &neighbor)> &work);

    FacePairs(const FiniteElement<dim> &fe, const UpdateFlags flags);

    /**
     * Takes what for_each() gives.
     */
    void
    reinit(const Cell &cell, const unsigned int face_no, const Cell &neighbor);

    /**
     * The neighbor's values.
     */
    const FEFaceValuesBase<dim> &
    there() const
    {
      return *behind;
    }

    /**
     * The neighbor's number of a point of #here.
     */
    unsigned int
    partner(const unsigned int q) const
    {
      return partners[q];
    }

    /// It has weights and normals too.
    FEFaceValues<dim> here;

  private:
    bool
    match_points(const Tensor<1, dim> &shift, const double tolerance);

    FEFaceValues<dim>            on_face;
    FESubfaceValues<dim>         on_subface;
    const FEFaceValuesBase<dim> *behind = nullptr;
    std::vector<unsigned int>    partners;
  };
} // namespace ncfe::apps

#endif
