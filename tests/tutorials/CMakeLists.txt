# Each tutorial judges its result by its exit status.

set(_directory ${PROJECT_SOURCE_DIR}/doc/tutorials)
list(GET NCFE_FLAVOURS 0 _flavour)

function(ncfe_add_tutorial name)
  add_executable(tutorial_${name} EXCLUDE_FROM_ALL ${_directory}/${name}.cc)
  ncfe_setup_target(tutorial_${name} ${_flavour})
  target_link_libraries(tutorial_${name} ncfe.${_flavour})
  set_target_properties(tutorial_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY .)
  add_dependencies(test_programs tutorial_${name})
  add_test(NAME tutorials/${name} COMMAND ${ARGN} $<TARGET_FILE:tutorial_${name}>)
  set_tests_properties(tutorials/${name} PROPERTIES ENVIRONMENT "${_environment}")
endfunction()

ncfe_add_tutorial(poisson)
ncfe_add_tutorial(new_element)
if(DEAL_II_WITH_P4EST AND NCFE_WITH_EPETRA)
  foreach(_name adaptive stokes navier_stokes)
    ncfe_add_tutorial(${_name} ${DEAL_II_MPIEXEC} -np 3)
    set_tests_properties(tutorials/${_name} PROPERTIES PROCESSORS 3)
  endforeach()
endif()

# The README's program as a project of its own, through find_package(ncfe).
if(_flavour STREQUAL release)
  set(_build_type -DCMAKE_BUILD_TYPE=Release)
endif()
add_test(NAME tutorials/readme COMMAND ${CMAKE_CTEST_COMMAND}
  --build-and-test ${PROJECT_SOURCE_DIR}/tests/packaging/consumer
    ${CMAKE_CURRENT_BINARY_DIR}/readme
  --build-generator ${CMAKE_GENERATOR} --build-noclean
  --build-options -Dncfe_DIR=${PROJECT_BINARY_DIR} -DDEAL_II_DIR=${DEAL_II_PATH}
    ${_build_type}
  --test-command ${CMAKE_CTEST_COMMAND} --output-on-failure)

# The tutorials' own project only has to find ncfe: their code is built above.
add_test(NAME tutorials/find_package COMMAND ${CMAKE_COMMAND}
  -S ${_directory} -B ${CMAKE_CURRENT_BINARY_DIR}/project
  -G ${CMAKE_GENERATOR} -Dncfe_DIR=${PROJECT_BINARY_DIR} ${_build_type})
set_tests_properties(tutorials/readme PROPERTIES ENVIRONMENT "${_environment}")
