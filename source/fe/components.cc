#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_rannacher_turek.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/fe/components.h>

#include <numeric>

namespace ncfe::internal
{
  template <int dim>
  std::vector<Leaf<dim>>
  leaves_of(const FiniteElement<dim> &fe)
  {
    if (!dynamic_cast<const FESystem<dim> *>(&fe))
      {
        Leaf<dim> leaf{&fe,
                       as_nonconforming(fe),
                       0,
                       std::vector<unsigned int>(fe.n_dofs_per_cell()),
                       std::vector<unsigned int>(fe.n_dofs_per_face())};
        std::iota(leaf.cell_dofs.begin(), leaf.cell_dofs.end(), 0);
        std::iota(leaf.face_dofs.begin(), leaf.face_dofs.end(), 0);
        return {leaf};
      }

    std::vector<Leaf<dim>> leaves;
    unsigned int           first_component = 0;
    for (unsigned int b = 0; b < fe.n_base_elements(); ++b)
      for (unsigned int copy = 0; copy < fe.element_multiplicity(b); ++copy)
        {
          const FiniteElement<dim> &base = fe.base_element(b);
          std::vector<unsigned int> cell_dofs(base.n_dofs_per_cell());
          std::vector<unsigned int> face_dofs(base.n_dofs_per_face());
          for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
            if (fe.system_to_base_index(i).first == std::pair(b, copy))
              cell_dofs[fe.system_to_base_index(i).second] = i;
          for (unsigned int i = 0; i < fe.n_dofs_per_face(); ++i)
            if (fe.face_system_to_base_index(i).first == std::pair(b, copy))
              face_dofs[fe.face_system_to_base_index(i).second] = i;

          for (Leaf<dim> leaf : leaves_of(base))
            {
              leaf.first_component += first_component;
              for (unsigned int &i : leaf.cell_dofs)
                i = cell_dofs[i];
              for (unsigned int &i : leaf.face_dofs)
                i = face_dofs[i];
              leaves.push_back(leaf);
            }
          first_component += base.n_components();
        }
    return leaves;
  }



  template <int dim>
  bool
  is_nonconforming(const FiniteElement<dim> &fe)
  {
    return as_nonconforming(fe) ||
           dynamic_cast<const FE_RannacherTurek<dim> *>(&fe);
  }



  template <int dim>
  void
  require_suitable_cell(const FiniteElement<dim> &fe,
                        const CellGeometry<dim>  &cell)
  {
    const auto *own = cell.is_curved() ? as_nonconforming(fe) : nullptr;
    if (!own)
      return;
    const ElementDefinition<dim> &definition = own->get_definition();
    AssertThrow(definition.serves_curved_cells,
                ExcMessage(
                  cell.describe() + " is curved by the mapping, but " +
                  fe.get_name() + " needs straight edges. Use " +
                  (definition.is_for_plates ? "" :
                   definition.complete_degree > 1 && dim == 2 ?
                                              "FE_HuZhang, or " :
                                              "FE_RotatedQ1, or ") +
                  "MappingQ1, with which a manifold still puts new vertices on "
                  "the curve."));
    AssertThrow(!definition.is_piecewise || cell.bend().degree == 2,
                ExcMessage("The curved edges of " + fe.get_name() +
                           " are parabolas, but the mapping has a higher "
                           "degree. Use ncfe::default_mapping(fe, 2), or "
                           "FE_HuZhang(2)."));
  }



  template <int dim>
  ComponentMask
  nonconforming_components(const hp::FECollection<dim> &collection)
  {
    ComponentMask mask(collection.n_components(), false);
    for (unsigned int index = 0; index < collection.size(); ++index)
      for (const Leaf<dim> &leaf : leaves_of(collection[index]))
        if (is_nonconforming(*leaf.element))
          mask.set(leaf.first_component, true);
    return mask;
  }



