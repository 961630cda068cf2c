#ifndef ncfe_plate_plate_problem_h
#define ncfe_plate_plate_problem_h

#include <ncfe/grid/supports.h>
#include <ncfe/numerics/plate_error_estimator.h>

#include "../common/formula/formula.h"
#include "../common/input/boundary_sections.h"
#include "../common/input/point_list.h"

namespace ncfe::apps
{
  /**
   * The data of a Kirchhoff plate, $\nabla\cdot\nabla\cdot\sigma = f$ with
   * $\sigma$ from plate_stress(). Data that the input leaves out follow from
   * the exact solution, or are zero without one.
   */
  class PlateProblem
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    PlateProblem(const Parameters                   &parameters,
                 const std::vector<BoundarySection> &sections);

    Coefficient<2>
    rigidity() const;

    double
    rigidity_at(const Point<2> &point) const;

    /**
     * The mass per area.
     */
    Coefficient<2>
    mass() const;

    double
    mass_at(const Point<2> &point) const;

    Coefficient<2>
    source() const;

    enum class Support
    {
      clamped,
      simple,
      free,
      symmetry,
      periodic
    };

    struct Edge
    {
      Support                   support;
      FormulaFunction<2>        deflection;
      std::optional<Formula<2>> moment, force;
    };

    /**
     * A load on an edge does the work `force * v + couple * grad v`.
     */
    struct EdgeLoad
    {
      double       force = 0;
      Tensor<1, 2> couple;
    };

    EdgeLoad
    edge_load(const Site<2> &site) const;

    /**
     * Those of the edges that are neither clamped nor periodic.
     */
    std::set<types::boundary_id>
    ids_with_loads() const;

    /**
     * Adds the deflections and slopes of the supports. Returns the DoFs of the
     * point supports.
     */
    std::vector<types::global_dof_index>
    constrain(const DoFHandler<2>       &dof_handler,
              AffineConstraints<double> &constraints) const;

    /**
     * The edges that hold the deflection.
     */
    Supports<2>
    held_edges() const;

    /**
     * It needs each point support on the coarse mesh, and a rigidity without
     * large jumps. @p contrast is the stiffness_contrast().
     */
    bool
    suits_multigrid(const Triangulation<2> &tria, const double contrast) const;

    /**
     * Throws if the supports leave a rigid motion free.
     */
    void
    require_support(const Triangulation<2> &tria) const;

    /**
     * A negative number of about the size of the lowest eigenvalue of a beam
     * across the whole plate.
     */
    double
    below_spectrum(const Triangulation<2> &tria) const;

    PlateErrorEstimator
    make_estimator(const DoFHandler<2> &dof_handler) const;

    std::map<types::boundary_id, Edge> edges;

    const std::optional<Formula<2>> exact_solution;
    const PointList<2>              point_loads, point_supports;
    const double                    poisson_ratio;

    /// If positive, that many are sought in place of a deflection.
    const unsigned int n_eigenvalues;

  private:
    void
    read_edges(const Parameters &parameters, const BoundarySection &section);

    using Stress = std::array<std::array<Jet<2>, 2>, 2>;

    Stress
    exact_stress(const Point<2> &point) const;

    const std::optional<Formula<2>> young_modulus, given_source;
    const Formula<2>                thickness, density;
  };
} // namespace ncfe::apps

#endif
