# How the tests and quickstart start programs under MPI. The environment lets
# Open MPI run in a container, and with more ranks than cores.

set(NCFE_MPI_ENVIRONMENT OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)

set(_version)
if(DEAL_II_MPIEXEC)
  execute_process(COMMAND ${DEAL_II_MPIEXEC} --version
    OUTPUT_VARIABLE _version ERROR_QUIET)
endif()
set(NCFE_OPEN_MPI_VERSION 0)
if(_version MATCHES "(Open MPI|OpenRTE)\\) ([0-9]+)")
  set(NCFE_OPEN_MPI_VERSION ${CMAKE_MATCH_2})
endif()

if(NCFE_OPEN_MPI_VERSION GREATER_EQUAL 6)
  list(APPEND NCFE_MPI_ENVIRONMENT PRTE_MCA_mapby=:oversubscribe PRTE_MCA_bindto=none)
else()
  list(APPEND NCFE_MPI_ENVIRONMENT
    OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    PRTE_MCA_hwloc_default_binding_policy=none)
endif()

list(JOIN NCFE_MPI_ENVIRONMENT "\n" _lines)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/mpi_environment CONTENT "${_lines}\n")
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/mpiexec CONTENT "${DEAL_II_MPIEXEC}")
