#ifndef ncfe_base_config_h
#define ncfe_base_config_h

#include <deal.II/base/config.h>
#include <deal.II/base/exceptions.h>

// The solvers work on Epetra's matrices. From 9.8 on, deal.II may come with a
// Trilinos that has only Tpetra.
#if defined(DEAL_II_TRILINOS_WITH_EPETRA) || \
  (defined(DEAL_II_WITH_TRILINOS) && !DEAL_II_VERSION_GTE(9, 8, 0))
#  define NCFE_WITH_EPETRA
#endif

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
