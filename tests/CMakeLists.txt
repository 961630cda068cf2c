find_package(Python3 3.9 COMPONENTS Interpreter REQUIRED)

# deal.II's harness sets up one test per flavour in this variable.
if(NCFE_BOTH_FLAVOURS)
  set(CMAKE_BUILD_TYPE ${DEAL_II_BUILD_TYPE})
endif()
# Tests of the solvers have with_epetra=true in the name of their output.
set(DEAL_II_WITH_EPETRA ${NCFE_WITH_EPETRA})
set(TEST_LIBRARIES_DEBUG ncfe.debug)
set(TEST_LIBRARIES_RELEASE ncfe.release)

set(_environment ${NCFE_MPI_ENVIRONMENT} OMPI_MCA_mpi_yield_when_idle=1
  # It would wait a second or two after each refusal.
  OMPI_MCA_odls_base_sigkill_timeout=0
  # It starts faster if it need not look for networks and devices.
  HWLOC_PLUGINS_PATH=none OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1
  OMPI_MCA_btl=self,vader)
if(NCFE_OPEN_MPI_VERSION EQUAL 4)
  # Nor for cores, without which version 5 would not start.
  list(APPEND _environment HWLOC_COMPONENTS=no_os,stop)
endif()

set(TEST_TIME_LIMIT 900)
if(NCFE_SANITIZE)
  set(TEST_TIME_LIMIT 3600)
  # Open MPI never frees some of its memory.
  list(APPEND _environment NCFE_SANITIZED=1 ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0
    UBSAN_OPTIONS=print_stacktrace=1
    # Nor can the sanitizer see how other libraries synchronize.
    TSAN_OPTIONS=halt_on_error=1:ignore_noninstrumented_modules=1)
endif()

# A test's own loops run for less time than optimizing them would take.
set(_light_optimization -O1 -fno-unroll-loops)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13
    AND NOT NCFE_SANITIZE)
  # Without this, the headers that were precompiled with -O2 would not fit.
  list(APPEND _light_optimization -fexpensive-optimizations)
endif()

# The harness would otherwise compile each test as it gets to it.
add_custom_target(test_programs)

macro(ncfe_pickup_tests)
  deal_ii_pickup_tests()

  get_directory_property(_targets BUILDSYSTEM_TARGETS)
  list(FILTER _targets INCLUDE REGEX "\\.(debug|release)$")
  foreach(_target ${_targets})
    string(REGEX MATCH "[a-z]+$" _flavour ${_target})
    set_target_properties(${_target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    target_compile_options(${_target} PRIVATE -fPIC)
    if(_flavour STREQUAL release)
      target_compile_options(${_target} PRIVATE ${_light_optimization})
    endif()
    ncfe_reuse_headers(${_target} ${_flavour})
    get_target_property(_guards ${_target} SOURCES)
    list(FILTER _guards INCLUDE REGEX interrupt_guard)
    set_source_files_properties(${_guards} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
    add_dependencies(test_programs ${_target})
  endforeach()

  # Each test starts the build tool, which must not run twice at once.
  get_directory_property(_tests TESTS)
  set_tests_properties(${_tests} PROPERTIES
    ENVIRONMENT "${_environment}" RESOURCE_LOCK build_tree)

  # Ranks that share a core with another test wait for it at each message.
  foreach(_test ${_tests})
    if(_test MATCHES "mpirun=([0-9]+)")
      set_tests_properties(${_test} PROPERTIES PROCESSORS ${CMAKE_MATCH_1})
    endif()
  endforeach()
endmacro()

foreach(_category io grid fe dofs numerics forms assembly solvers plates flow hexahedra curved solids tutorials released fuzz)
  add_subdirectory(${_category})
endforeach()
if(NCFE_BUILD_APPS)
  add_subdirectory(apps)
endif()

if(TARGET ncfe_kernels_avx2 AND TARGET ncfe_kernels_avx512)
  add_test(NAME kernels/no_shared_symbols
    COMMAND Python3::Interpreter
      ${CMAKE_CURRENT_SOURCE_DIR}/kernels/no_shared_symbols.py ${CMAKE_NM}
      $<TARGET_OBJECTS:ncfe_kernels_avx2> $<TARGET_OBJECTS:ncfe_kernels_avx512>
    COMMAND_EXPAND_LISTS)
endif()
