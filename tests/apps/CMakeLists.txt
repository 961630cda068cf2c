set(NCFE_EXTERNAL_MESHES ${PROJECT_SOURCE_DIR}/../shared/meshes CACHE PATH
  "Meshes by other people; their tests are skipped if this is absent")

set(TEST_LIBRARIES_DEBUG ncfe_apps.debug)
set(TEST_LIBRARIES_RELEASE ncfe_apps.release)
ncfe_pickup_tests()

# See fork_server.py.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_library(fork_server MODULE EXCLUDE_FROM_ALL forking/server.cc)
  add_executable(fork-client EXCLUDE_FROM_ALL forking/client.cc)
  target_link_libraries(fork_server ${CMAKE_DL_LIBS})
  foreach(_target fork_server fork-client)
    target_compile_options(${_target} PRIVATE -fno-sanitize=all)
    target_link_options(${_target} PRIVATE -fno-sanitize=all)
    target_compile_features(${_target} PRIVATE cxx_std_17)
    add_dependencies(test_programs ${_target})
  endforeach()
  list(APPEND _environment NCFE_FORK_SERVER=$<TARGET_FILE:fork_server>
    NCFE_FORK_CLIENT=$<TARGET_FILE:fork-client>)
endif()

# The harness compares text, so it cannot judge exit statuses, files and
# convergence rates. These scripts run the programs as a user does.
function(ncfe_add_script_test script flavour)
  if(NOT flavour IN_LIST NCFE_FLAVOURS)
    return()
  endif()
  add_test(NAME apps/${script}.${flavour}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}.py)
  set(environment ${_environment}
    NCFE_BENCH=$<TARGET_FILE:ncfe-bench.${NCFE_DEFAULT_FLAVOUR}>
    NCFE_PEER=$<TARGET_FILE:ncfe-peer>
    NCFE_TABLES=$<TARGET_FILE:ncfe-tables.${NCFE_DEFAULT_FLAVOUR}>
    NCFE_MPIEXEC=${DEAL_II_MPIEXEC}
    NCFE_EXTERNAL_MESHES=${NCFE_EXTERNAL_MESHES})
  # Building the others once more would cost minutes.
  set(solvers elliptic)
  if(flavour STREQUAL release)
    set(solvers ${NCFE_SOLVERS})
  endif()
  foreach(solver ${solvers})
    add_dependencies(test_programs ncfe-${solver}.${flavour})
    string(TOUPPER ${solver} name)
    list(APPEND environment NCFE_${name}=$<TARGET_FILE:ncfe-${solver}.${flavour}>)
  endforeach()
  set_tests_properties(apps/${script}.${flavour} PROPERTIES
    ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77 TIMEOUT ${TEST_TIME_LIMIT})
endfunction()

add_dependencies(test_programs ncfe-peer ncfe-bench.${NCFE_DEFAULT_FLAVOUR}
  ncfe-tables.${NCFE_DEFAULT_FLAVOUR})
ncfe_add_script_test(boundary_conditions debug)
# The longest start first.
foreach(_script flow plate rules_and_frames higher_order three_dimensions
    elasticity mesh_cases bending supports external_meshes adaptivity
    higher_order_solver groups multigrid diffusion silent_faults tables
    user_files interface bad_input curved units unsteady boundary_conditions
    bench robust_flow released manual)
  ncfe_add_script_test(${_script} release)
endforeach()
