add_subdirectory(kernels)

file(GLOB _sources CONFIGURE_DEPENDS
  base/*.cc grid/*.cc fe/*.cc dofs/*.cc numerics/*.cc assembly/*.cc)
if(DEAL_II_WITH_TRILINOS)
  file(GLOB _solvers CONFIGURE_DEPENDS solvers/*.cc)
  list(APPEND _sources ${_solvers})
endif()

# The short loops of the closed forms must unroll.
set_source_files_properties(fe/closed_form_values.cc grid/cell_geometry.cc
  assembly/batched_assembly.cc assembly/matrix_storage.cc assembly/level_matrix.cc
  solvers/level_transfer.cc PROPERTIES
  COMPILE_OPTIONS "$<$<STREQUAL:$<TARGET_PROPERTY:NAME>,ncfe.release>:-O3>")

foreach(_flavour ${NCFE_FLAVOURS})
  add_library(ncfe.${_flavour} SHARED ${_sources} ${NCFE_KERNEL_OBJECTS})
  ncfe_setup_target(ncfe.${_flavour} ${_flavour} OUTPUT_NAME ncfe)
  # An export macro would invalidate the precompiled header.
  set_target_properties(ncfe.${_flavour} PROPERTIES DEFINE_SYMBOL "")
  target_include_directories(ncfe.${_flavour} PUBLIC
    ${PROJECT_SOURCE_DIR}/include)
endforeach()

add_library(ncfe::ncfe ALIAS ncfe.${NCFE_DEFAULT_FLAVOUR})

# A user's program may be of either flavour.
list(TRANSFORM NCFE_FLAVOURS PREPEND ncfe. OUTPUT_VARIABLE _libraries)
add_custom_target(ncfe_libraries DEPENDS ${_libraries})
