#ifndef ncfe_elliptic_flux_output_h
#define ncfe_elliptic_flux_output_h

#include <ncfe/numerics/reactions.h>

#include "../common/output/inner_points.h"
#include "../common/output/probes.h"
#include "problem.h"

namespace ncfe::apps
{
  /**
   * The flux $-\kappa\nabla u$.
   */
  template <int dim>
  class FluxOutput : public DerivedFields<dim>
  {
  public:
    explicit FluxOutput(const Problem<dim> &problem)
      : problem(problem)
    {}

    void
    evaluate_scalar_field(const DataPostprocessorInputs::Scalar<dim> &input,
                          std::vector<Vector<double>> &output) const override
    {
      const auto cell = input.template get_cell<dim>();
      for (unsigned int q = 0; q < output.size(); ++q)
        {
          const Tensor<1, dim> &gradient = input.solution_gradients[q];
          const Tensor<1, dim>  flux =
            -diffusion_at(cell, input.evaluation_points[q]) * gradient;
          std::copy_n(&flux[0], dim, output[q].begin());
          has_met_flat_place |= gradient.norm() * cell->diameter() <
                                1e-13 * std::abs(input.solution_values[q]);
        }
    }

    /**
     * It refers to @p solution.
     */
    TractionFunction<dim>
    inflow_of(const GlobalVector &solution) const
    {
      return [this, &solution](const FEFaceValues<dim> &face) {
        std::vector<Tensor<1, dim>> fields(face.n_quadrature_points);
        face.get_function_gradients(solution, fields);
        for (unsigned int q = 0; q < fields.size(); ++q)
          {
            const Point<dim> &x = face.quadrature_point(q);
            fields[q]           = Point<dim>::unit_vector(0) *
                        (problem.model.weight(x) * face.normal_vector(q) *
                         diffusion_at(face.get_cell(), x) * fields[q]);
          }
        return fields;
      };
    }

    std::vector<std::string>
    get_names() const override
    {
      return component_names<dim>("flux");
    }

    UpdateFlags
    get_needed_update_flags() const override
    {
      return update_values | update_gradients | update_quadrature_points;
    }

    /// Whether a gradient so far was below the rounding errors of the solution.
    mutable bool has_met_flat_place = false;

  private:
    Tensor<2, dim>
    diffusion_at(const typename Triangulation<dim>::cell_iterator &cell,
                 const Point<dim>                                 &point) const
    {
      return problem.material_of(cell->material_id())
        .diffusion_at(inner_point<dim>(cell, point));
    }

    const Problem<dim> &problem;
  };
} // namespace ncfe::apps

#endif
