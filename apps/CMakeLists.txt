find_package(muparser 2.3.3 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

ncfe_collect_sources(_common common/input common/formula common/setup common/solve
  common/output)
ncfe_collect_sources(_continuum common/continuum)
file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/version.h
  CONTENT "#define NCFE_VERSION \"${PROJECT_VERSION}\"\n")

function(ncfe_add_application name flavour)
  ncfe_collect_sources(sources ${name})
  add_executable(ncfe-${name}.${flavour} ${sources})
  ncfe_setup_target(ncfe-${name}.${flavour} ${flavour} OUTPUT_NAME ncfe-${name})
  target_link_libraries(ncfe-${name}.${flavour} ${ARGN})
  if(flavour STREQUAL NCFE_DEFAULT_FLAVOUR)
    add_custom_target(ncfe-${name} DEPENDS ncfe-${name}.${flavour})
    ncfe_install(ncfe-${name}.${flavour})
    if(NCFE_INSTALL AND name IN_LIST NCFE_SOLVERS)
      install(DIRECTORY ${name}/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/ncfe/${name})
    endif()
  endif()
endfunction()

foreach(_flavour ${NCFE_FLAVOURS})
  add_library(ncfe_apps.${_flavour} STATIC ${_common})
  ncfe_setup_target(ncfe_apps.${_flavour} ${_flavour})
  target_include_directories(ncfe_apps.${_flavour} PRIVATE
    ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(ncfe_apps.${_flavour} ncfe.${_flavour}
    muparser::muparser nlohmann_json::nlohmann_json)

  add_library(ncfe_continuum.${_flavour} STATIC ${_continuum})
  ncfe_setup_target(ncfe_continuum.${_flavour} ${_flavour})
  target_link_libraries(ncfe_continuum.${_flavour} ncfe_apps.${_flavour})

  foreach(_name elliptic plate)
    ncfe_add_application(${_name} ${_flavour} ncfe_apps.${_flavour})
  endforeach()
  foreach(_name flow elasticity)
    ncfe_add_application(${_name} ${_flavour} ncfe_continuum.${_flavour})
  endforeach()
endforeach()

foreach(_name bench tables)
  ncfe_add_application(${_name} ${NCFE_DEFAULT_FLAVOUR}
    ncfe::ncfe nlohmann_json::nlohmann_json)
endforeach()

# bench/peer/ can also be built on its own, against another deal.II.
add_library(ncfe_peers OBJECT bench/peer/peers.cc)
add_executable(ncfe-peer bench/peer/main.cc)
foreach(_target ncfe_peers ncfe-peer)
  ncfe_setup_target(${_target} ${NCFE_DEFAULT_FLAVOUR})
endforeach()
if(NCFE_SANITIZE)
  # deal.II 9.4's FEEvaluation binds a null reference for several components.
  target_compile_options(ncfe_peers PRIVATE -fno-sanitize=null)
endif()
foreach(_target ncfe-peer ncfe-bench.${NCFE_DEFAULT_FLAVOUR})
  target_sources(${_target} PRIVATE $<TARGET_OBJECTS:ncfe_peers>)
endforeach()
