#include <ncfe/assembly/plate_assembler.h>
#include <ncfe/base/messages.h>
#include <ncfe/grid/cell_geometry.h>

namespace ncfe
{
  PlateAssembler::PlateAssembler(const Mapping<2>                &mapping,
                                 const DoFHandler<2>             &dof_handler,
                                 const AffineConstraints<double> &constraints,
                                 const Quadrature<2>             &quadrature)
    : EllipticAssembler<2>(mapping, dof_handler, constraints, quadrature)
  {
    set_diffusion(0.);
    set_rigidity(1.);
  }



  PlateAssembler::PlateAssembler(const DoFHandler<2>             &dof_handler,
                                 const AffineConstraints<double> &constraints,
                                 const Quadrature<2>             &quadrature)
    : PlateAssembler(internal::linear_mapping<2>(),
                     dof_handler,
                     constraints,
                     quadrature)
  {}



  void
  PlateAssembler::set_rigidity(const Coefficient<2> &rigidity)
  {
    AssertThrow(rigidity.n_components() == 1,
                ExcMessage("The plate is isotropic. Give a scalar rigidity."));
    get_bending().rigidity = rigidity;
  }



  void
  PlateAssembler::set_poisson_ratio(const double poisson_ratio)
  {
    AssertThrow(std::abs(poisson_ratio) < 1,
                ExcMessage("With the Poisson ratio " +
                           internal::describe(poisson_ratio) +
                           " the energy is not definite. Choose one strictly "
                           "between -1 and 1."));
    get_bending().poisson_ratio = poisson_ratio;
  }
} // namespace ncfe
