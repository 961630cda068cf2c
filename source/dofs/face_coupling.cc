#include <deal.II/fe/fe_nothing.h>

#include <ncfe/base/messages.h>

#include <numeric>

#include "face_coupling.h"

namespace ncfe::internal
{
  template <int dim>
  FaceCoupling<dim>::FaceCoupling(const DoFHandler<dim>     &dof_handler,
                                  const ComponentMask       &mask,
                                  AffineConstraints<double> &constraints)
    : dof_handler(dof_handler)
    , writer(constraints)
    , parts(dof_handler.get_fe_collection().size())
  {
    for (unsigned int index = 0; index < parts.size(); ++index)
      for (const Leaf<dim> &leaf : leaves_of(dof_handler.get_fe(index)))
        {
          const FiniteElement<dim> &fe = *leaf.element;
          Part part{&fe, leaf.first_component, {}, leaf.face_dofs};
          if (mask[leaf.first_component] && coupling_of(fe) == Coupling::mortar)
            part.polynomial.emplace(fe);
          parts[index].push_back(part);
        }
  }



  template <int dim>
  const std::vector<typename FaceCoupling<dim>::Side> &
  FaceCoupling<dim>::active_parts(const Face &face)
  {
    sides.clear();
    if (!collect_parts(face))
      sides.clear();
    return sides;
  }



  template <int dim>
  bool
  FaceCoupling<dim>::collect_parts(const Face &face)
  {
    for (unsigned int c = 0; c < face->n_children(); ++c)
      if (!collect_parts(face->child(c)))
        return false;
    if (face->has_children())
      return true;
    if (face->n_active_fe_indices() == 0)
      return false;

    sides.push_back({face, face->nth_active_fe_index(0)});
    read_dofs(sides.back(), fine_dofs);
    return std::count(fine_dofs.begin(),
                      fine_dofs.end(),
                      numbers::invalid_dof_index) == 0;
  }



  template <int dim>
  void
  FaceCoupling<dim>::read_dofs(const Side &side, DoFs &dofs) const
  {
    dofs.resize(dof_handler.get_fe(side.fe_index).n_dofs_per_face());
    if (!dofs.empty())
      side.face->get_dof_indices(dofs, side.fe_index);
  }



  template <int dim>
  const typename FaceCoupling<dim>::Part &
  FaceCoupling<dim>::part_at(const unsigned int component,
                             const Side        &side) const
  {
    const auto &candidates = parts[side.fe_index];
    return *std::find_if(candidates.rbegin(),
                         candidates.rend(),
                         [&](const Part &p) {
                           return p.component <= component;
                         });
  }



  /**
   * Null where the other side has no DoFs on faces in this component.
   */
  template <int dim>
  const typename FaceCoupling<dim>::Part *
  FaceCoupling<dim>::partner_of(const Part &part, const Side &side) const
  {
    const Part &other = part_at(part.component, side);
    if (other.face_dofs.empty())
      return nullptr;
    AssertThrow(
      other.element == part.element ||
        differ_in_order(*other.element, *part.element) ||
        functionals_on_face(*other.element) ==
          functionals_on_face(*part.element),
      ExcMessage(part.element->get_name() + " meets " +
                 other.element->get_name() + " at " +
                 describe(side.face->center()) +
                 ", but their DoFs on a face differ. Within one component, use "
                 "degrees of one family, elements with the same face DoFs, or "
                 "FE_Nothing."));
    return &other;
  }



  template <int dim>
  void
  FaceCoupling<dim>::add_terms(const Part               &part,
                               const FullMatrix<double> &mixture,
                               const Side               &side,
                               const DoFs               &dofs,
                               const unsigned int        index,
                               const double              weight,
                               Terms                    &terms) const
  {
    const auto add = [&](const unsigned int component, const double product) {
      if (std::abs(product) > 1e-13)
        terms.emplace_back(dofs[part_at(component, side).face_dofs[index]],
                           product);
    };
    if (mixture.empty())
      add(part.component, weight);
    for (unsigned int component = 0; component < mixture.n(); ++component)
      add(component, mixture(part.component, component) * weight);
  }