  template <int dim>
  std::optional<std::vector<DoFFunctional<dim>>>
  functionals_of(const FiniteElement<dim> &fe)
  {
    if (const auto *own = as_nonconforming(fe))
      return own->get_definition().functionals;
    if (dynamic_cast<const FE_RannacherTurek<dim> *>(&fe))
      return ElementDefinition<dim>::with_face_means("", 2).functionals;
    if (fe.n_dofs_per_cell() > 0 &&
        (fe.n_components() > 1 || !fe.has_support_points()))
      return {};

    std::vector<DoFFunctional<dim>> functionals;
    for (const Point<dim> &point : fe.get_unit_support_points())
      functionals.push_back(DoFFunctional<dim>::point_value(point));
    return functionals;
  }



  template <int dim>
  std::optional<std::vector<DoFFunctional<dim>>>
  functionals_on_face(const FiniteElement<dim> &fe)
  {
    const auto all = functionals_of(fe);
    if (!all)
      return {};
    std::vector<DoFFunctional<dim>> on_face;
    for (unsigned int i = 0; i < fe.n_dofs_per_face(); ++i)
      on_face.push_back((*all)[fe.face_to_cell_index(i, 0)]);
    return on_face;
  }



  template <int dim>
  Coupling
  coupling_of(const FiniteElement<dim> &fe)
  {
    if (!is_nonconforming(fe))
      return Coupling::stock;
    const auto on_face = *functionals_on_face(fe);
    if (on_face.empty())
      return Coupling::none;

    const unsigned int per_vertex = fe.n_dofs_per_vertex();
    if (per_vertex == 1 &&
        std::all_of(on_face.begin(),
                    on_face.end(),
                    std::mem_fn(&DoFFunctional<dim>::is_nodal)))
      return Coupling::nodal;

    // Several DoFs on an edge must be its moments or its Gauss values.
    const unsigned int n = fe.template n_dofs_per_object<dim - 1>();
    bool               has_rule =
      per_vertex <= 1 && n > 0 &&
      on_face.size() == n + per_vertex * GeometryInfo<dim>::vertices_per_face;
    if (has_rule && n > 1)
      {
        std::vector<DoFFunctional<dim>> moments, values;
        const QGauss<1>                 gauss(n);
        for (unsigned int k = 0; k < n && dim == 2; ++k)
          {
            moments.push_back(DoFFunctional<dim>::edge_moment(0, k));
            values.push_back(DoFFunctional<dim>::point_value(
              gauss.point(k)[0] * Point<dim>::unit_vector(1)));
          }
        has_rule = on_face == moments || on_face == values;
      }
    AssertThrow(has_rule,
                ExcMessage(
                  "No rule is known that ties " + fe.get_name() +
                  " across hanging or periodic faces. That needs one DoF per "
                  "face, the moments or Gauss values of an edge, or the face "
                  "DoFs of FE_Q; otherwise write the constraints yourself."));
    return Coupling::mortar;
  }



  template <int dim>
  bool
  differ_in_order(const FiniteElement<dim> &a, const FiniteElement<dim> &b)
  {
    if (dim != 2 || !as_nonconforming(a) || !as_nonconforming(b) ||
        a.n_dofs_per_line() == b.n_dofs_per_line() ||
        coupling_of(a) != coupling_of(b))
      return false;
    return coupling_of(a) == Coupling::nodal ||
           a.n_dofs_per_vertex() + b.n_dofs_per_vertex() == 0;
  }

#define NCFE_INSTANTIATE(dim)                                               \
  template std::vector<Leaf<(dim)>> leaves_of(const FiniteElement<dim> &);  \
  template ComponentMask            nonconforming_components(               \
               const hp::FECollection<dim> &);                              \
  template std::optional<std::vector<DoFFunctional<(dim)>>> functionals_of( \
    const FiniteElement<dim> &);                                            \
  template std::optional<std::vector<DoFFunctional<(dim)>>>                 \
                    functionals_on_face(const FiniteElement<dim> &);        \
  template bool     is_nonconforming(const FiniteElement<dim> &);           \
  template void     require_suitable_cell(const FiniteElement<dim> &,       \
                                          const CellGeometry<dim> &);       \
  template bool     differ_in_order(const FiniteElement<dim> &,             \
                                    const FiniteElement<dim> &);            \
  template Coupling coupling_of(const FiniteElement<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
