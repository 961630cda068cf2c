#ifndef ncfe_common_mode_shape_h
#define ncfe_common_mode_shape_h

#include <ncfe/base/config.h>

#include <deal.II/numerics/data_postprocessor.h>

namespace ncfe::apps
{
  /**
   * The displacement of a solid's mode, without its pressure.
   */
  template <int dim>
  class ModeShape : public DataPostprocessorVector<dim>
  {
  public:
    explicit ModeShape(const std::string &name)
      : DataPostprocessorVector<dim>(name, update_values)
    {}

    void
    evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &input,
                          std::vector<Vector<double>> &output) const override
    {
      for (unsigned int q = 0; q < output.size(); ++q)
        std::copy_n(input.solution_values[q].begin(), dim, output[q].begin());
    }
  };
} // namespace ncfe::apps

#endif
