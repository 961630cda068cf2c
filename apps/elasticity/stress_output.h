#ifndef ncfe_elasticity_stress_output_h
#define ncfe_elasticity_stress_output_h

#include "../common/output/inner_points.h"
#include "elastic_problem.h"

namespace ncfe::apps
{
  /**
   * The components of the stress, and von Mises's equivalent.
   */
  template <int dim>
  class StressOutput : public DataPostprocessor<dim>
  {
  public:
    StressOutput(const ElasticProblem<dim> &problem,
                 const FiniteElement<dim>  &fe)
      : problem(problem)
      , fe(fe)
    {}

    void
    evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &input,
                          std::vector<Vector<double>> &output) const override
    {
      const auto points = inner_points(input);
      Site<dim>  site;
      site.material_id = input.template get_cell<dim>()->material_id();
      for (unsigned int q = 0; q < points.size(); ++q)
        {
          FieldJets<dim> field;
          for (unsigned int c = 0; c < dim; ++c)
            field.set_component(c, 0, input.solution_gradients[q][c], {});
          if (fe.n_components() > dim)
            field.pressure = input.solution_values[q][dim];
          site.point                    = points[q];
          const auto           law      = problem.discrete_law(site, fe);
          const Tensor<2, dim> in_plane = field.stress(law);

          SymmetricTensor<2, 3> sigma;
          if (!problem.is_plane_stress)
            sigma[2][2] =
              law.lambda.value * field.divergence() - field.pressure.value;
          for (unsigned int i = 0; i < dim; ++i)
            for (unsigned int j = i; j < dim; ++j)
              sigma[i][j] = in_plane[i][j];

          for (unsigned int c = 0; c < n_components; ++c)
            output[q][c] = sigma.access_raw_entry(c);
          output[q][n_components] = std::sqrt(1.5) * deviator(sigma).norm();
        }
    }

    std::vector<std::string>
    get_names() const override
    {
      std::vector<std::string> names = {"stress_xx",
                                        "stress_yy",
                                        "stress_zz",
                                        "stress_xy",
                                        "stress_xz",
                                        "stress_yz"};
      names.resize(n_components);
      names.emplace_back("von_mises");
      return names;
    }

    UpdateFlags
    get_needed_update_flags() const override
    {
      return update_values | update_gradients | update_quadrature_points;
    }

  private:
    static constexpr unsigned int n_components = 2 * dim;

    const ElasticProblem<dim> &problem;
    const FiniteElement<dim>  &fe;
  };
} // namespace ncfe::apps

#endif
