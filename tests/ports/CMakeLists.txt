# A project of its own, which run.py configures: it builds the programs in
# PORT_SOURCES as a user would, against ncfe's build tree or installation.
cmake_minimum_required(VERSION 3.18)
find_package(ncfe REQUIRED)
deal_ii_initialize_cached_variables()
project(ports CXX)

string(APPEND DEAL_II_CXX_FLAGS_RELEASE " -O1 -fno-unroll-loops -g0 -w")

add_library(probe STATIC probe.cc)
deal_ii_setup_target(probe)
target_compile_features(probe PUBLIC cxx_std_17)
target_compile_options(probe PUBLIC -fPIC)
target_precompile_headers(probe PRIVATE probe.h
  <deal.II/dofs/dof_tools.h> <deal.II/fe/fe_q.h> <deal.II/fe/fe_system.h>
  <deal.II/grid/grid_generator.h> <deal.II/grid/grid_tools.h>
  <deal.II/lac/solver_cg.h> <deal.II/lac/precondition.h>
  <deal.II/lac/trilinos_sparse_matrix.h> <deal.II/numerics/matrix_tools.h>
  <deal.II/numerics/vector_tools.h>)

file(GLOB _sources ${PORT_SOURCES}/*.cc)
foreach(_source ${_sources})
  get_filename_component(_name ${_source} NAME_WE)
  add_executable(${_name} EXCLUDE_FROM_ALL ${_source})
  deal_ii_setup_target(${_name})
  target_link_libraries(${_name} probe)
  target_precompile_headers(${_name} REUSE_FROM probe)
  if(_name MATCHES port$)
    target_link_libraries(${_name} ncfe::ncfe)
  endif()
endforeach()
