#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/grid/mesh_parts.h>

#include "model.h"

namespace ncfe::apps
{
  namespace
  {
    const std::string model_path = "Problem/Model";

    std::string
    name_of(const Idealization idealization, const Equation equation)
    {
      return idealization == Idealization::axisymmetric ? "axisymmetric" :
             equation != Equation::elasticity           ? "plane" :
             idealization == Idealization::plane_stress ? "plane stress" :
                                                          "plane strain";
    }
  } // namespace



  template <int dim>
  void
  Model<dim>::declare_parameters(Parameters    &parameters,
                                 const Equation equation)
  {
    const bool is_solid = equation == Equation::elasticity;
    parameters.declare_choice(
      model_path,
      is_solid ? Parameters::Words{"auto",
                                   "plane strain",
                                   "plane stress",
                                   "axisymmetric"} :
                 Parameters::Words{"auto", "plane", "axisymmetric"},
      std::string("In 2D, the section of a long body, ") +
        (is_solid ? "a thin sheet, " : "") +
        "or the section of a body that revolves about the y axis. 'auto' is "
        "what "
        "the element type of the mesh file says, and else the first.");
  }



  template <int dim>
  Model<dim>::Model(const Parameters &parameters,
                    const Equation    equation,
                    const Mesh<dim>  &mesh,
                    Report           &report)
  {
    const std::string plain = name_of(Idealization::plane_strain, equation);

    // By the model, an element type that states it.
    std::map<std::string, std::string> stated;
    for (const auto &[idealization, type] : mesh.summary.idealizations)
      stated.emplace(name_of(idealization, equation), type);

    std::string model = parameters.get(model_path);
    if (model == "auto")
      {
        parameters.require(stated.size() < 2,
                           model_path,
                           stated.size() < 2 ?
                             "" :
                             "the mesh file mixes the element types " +
                               stated.begin()->second + " and " +
                               stated.rbegin()->second + ". Choose a model.");
        model = stated.empty() ? plain : stated.begin()->first;
        if (model != plain)
          report.print("Note: The model is " + model +
                       ", as the element type " + stated.begin()->second +
                       " says.");
      }
    else if (stated.count("axisymmetric") && model != "axisymmetric")
      report.warn(parameters.describe(model_path) + " is " + model +
                  ", but the element type " + stated.at("axisymmetric") +
                  " is axisymmetric. Write auto to follow the file.");

    parameters.require(dim == 2 || model == plain,
                       model_path,
                       "it applies in 2D only. Remove it.");
    is_plane_stress = model == "plane stress";
    is_axisymmetric = model == "axisymmetric";
    if (is_axisymmetric)
      find_axis(parameters, mesh);
  }



  template <int dim>
  void
  Model<dim>::find_axis(const Parameters &parameters, const Mesh<dim> &mesh)
  {
    // All ranks have the coarse cells.
    for (const auto &cell : mesh.triangulation.cell_iterators_on_level(0))
      for (const unsigned int f : cell->face_indices())
        {
          const auto   face      = cell->face(f);
          const double tolerance = 1e-6 * cell->diameter();
          for (const unsigned int v : face->vertex_indices())
            parameters.require(face->vertex(v)[0] > -tolerance,
                               model_path,
                               face->vertex(v)[0] > -tolerance ?
                                 "" :
                                 "in an axisymmetric model x is the radius, "
                                 "but the mesh has the "
                                 "vertex " +
                                   describe(face->vertex(v)) +
                                   ". Mesh only the half with x >= 0.");
          if (!face->at_boundary())
            continue;
          parameters.require(!cell->has_periodic_neighbor(f) ||
                               std::abs(periodic_direction<dim>(cell, f)[0]) <
                                 1e-6,
                             model_path,
                             "an axisymmetric body can be periodic along the "
                             "axis only. Give the other sides another Type.");
          if (face->center()[0] < tolerance)
            ids_on_axis.insert(face->boundary_id());
        }
  }



  template <int dim>
  void
  Model<dim>::check_axis(const Parameters      &parameters,
                         const BoundarySection &section,
                         const std::string     &remedy,
                         Report                &report) const
  {
    for (const types::boundary_id id : section.ids)
      if (ids_on_axis.count(id))
        return report.warn(
          parameters.describe(section.name + "/Ids") +
          " includes the axis. A value cannot be held on a line "
          "without thickness, so the result depends on the mesh. "
          "Give the axis a section with " +
          remedy + ".");
  }



  template class Model<2>;
  template class Model<3>;
} // namespace ncfe::apps
