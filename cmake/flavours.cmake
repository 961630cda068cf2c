# deal.II comes as a debug and a release library, and a program that loads both
# crashes. So every target here exists once per flavour, named <name>.debug and
# <name>.release. Of the programs, the default build makes the flavour of
# CMAKE_BUILD_TYPE.

set(NCFE_FLAVOURS)
foreach(_build ${DEAL_II_BUILD_TYPES})
  string(TOLOWER ${_build} _flavour)
  list(APPEND NCFE_FLAVOURS ${_flavour})
endforeach()

string(TOLOWER "${CMAKE_BUILD_TYPE}" NCFE_DEFAULT_FLAVOUR)
if(NOT NCFE_DEFAULT_FLAVOUR IN_LIST NCFE_FLAVOURS)
  message(FATAL_ERROR "CMAKE_BUILD_TYPE is '${CMAKE_BUILD_TYPE}', but this "
    "deal.II offers only: ${DEAL_II_BUILD_TYPES}. Choose one of them.")
endif()
if(NOT NCFE_BOTH_FLAVOURS)
  set(NCFE_FLAVOURS ${NCFE_DEFAULT_FLAVOUR})
endif()

function(ncfe_use_deal_ii target flavour)
  string(TOUPPER ${flavour} build)
  deal_ii_setup_target(${target} ${build})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  target_compile_options(${target} PRIVATE -fPIC)
  target_compile_features(${target} PUBLIC cxx_std_17)
endfunction()

function(ncfe_reuse_headers target flavour)
  if(NCFE_PRECOMPILE_HEADERS)
    target_precompile_headers(${target} REUSE_FROM ncfe_headers.${flavour})
  endif()
endfunction()

# ncfe_setup_target(<target> <flavour> [OUTPUT_NAME <file name>])
#
# The debug flavour's file gets the suffix .g, like deal.II's.
function(ncfe_setup_target target flavour)
  cmake_parse_arguments(arg "" OUTPUT_NAME "" ${ARGN})
  ncfe_use_deal_ii(${target} ${flavour})
  ncfe_reuse_headers(${target} ${flavour})
  if(arg_OUTPUT_NAME)
    if(flavour STREQUAL debug)
      string(APPEND arg_OUTPUT_NAME .g)
    endif()
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${arg_OUTPUT_NAME})
  endif()
  if(NOT flavour STREQUAL NCFE_DEFAULT_FLAVOUR)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()

# Installed files find the library from their own place, so a prefix may move.
function(ncfe_install target)
  if(NCFE_INSTALL)
    file(RELATIVE_PATH path ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL OFF
      INSTALL_RPATH "$ORIGIN/${path}" INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${target})
  endif()
endfunction()

if(NCFE_PRECOMPILE_HEADERS)
  set(_headers
    base/function.h base/mpi.h base/quadrature_lib.h base/tensor_function.h
    distributed/tria.h dofs/dof_handler.h dofs/dof_tools.h
    fe/fe_system.h fe/fe_values.h fe/mapping_q.h grid/grid_generator.h
    grid/grid_tools.h numerics/vector_tools.h
    hp/fe_values.h lac/affine_constraints.h lac/la_parallel_vector.h
    lac/sparse_matrix.h lac/trilinos_sparse_matrix.h lac/trilinos_vector.h)
  list(TRANSFORM _headers REPLACE "(.+)" "<deal.II/\\1>")
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cc CONTENT "")
  foreach(_flavour ${NCFE_FLAVOURS})
    add_library(ncfe_headers.${_flavour} STATIC EXCLUDE_FROM_ALL
      ${PROJECT_BINARY_DIR}/empty.cc)
    ncfe_use_deal_ii(ncfe_headers.${_flavour} ${_flavour})
    target_precompile_headers(ncfe_headers.${_flavour} PRIVATE ${_headers})
  endforeach()
endif()
