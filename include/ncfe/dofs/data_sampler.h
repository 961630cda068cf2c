#ifndef ncfe_dofs_data_sampler_h
#define ncfe_dofs_data_sampler_h

#include <ncfe/base/config.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/vector.h>

#include <ncfe/fe/sampled_functionals.h>

#include <functional>

namespace ncfe::internal
{
  using DoFValueSink = std::function<void(types::global_dof_index, double)>;

  /**
   * Applies the DoF functionals of cells or faces to a function.
   *
   * It serves the components whose functionals are known, provided that deal.II
   * cannot serve them all, or that it `serves_all_known`. The others are left
   * to deal.II.
   */
  template <int dim>
  class DataSampler
  {
  public:
    DataSampler(const hp::MappingCollection<dim> &mappings,
                const DoFHandler<dim>            &dof_handler,
                const ComponentMask              &mask,
                const bool                        serves_all_known = false);

    /**
     * The selected components that this object does not serve.
     */
    const ComponentMask &
    remaining_components() const
    {
      return remaining;
    }

    static constexpr unsigned int whole_cell = 2 * dim;

    /**
     * Passes on the DoFs of a face, or with #whole_cell all DoFs.
     */
    void
    sample(const typename DoFHandler<dim>::active_cell_iterator &cell,
           const unsigned int                                    face_no,
           const Function<dim>                                  &function,
           const DoFValueSink                                   &sink);

  private:
    struct Part
    {
      const FiniteElement<dim> *element;
      unsigned int              component;
      std::vector<unsigned int> cell_dofs;
      SampledFunctionals<dim>   functionals;
    };

    void
    evaluate(const Function<dim> &function,
             const Part          &part,
             const bool           with_all_gradients);

    void
    require_gradients(const Function<dim>     &function,
                      const Part              &part,
                      const CellGeometry<dim> &geometry);

    ComponentMask                    remaining;
    std::vector<GeometryReader<dim>> geometries;

    /// Indexed by the element in the collection, and by the face.
    std::vector<std::array<std::vector<Part>, whole_cell + 1>> parts;

    std::vector<types::global_dof_index> dof_indices;
    std::vector<Point<dim>>              points;
    std::vector<double>                  values;
    std::vector<Tensor<1, dim>>          gradients;
  };
} // namespace ncfe::internal

#endif
