#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgp_nonparametric.h>
#include <deal.II/fe/mapping_q.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/quadrature_criss_cross.h>
#include <ncfe/grid/mapping_criss_cross.h>
#include <ncfe/grid/mesh_check.h>

#include <mutex>

namespace ncfe
{
  template <int dim>
  const Mapping<dim> &
  default_mapping([[maybe_unused]] const FiniteElement<dim> &fe)
  {
    if constexpr (dim == 2)
      if (internal::has_pieces(fe))
        {
          for (const auto &leaf : internal::leaves_of(fe))
            AssertThrow(
              leaf.nonconforming || leaf.element->degree == 0 ||
                dynamic_cast<const FE_DGPNonparametric<dim> *>(leaf.element),
              ExcMessage(
                "No mapping serves all of " + fe.get_name() +
                ": the piecewise element needs MappingCrissCross, under "
                "which " +
                leaf.element->get_name() +
                " loses the linear functions. Use FE_DGPNonparametric or an "
                "element of ncfe in its place."));
          static const MappingCrissCross<dim> criss_cross;
          return criss_cross;
        }
    return internal::linear_mapping<dim>();
  }



  template <int dim>
  const Mapping<dim> &
  default_mapping(const FiniteElement<dim> &fe, const unsigned int degree)
  {
    const Mapping<dim> &linear = default_mapping(fe);
    const unsigned int  highest =
      internal::is_criss_cross(linear) ? 2 : internal::Bend<dim>::max_degree;
    AssertThrow(degree >= 1 && degree <= highest,
                ExcMessage("For " + fe.get_name() +
                           ", choose a geometry of a degree from 1 to " +
                           std::to_string(highest) + "."));
    if (degree == 1)
      return linear;
    if constexpr (dim == 2)
      if (internal::is_criss_cross(linear))
        {
          static const MappingCrissCross<dim> isoparametric{MappingQ<dim>(2)};
          return isoparametric;
        }

    static std::mutex                            mutex;
    static std::map<unsigned int, MappingQ<dim>> mappings;
    const std::lock_guard<std::mutex>            lock(mutex);
    return mappings.try_emplace(degree, degree).first->second;
  }



  template <int dim>
  Quadrature<dim>
  default_quadrature(const FiniteElement<dim> &fe)
  {
    const auto *own = internal::as_nonconforming(fe);
    return own ? own->default_quadrature() :
                 default_quadrature(fe, 2 * fe.degree);
  }



  template <int dim>
  Quadrature<dim>
  default_quadrature([[maybe_unused]] const FiniteElement<dim> &fe,
                     const unsigned int                         degree)
  {
    if constexpr (dim == 2)
      if (internal::has_pieces(fe))
        return QCrissCross<dim>(std::max(2u, degree));
    return QGauss<dim>(degree / 2 + 1);
  }



  template <int dim>
  Quadrature<dim - 1>
  default_face_quadrature(const FiniteElement<dim> &fe)
  {
    const auto *own = internal::leaves_of(fe)[0].nonconforming;
    if (own && own->default_face_quadrature().size() <= own->degree)
      return own->default_face_quadrature();
    return QGauss<dim - 1>(std::max(3u, fe.degree + 1));
  }



  template <int dim>
  std::optional<CellQuadrature>
  default_cell_quadrature(const FiniteElement<dim> &fe)
  {
    const auto *own = internal::as_nonconforming(fe);
    return own ? own->default_cell_quadrature() : std::nullopt;
  }



  template <int dim>
  void
  check_mesh(const Mapping<dim>       &mapping,
             const Triangulation<dim> &tria,
             const FiniteElement<dim> &fe)
  {
    check_mesh(mapping, tria);
    internal::throw_on_all_ranks(internal::communicator_of(tria), [&]() {
      FEValues<dim> values(mapping, fe, QMidpoint<dim>(), update_values);
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          values.reinit(cell);
    });
  }



  template <int dim>
  void
  internal::check_integration([[maybe_unused]] const FiniteElement<dim> &fe,
                              [[maybe_unused]] const Mapping<dim>    &mapping,
                              [[maybe_unused]] const Quadrature<dim> &rule)
  {
    if constexpr (dim == 2)
      AssertThrow(
        !has_pieces(fe) || (is_criss_cross(mapping) && follows_diagonals(rule)),
        ExcMessage(
          fe.get_name() +
          " is a polynomial only between the diagonals of a cell, and does not "
          "converge with this " +
          (is_criss_cross(mapping) ? "rule" : "mapping") +
          ". Integrate with MappingCrissCross and QCrissCross of degree 2 or "
          "more, which ncfe::default_mapping(fe) and "
          "ncfe::default_quadrature(fe) return. For curved cells, use "
          "ncfe::default_mapping(fe, 2)."));
  }



  template <int dim>
  void
  internal::check_patch_test_rule(const FiniteElement<dim> &fe,
                                  const Quadrature<dim>    &rule)
  {
    double quartic = 0;
    for (unsigned int q = 0; q < rule.size(); ++q)
      quartic += rule.weight(q) * Utilities::fixed_power<4>(rule.point(q)[0]);
    for (const Leaf<dim> &leaf : leaves_of(fe))
      AssertThrow(!is_brick(*leaf.element) || std::abs(5 * quartic - 1) < 1e-12,
                  ExcMessage(leaf.element->get_name() +
                             " fails the patch test with this rule. Use one "
                             "of degree five, such as three Gauss points per "
                             "direction."));
  }



#define NCFE_INSTANTIATE(dim)                                                  \
  template const Mapping<dim> &default_mapping(const FiniteElement<dim> &);    \
  template const Mapping<dim> &default_mapping(const FiniteElement<dim> &,     \
                                               unsigned int);                  \
  template Quadrature<dim>     default_quadrature(const FiniteElement<dim> &); \
  template Quadrature<dim>     default_quadrature(const FiniteElement<dim> &,  \
                                                  const unsigned int);         \
  template Quadrature<(dim)-1> default_face_quadrature(                        \
    const FiniteElement<dim> &);                                               \
  template std::optional<CellQuadrature> default_cell_quadrature(              \
    const FiniteElement<dim> &);                                               \
  template void check_mesh(const Mapping<dim> &,                               \
                           const Triangulation<dim> &,                         \
                           const FiniteElement<dim> &);                        \
  template void internal::check_patch_test_rule(const FiniteElement<dim> &,    \
                                                const Quadrature<dim> &);      \
  template void internal::check_integration(const FiniteElement<dim> &,        \
                                            const Mapping<dim> &,              \
                                            const Quadrature<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
