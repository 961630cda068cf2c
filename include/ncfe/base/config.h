#ifndef ncfe_base_config_h
#define ncfe_base_config_h

#include <deal.II/base/config.h>
#include <deal.II/base/exceptions.h>

/**
 * Nonconforming finite elements for deal.II.
 */
namespace ncfe
{
  using namespace dealii;
}

#endif
