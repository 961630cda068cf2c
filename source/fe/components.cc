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
                       dynamic_cast<const FE_Nonconforming<dim> *>(&fe),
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
  ComponentMask
  nonconforming_components(const hp::FECollection<dim> &collection)
  {
    ComponentMask mask(collection.n_components(), false);
    for (unsigned int index = 0; index < collection.size(); ++index)
      for (const Leaf<dim> &leaf : leaves_of(collection[index]))
        if (leaf.nonconforming)
          mask.set(leaf.first_component, true);
    return mask;
  }



  template <int dim>
  std::optional<std::vector<DoFFunctional<dim>>>
  functionals_of(const FiniteElement<dim> &fe)
  {
    if (const auto *own = dynamic_cast<const FE_Nonconforming<dim> *>(&fe))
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

  template std::vector<Leaf<2>>
  leaves_of(const FiniteElement<2> &);
  template std::vector<Leaf<3>>
  leaves_of(const FiniteElement<3> &);
  template ComponentMask
  nonconforming_components(const hp::FECollection<2> &);
  template ComponentMask
  nonconforming_components(const hp::FECollection<3> &);
  template std::optional<std::vector<DoFFunctional<2>>>
  functionals_of(const FiniteElement<2> &);
  template std::optional<std::vector<DoFFunctional<3>>>
  functionals_of(const FiniteElement<3> &);
} // namespace ncfe::internal
