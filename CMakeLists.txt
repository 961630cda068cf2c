cmake_minimum_required(VERSION 3.18)

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release")
endif()

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  deal_ii_initialize_cached_variables()
endif()

project(ncfe VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Nonconforming finite elements for deal.II")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" _top_level)
option(NCFE_BUILD_APPS "Build the applications" ${_top_level})
option(NCFE_BUILD_TESTS "Set up the tests" ${_top_level})
option(NCFE_INSTALL "Offer installation and a Debian package" ${_top_level})
option(NCFE_BOTH_FLAVOURS "Build for debug and for release deal.II" ${_top_level})
option(NCFE_WERROR "Treat compiler warnings as errors" OFF)
option(NCFE_PRECOMPILE_HEADERS "Precompile deal.II's headers" ON)
option(NCFE_UNITY_BUILD "Compile several sources at a time" ON)
option(NCFE_DEBUG_SYMBOLS "Keep debug symbols (slower builds)" OFF)
option(NCFE_QUICK_BUILD "Compile sooner, for this CPU (slower programs)" OFF)
set(NCFE_SANITIZE OFF CACHE STRING
  "ON for AddressSanitizer and UBSan, or thread for ThreadSanitizer")
set(NCFE_INSTRUCTION_SETS "" CACHE STRING
  "Some of sse2, avx2, avx512 and neon; by default all that apply")

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(GNUInstallDirs)
include(cmake/deal_ii_features.cmake)
include(cmake/fast_builds.cmake)
include(cmake/checks.cmake)
include(cmake/flavours.cmake)
include(cmake/optional_libraries.cmake)
include(cmake/mpi_launcher.cmake)

add_subdirectory(source)
include(cmake/package.cmake)

if(NCFE_BUILD_APPS)
  set(NCFE_SOLVERS elliptic plate flow elasticity)
  add_subdirectory(apps)
  add_subdirectory(doc/figures)
endif()

if(NCFE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
