#include <ncfe/base/collective.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/forms/hinge_penalty.h>
#include <ncfe/grid/inner_faces.h>

#include "penalties.h"

namespace ncfe::apps
{
  namespace
  {
    const std::string penalty_path = "Discretization/Jump penalty";
  }



  template <int dim>
  void
  Penalty<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare(
      penalty_path,
      "auto",
      "For the nonconforming elements of lowest order. 'auto' is the hinge "
      "penalty. A number is the factor of 2 mu / h on the whole jump across a "
      "face, and makes Element = auto mean FE_RotatedQ1.");
  }



  template <int dim>
  Penalty<dim>::Penalty(const Parameters          &parameters,
                        const ElasticProblem<dim> &problem,
                        const FiniteElement<dim>  &fe)
    : problem(problem)
    , fe(fe)
    , is_needed(!has_korn_inequality(fe.base_element(0)))
  {
    if (parameters.has_default_value(penalty_path))
      return;
    parameters.require(
      Patterns::Double(0).match(parameters.get(penalty_path)),
      penalty_path,
      "write auto, or a number from 0 up with a decimal point.");
    jump_factor = parameters.get_double(penalty_path);
  }



  template <int dim>
  void
  Penalty<dim>::add_to(WeakForm<dim> &form, const Supports<dim> &supports) const
  {
    if (!is_needed || jump_factor == 0.)
      return;
    if (jump_factor)
      return add_jump_penalty(form, supports);
    add_hinge_penalty(
      form,
      FEValuesExtractors::Vector(0),
      [this](const Site<dim> &s) {
        const auto law = problem.law_at(s.material_id, s.point);
        return LameParameters{law.lambda.value, law.a.value};
      },
      supports,
      problem.model.is_axisymmetric);
  }



  template <int dim>
  void
  Penalty<dim>::add_jump_penalty(WeakForm<dim>       &form,
                                 const Supports<dim> &supports) const
  {
    using namespace Operators;
    const auto penalty = [this,
                          gamma = jump_factor.value()](const Site<dim> &s) {
      const auto mu = [this](const auto &cell) {
        return problem.law_at(cell->material_id(), cell->center()).a.value;
      };
      return 2 * gamma * std::min(mu(s.cell), mu(s.neighbor)) / s.h *
             problem.model.weight(s.point);
    };
    const auto whole = jump(value(FEValuesExtractors::Vector(0)));
    form.interior_faces().add(whole, penalty, whole);

    // A support inside the body holds each side in full.
    const auto of_side = [=](const Site<dim> &s) {
      return penalty(s) / share_of_cell(s.cell->face(s.face_no));
    };
    for (unsigned int c = 0; c < dim; ++c)
      {
        std::set<types::boundary_id> ids;
        for (const auto &[id, prescription] : supports.prescribed)
          if (prescription.components[c])
            ids.insert(id);
        const auto trace = jump(value(FEValuesExtractors::Scalar(c)));
        form.boundary(ids).add(trace, of_side, trace);
        form.boundary(ids).add_load(
          trace, [this, of_side, c](const Site<dim> &s) {
            return of_side(s) *
                   problem.conditions.at(s.boundary_id).value_at(s.point)[c];
          });
      }
  }



  template <int dim>
  void
  Penalty<dim>::warn_of_locking(const Triangulation<dim> &tria,
                                const Slenderness        &slenderness,
                                Report                   &report) const
  {
    const std::string name     = fe.base_element(0).get_name(),
                      use_auto = " Set Discretization/Element = auto";
    const bool bends = slenderness.length > 10 * slenderness.thickness,
               is_coarse_for_bending =
                 bends && (slenderness.aspect_ratio > 3 ||
                           slenderness.share_of_single_layers > 0.1);

    if (is_needed && jump_factor == 0.)
      report.warn(name +
                  " lacks Korn's inequality, and may not converge "
                  "without " +
                  penalty_path + ".");
    else if (is_needed && jump_factor && is_coarse_for_bending)
      report.warn(
        "With a number for " + penalty_path + ", " + name +
        " locks in thin cells, and is too soft in one layer of cells. "
        "Write auto.");
    else if (is_needed && slenderness.share_of_leaning_layers > 0.1)
      report.warn(name +
                  " locks in bending on this mesh, which has layers of "
                  "thin cells with leaning ends." +
                  use_auto + ", or use shorter cells.");
    else if (!is_needed && is_coarse_for_bending &&
             element_traits(fe).complete_degree == 1)
      report.warn(name +
                  " locks in bending on a mesh of so thin cells or so "
                  "few layers." +
                  use_auto + ".");

    if (is_needed && bends)
      report.print("  Note:     this element misses the part of the bending "
                   "stress that varies across a cell.");

    if (fe.n_components() > dim)
      return;
    int is_rubber = false;
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            const auto law =
              problem.law_at(cell->material_id(), cell->center());
            is_rubber |= int(law.lambda.value > 50 * law.a.value);
          }
    });
    if (Utilities::MPI::max(is_rubber, MPI_COMM_WORLD))
      report.warn(name +
                  " has no pressure, and locks in a nearly "
                  "incompressible material." +
                  use_auto + ".");
  }



  template class Penalty<2>;
  template class Penalty<3>;
} // namespace ncfe::apps
