#ifndef ncfe_drop_in_h
#define ncfe_drop_in_h

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/no_normal_flux.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/dofs/support_points.h>
#include <ncfe/numerics/change_element.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/numerics/project.h>

/**
 * deal.II's namespaces, with this library's twin in place of each function that
 * has one. An alias then ports all calls at once:
 * @code
 * namespace MyProgram
 * {
 *   using namespace dealii;
 *   namespace DoFTools    = ncfe::DropIn::DoFTools;
 *   namespace VectorTools = ncfe::DropIn::VectorTools;
 *   // DoFTools::make_hanging_node_constraints() is now ncfe's, and
 *   // DoFTools::make_sparsity_pattern() still deal.II's.
 * }
 * @endcode
 * The alias must stand in a namespace or a function. In the global namespace it
 * would be ambiguous. A call that no twin can take does not compile; qualify
 * that one with `dealii::`.
 */
namespace ncfe::DropIn
{
  /// See DropIn.
  namespace DoFTools
  {
    using namespace dealii::DoFTools;
    using ncfe::extract_hanging_node_dofs;
    using ncfe::make_hanging_node_constraints;
    using ncfe::make_periodicity_constraints;
    using ncfe::map_dofs_to_support_points;
  } // namespace DoFTools

  /// See DropIn.
  namespace VectorTools
  {
    using namespace dealii::VectorTools;
    using ncfe::compute_no_normal_flux_constraints;
    using ncfe::interpolate;
    using ncfe::interpolate_boundary_values;
    using ncfe::project;
    using ncfe::project_boundary_values;
  } // namespace VectorTools

  /// See DropIn.
  namespace FETools
  {
    using namespace dealii::FETools;
    using ncfe::interpolate;
    using ncfe::interpolation_difference;
  } // namespace FETools
} // namespace ncfe::DropIn

#endif