  template <int dim>
  void
  FaceCoupling<dim>::couple(const Side              &coarse,
                            const Face              &other,
                            const std::vector<Side> &fine,
                            const Match             &match)
  {
    if (fine.empty())
      return;
    for (const Side &side : fine)
      if (side.fe_index != coarse.fe_index)
        {
          zero_where_dominated(coarse, side);
          zero_where_dominated(side, coarse);

          // This throws for a neighbor that does not fit.
          for (const Part &part : parts[side.fe_index])
            if (part.polynomial)
              partner_of(part, coarse);
        }

    read_dofs(coarse, coarse_dofs);
    for (const Part &part : parts[coarse.fe_index])
      {
        if (!part.polynomial)
          continue;

        const std::size_t n_partners =
          std::count_if(fine.begin(), fine.end(), [&](const Side &side) {
            return partner_of(part, side);
          });
        if (n_partners == 0)
          continue;
        AssertThrow(n_partners == fine.size(),
                    ExcMessage(
                      "Behind the face at " + describe(coarse.face->center()) +
                      ", only some of the finer cells carry " +
                      part.element->get_name() +
                      ", and one mean cannot tie a part of a face. Refine the "
                      "coarse cell too, or give those cells one element."));

        if (fine.size() > 1 && is_brick(*part.element))
          tie_bricks(coarse, part, other, fine, match);
        else
          project(part, fine, match);
        if (part.element->n_dofs_per_vertex() > 0)
          identify_vertices(coarse, part, other, fine, match);
      }
  }



  template <int dim>
  const std::vector<double> &
  FaceCoupling<dim>::measures_of(const std::vector<Side> &fine)
  {
    measures.clear();
    for (const Side &side : fine)
      measures.push_back(side.face->measure());
    if constexpr (dim == 2)
      if (fine.size() == 2 &&
          fine[0].face->manifold_id() != numbers::flat_manifold_id)
        {
          const Point<2>     start = fine[0].face->vertex(0);
          const Tensor<1, 2> chord = fine[1].face->vertex(1) - start;
          if (follows_manifolds ||
              std::abs(cross_product_2d(chord) *
                       (fine[0].face->vertex(1) - start)) >
                1e-10 * chord.norm() * (chord.norm() + 1e-4 * start.norm()))
            measures[1] = measures[0];
        }
    return measures;
  }



  /**
   * Writes the constraints of a part's own DoFs among #coarse_dofs.
   */
  template <int dim>
  void
  FaceCoupling<dim>::project(const Part              &part,
                             const std::vector<Side> &fine,
                             const Match             &match)
  {
    const FacePolynomial &polynomial = *part.polynomial;
    const unsigned int    first = part.face_dofs.size() - polynomial.size();
    unsigned int          n     = polynomial.size();
    for (const Side &side : fine)
      n = std::min(n, partner_of(part, side)->polynomial->size());
    const std::vector<double> &sizes = measures_of(fine);
    const double measure = std::accumulate(sizes.begin(), sizes.end(), 0.);

    lines.resize(n);
    for (auto &line : lines)
      line.clear();

    // In 2D, the parts come in the direction of their edge.
    const double direction = dim == 2 && match.vertices[0] != 0 ? -1 : 1;
    double       start     = -direction;
    for (const Side &side : fine)
      {
        const double end =
          start + direction * 2 * sizes[&side - fine.data()] / measure;
        polynomial.weights_of_part(
          *partner_of(part, side)->polynomial, start, end, n, weights);
        start = end;

        read_dofs(side, fine_dofs);
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int j = 0; j < weights.n(); ++j)
            add_terms(part,
                      match.from_second,
                      side,
                      fine_dofs,
                      first + j,
                      weights(i, j),
                      lines[i]);
      }

