add_subdirectory(kernels)

set(_lower_modules base io grid fe dofs)
set(_upper_modules forms assembly numerics)
if(NCFE_WITH_EPETRA)
  list(APPEND _upper_modules solvers)
  # Each of Epetra's headers warns that the package is deprecated.
  if(DEAL_II_TRILINOS_VERSION VERSION_GREATER_EQUAL 16)
    add_compile_options(-Wno-cpp)
  endif()
endif()

# The short loops of the closed forms must unroll.
set(_hot)
if(NOT NCFE_QUICK_BUILD)
  set(_hot fe/closed_form_values.cc grid/cell_geometry.cc
    grid/mapping_criss_cross.cc assembly/level_matrix.cc solvers/level_transfer.cc
    solvers/chebyshev.cc solvers/sparse_level.cc solvers/algebraic_coarsening.cc
    solvers/subspace_correction.cc solvers/condensation.cc
    solvers/vanka_level.cc solvers/flow_levels.cc solvers/vanka.cc)
endif()
# A level below -O2 stays: GCC 12 crashes on -O3 with headers precompiled at -O1.
string(REGEX MATCHALL " -O[^ ]*" _levels
  " ${CMAKE_CXX_FLAGS} ${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_RELEASE}")
if(_hot AND _levels MATCHES "-O2$")
  set_source_files_properties(${_hot} PROPERTIES
    COMPILE_OPTIONS "$<$<STREQUAL:$<TARGET_PROPERTY:NAME>,ncfe.release>:-O3>")
endif()
ncfe_collect_sources(_lower ${_lower_modules} ALONE ${_hot})
ncfe_collect_sources(_upper ${_upper_modules} ALONE ${_hot})

foreach(_flavour ${NCFE_FLAVOURS})
  add_library(ncfe.${_flavour} SHARED ${_lower} ${_upper} ${NCFE_KERNEL_OBJECTS})
  ncfe_setup_target(ncfe.${_flavour} ${_flavour} OUTPUT_NAME ncfe)
  # An export macro would invalidate the precompiled header.
  set_target_properties(ncfe.${_flavour} PROPERTIES DEFINE_SYMBOL ""
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_include_directories(ncfe.${_flavour} PUBLIC
    ${PROJECT_SOURCE_DIR}/include)
  target_include_directories(ncfe.${_flavour} PRIVATE ${NCFE_OPTIONAL_INCLUDES})
  set_property(TARGET ncfe.${_flavour} APPEND PROPERTY
    LINK_LIBRARIES ${NCFE_OPTIONAL_LIBRARIES})
  target_link_options(ncfe.${_flavour} INTERFACE ${NCFE_SANITIZERS})
  ncfe_install(ncfe.${_flavour})
  add_library(ncfe::${_flavour} ALIAS ncfe.${_flavour})
endforeach()

add_library(ncfe::ncfe ALIAS ncfe.${NCFE_DEFAULT_FLAVOUR})
