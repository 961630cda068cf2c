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

  namespace internal
  {
    // A program that loads debug and release deal.II corrupts its heap. Each
    // flavour of this library defines one of these names, so the linker stops
    // at a mismatch and prints the remedy.
#ifdef DEBUG
#  define NCFE_FLAVOUR_SYMBOL a_debug_program_must_link_libncfe_g
#else
#  define NCFE_FLAVOUR_SYMBOL a_release_program_must_link_libncfe
#endif
    extern const int NCFE_FLAVOUR_SYMBOL;

    [[gnu::used]] inline const int *const required_flavour =
      &NCFE_FLAVOUR_SYMBOL;
  } // namespace internal
} // namespace ncfe

#endif