    const auto own_dof = [&](const unsigned int i) {
      return coarse_dofs[part.face_dofs[first + i]];
    };
    if (n == polynomial.size())
      {
        for (unsigned int i = 0; i < n; ++i)
          if (fine.size() == 1)
            writer.tie(own_dof(i), lines[i]);
          else
            writer.set(own_dof(i), lines[i]);
        return;
      }

    // Next to a lower order, the higher moments stay free.
    polynomial.weights_of_part(polynomial, -1, 1, n, weights);
    for (unsigned int i = 0; i < n; ++i)
      {
        Terms moment;
        for (unsigned int j = 0; j < weights.n(); ++j)
          moment.emplace_back(own_dof(j), weights(i, j));
        writer.equate(moment, lines[i]);
      }
  }



  /**
   * The hanging vertices stay free. The means of the four children are those
   * with which both sides have the same moments with 1, s, t and st.
   */
  template <int dim>
  void
  FaceCoupling<dim>::tie_bricks(const Side              &coarse,
                                const Part              &part,
                                const Face              &other,
                                const std::vector<Side> &fine,
                                const Match             &match)
  {
    constexpr unsigned int mean = 4;
    AssertThrow(fine.size() == 4 && other->n_children() == 4,
                ExcMessage("The face at " + describe(coarse.face->center()) +
                           " does not meet exactly four finer ones, as " +
                           part.element->get_name() +
                           " needs. Refine isotropically, and call "
                           "add_periodicity() for periodic faces."));

    // Vertex c of child c is a corner, and vertex 3 - c the center.
    std::array<std::array<types::global_dof_index, 5>, 4> dofs{};
    for (unsigned int c = 0; c < 4; ++c)
      {
        read_dofs(fine[c], fine_dofs);
        for (unsigned int k = 0; k <= mean; ++k)
          dofs[c][k] = fine_dofs[partner_of(part, fine[c])->face_dofs[k]];
      }

    for (unsigned int c = 0; c < 4; ++c)
      {
        Terms terms;
        add_terms(part, match.from_first, coarse, coarse_dofs, mean, 1, terms);
        const auto add = [&](const unsigned int child,
                             const unsigned int vertex,
                             const double       weight) {
          terms.emplace_back(dofs[child][vertex], weight / 48);
        };
        add(c, c, 17);
        add(3 - c, 3 - c, -11);
        for (const unsigned int beside : {c ^ 1, c ^ 2})
          {
            add(beside, beside, -3);
            add(c, beside, -2);
            add(3 - c, beside, 2);
          }
        writer.set(dofs[c][mean], terms);
      }
  }



  template <int dim>
  void
  FaceCoupling<dim>::identify_vertices(const Side              &coarse,
                                       const Part              &part,
                                       const Face              &other,
                                       const std::vector<Side> &fine,
                                       const Match             &match)
  {
    for (const Side &side : fine)
      {
        read_dofs(side, fine_dofs);
        for (const unsigned int v : coarse.face->vertex_indices())
          for (const unsigned int w : side.face->vertex_indices())
            if (side.face->vertex_index(w) ==
                other->vertex_index(match.vertices[v]))
              {
                Terms terms;
                add_terms(
                  part, match.from_second, side, fine_dofs, w, 1, terms);
                writer.tie(coarse_dofs[part.face_dofs[v]], terms);
              }
      }
  }



  template <int dim>
  void
  FaceCoupling<dim>::zero_where_dominated(const Side &side,
                                          const Side &neighbor)
  {
    read_dofs(side, fine_dofs);
    for (const Part &other : parts[neighbor.fe_index])
      if (const auto *nothing =
            dynamic_cast<const FE_Nothing<dim> *>(other.element);
          nothing && nothing->is_dominating())
        for (const Part &part : parts[side.fe_index])
          if (part.polynomial && part.component >= other.component &&
              part.component < other.component + nothing->n_components())
            for (const unsigned int i : part.face_dofs)
              writer.set(fine_dofs[i], {});
  }



  template class FaceCoupling<2>;
  template class FaceCoupling<3>;
} // namespace ncfe::internal
