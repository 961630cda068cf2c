#include <ncfe/base/messages.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/inner_faces.h>

#include "../common/output/report.h"
#include "problem.h"

// Where nothing fixes the solution's constant, the data must be compatible.

namespace ncfe::apps
{
  template <int dim>
  std::vector<FloatingPart<dim>>
  Problem<dim>::find_floating_parts(
    const Discretization<dim>       &discretization,
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const NullVectors               &null_vectors) const
  {
    const FiniteElement<dim>       &fe      = dof_handler.get_fe();
    const Mapping<dim>             &mapping = discretization.mapping;
    FEValues<dim>                   in_cell(mapping,
                          fe,
                          default_quadrature(fe),
                          update_quadrature_points);
    FEFaceValues<dim>               on_face(mapping,
                              fe,
                              discretization.rule.face_rule(),
                              update_quadrature_points);
    std::set<const Material<dim> *> with_reaction;
    for (const Material<dim> &material : materials)
      if (!material.reaction().is_zero())
        with_reaction.insert(&material);

    auto parts = FloatingPart<dim>::find(
      mapping, dof_handler, constraints, null_vectors, [&](const auto &cell) {
        for (const auto &face : cell->face_iterators())
          if (has_boundary_id(face))
            {
              if (conditions.at(boundary_id_of(face)).type == "dirichlet")
                return true;
              on_face.reinit(cell, face);
              for (const Point<dim> &x : on_face.get_quadrature_points())
                if (model.weight(x) *
                      robin_coefficient(boundary_id_of(face), x) !=
                    0)
                  return true;
            }
        const Material<dim> &material = material_of(cell->material_id());
        if (!with_reaction.count(&material))
          return false;
        in_cell.reinit(cell);
        const auto &points = in_cell.get_quadrature_points();
        return std::any_of(points.begin(), points.end(), [&](const auto &x) {
          return material.reaction_at(x) != 0;
        });
      });
    if (model.is_axisymmetric)
      for (FloatingPart<dim> &part : parts)
        part.set_weight(circumference<dim>, constraints);
    return parts;
  }



  template <int dim>
  void
  check_compatibility(const std::vector<FloatingPart<dim>> &parts,
                      const GlobalVector                   &rhs,
                      const GlobalVector                   &fine_rhs,
                      Report                               &report)
  {
    for (const FloatingPart<dim> &part : parts)
      {
        const double net   = part.net_source(fine_rhs);
        const double gross = part.gross_source(fine_rhs);
        const double excess =
          std::abs(net) - 2 * std::abs(net - part.net_source(rhs));
        const std::string finding =
          "Under pure Neumann conditions the integrals of Problem/Source and "
          "of the boundary values must add up to zero, but they give " +
          describe(net) + ".";
        AssertThrow(excess <= 1e-2 * gross,
                    ExcMessage(finding + " Correct the data, or add a reaction "
                                         "or a dirichlet or robin boundary."));
        if (excess > 1e-6 * gross)
          report.warn(finding + " That much is taken out of the source.",
                      "compatibility");
      }
  }



#define NCFE_INSTANTIATE(dim)                                                  \
  template std::vector<FloatingPart<(dim)>> Problem<dim>::find_floating_parts( \
    const Discretization<dim> &,                                               \
    const DoFHandler<dim> &,                                                   \
    const AffineConstraints<double> &,                                         \
    const NullVectors &) const;                                                \
  template void check_compatibility(const std::vector<FloatingPart<(dim)>> &,  \
                                    const GlobalVector &,                      \
                                    const GlobalVector &,                      \
                                    Report &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::apps
