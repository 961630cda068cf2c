#ifndef ncfe_elasticity_stress_output_h
#define ncfe_elasticity_stress_output_h

#include <ncfe/numerics/reactions.h>

#include "../common/output/inner_points.h"
#include "../common/output/probes.h"
#include "elastic_problem.h"

namespace ncfe::apps
{
  /**
   * The components of the stress, and von Mises's equivalent. In a body of
   * revolution `zz` is the hoop stress.
   */
  template <int dim>
  class StressOutput : public DerivedFields<dim>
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
      for (unsigned int q = 0; q < output.size(); ++q)
        {
          const auto sigma = stress(input.template get_cell<dim>(),
                                    input.evaluation_points[q],
                                    input.solution_values[q],
                                    input.solution_gradients[q]);
          for (unsigned int c = 0; c < n_components; ++c)
            output[q][c] = sigma.access_raw_entry(c);
          complete(output[q]);
        }
    }

    void
    complete(Vector<double> &fields) const override
    {
      SymmetricTensor<2, 3> sigma;
      for (unsigned int c = 0; c < n_components; ++c)
        sigma.access_raw_entry(c) = fields[c];
      fields[n_components] = std::sqrt(1.5) * deviator(sigma).norm();
    }

    /**
     * It refers to @p solution.
     */
    TractionFunction<dim>
    traction_of(const GlobalVector &solution) const
    {
      return [this, &solution](const FEFaceValues<dim> &face) {
        const unsigned int          n = face.n_quadrature_points;
        std::vector<Vector<double>> values(n,
                                           Vector<double>(fe.n_components()));
        std::vector                 gradients(n,
                              std::vector<Tensor<1, dim>>(fe.n_components()));
        face.get_function_values(solution, values);
        face.get_function_gradients(solution, gradients);

        std::vector<Tensor<1, dim>> tractions(n);
        for (unsigned int q = 0; q < n; ++q)
          {
            const Point<dim> &x = face.quadrature_point(q);
            const auto        sigma =
              stress(face.get_cell(), x, values[q], gradients[q]);
            for (unsigned int i = 0; i < dim; ++i)
              for (unsigned int j = 0; j < dim; ++j)
                tractions[q][i] += problem.model.weight(x) * sigma[i][j] *
                                   face.normal_vector(q)[j];
          }
        return tractions;
      };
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

    SymmetricTensor<2, 3>
    stress(const typename Triangulation<dim>::cell_iterator &cell,
           const Point<dim>                                 &point,
           const Vector<double>                             &values,
           const std::vector<Tensor<1, dim>>                &gradients) const
    {
      FieldJets<dim> field;
      for (unsigned int c = 0; c < dim; ++c)
        field.set_component(c, values[c], gradients[c], {});
      if (fe.n_components() > dim)
        field.pressure = values[dim];
      if (problem.model.is_axisymmetric)
        field.revolve(radius_in<dim>(cell, point));

      Site<dim> site;
      site.material_id              = cell->material_id();
      site.point                    = inner_point<dim>(cell, point);
      const auto           law      = problem.discrete_law(site, fe);
      const Tensor<2, dim> in_plane = field.stress(law);

      SymmetricTensor<2, 3> sigma;
      if (!problem.model.is_plane_stress)
        sigma[2][2] = field.transverse_stress(law);
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = i; j < dim; ++j)
          sigma[i][j] = in_plane[i][j];
      return sigma;
    }

    const ElasticProblem<dim> &problem;
    const FiniteElement<dim>  &fe;
  };
} // namespace ncfe::apps

#endif
