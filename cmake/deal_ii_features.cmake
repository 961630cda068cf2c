# What this deal.II can serve. What it cannot stops here, with the reason.

# As in include/ncfe/base/config.h.
set(NCFE_WITH_EPETRA OFF)
if(DEAL_II_TRILINOS_WITH_EPETRA OR
    (DEAL_II_WITH_TRILINOS AND DEAL_II_VERSION VERSION_LESS 9.8))
  set(NCFE_WITH_EPETRA ON)
endif()

set(_lacking)
foreach(_feature MPI P4EST TRILINOS UMFPACK)
  if(NOT DEAL_II_WITH_${_feature})
    list(APPEND _lacking ${_feature})
  endif()
endforeach()
if(DEAL_II_WITH_TRILINOS AND NOT NCFE_WITH_EPETRA)
  list(APPEND _lacking "Epetra (its Trilinos has only Tpetra)")
endif()
list(JOIN _lacking ", " _lacking)

if(_lacking AND NCFE_BUILD_APPS)
  message(FATAL_ERROR "The applications need a deal.II with MPI, p4est, UMFPACK "
    "and a Trilinos with Epetra. The one in ${DEAL_II_PATH} lacks ${_lacking}. "
    "For the library alone, configure with -DNCFE_BUILD_APPS=OFF.")
endif()
if(NOT NCFE_WITH_EPETRA)
  message(STATUS "deal.II has no Epetra, so ncfe is built without its solvers")
endif()
