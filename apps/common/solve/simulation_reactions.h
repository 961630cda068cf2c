#ifndef ncfe_common_simulation_reactions_h
#define ncfe_common_simulation_reactions_h

// The members of Simulation that report the forces of the supports.

#include <ncfe/dofs/condense.h>

#include "simulation.h"

namespace ncfe::apps
{
  template <int dim>
  GlobalVector
  Simulation<dim>::residual_at_constraints(const GlobalVector &iterate)
  {
    GlobalVector sums = owned_vector();
    add_separate_source(sums);
    sums *= -1;
    assembler.linearize_at(iterate);
    assembler.assemble_reactions(sums);
    return sums;
  }



  template <int dim>
  void
  Simulation<dim>::condense_forces()
  {
    if (!forces)
      forces = residual_at_constraints(solution);
    condense(mesh_constraints, forces.value());
  }



  template <int dim>
  typename Simulation<dim>::ByBoundary
  Simulation<dim>::reactions(
    const std::variant<FEValuesExtractors::Scalar, FEValuesExtractors::Vector>
                                &field,
    const Supports<dim>         &supports,
    const TractionFunction<dim> &traction)
  {
    condense_forces();
    return std::visit(
      [&](const auto &extractor) {
        return sum_reactions(
          mapping, dof_handler, extractor, supports, forces.value(), traction);
      },
      field);
  }



  template <int dim>
  void
  Simulation<dim>::record_by_section(const ByBoundary               &values,
                                     const std::vector<std::string> &names)
  {
    for (const BoundarySection &section : mesh.boundaries)
      {
        std::optional<Tensor<1, dim>> sum;
        for (const types::boundary_id id : section.ids)
          if (values.count(id))
            sum = sum.value_or(Tensor<1, dim>()) + values.at(id);
        const std::string suffix =
          "_" + section.name.substr(section.name.find(' ') + 1);
        for (unsigned int c = 0; sum && c < names.size(); ++c)
          result.quantities.emplace_back(names[c] + suffix, (*sum)[c]);
      }
  }
} // namespace ncfe::apps

#endif
