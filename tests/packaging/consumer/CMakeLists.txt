# A user's project. It fetches ncfe from NCFE_REPOSITORY if that is set, and
# otherwise finds an installed one.
cmake_minimum_required(VERSION 3.18)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(consumer CXX)

if(NCFE_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(ncfe GIT_REPOSITORY ${NCFE_REPOSITORY} GIT_TAG ${NCFE_TAG})
  FetchContent_MakeAvailable(ncfe)
else()
  find_package(ncfe REQUIRED)
endif()

include(readme_program.cmake)
add_executable(readme ${PROJECT_BINARY_DIR}/readme.cc)
deal_ii_setup_target(readme)
target_link_libraries(readme ncfe::ncfe)

enable_testing()
add_test(NAME readme COMMAND readme)
set_tests_properties(readme PROPERTIES PASS_REGULAR_EXPRESSION ${README_OUTPUT})

if(NCFE_REPOSITORY)
  return()
endif()

add_executable(mismatch EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/readme.cc)
deal_ii_setup_target(mismatch DEBUG)
target_link_libraries(mismatch ncfe::release)

# Each public header in a source of its own.
get_target_property(directory ncfe::release INTERFACE_INCLUDE_DIRECTORIES)
file(GLOB_RECURSE headers RELATIVE ${directory} ${directory}/ncfe/*.h)
add_library(headers OBJECT EXCLUDE_FROM_ALL)
foreach(header ${headers})
  file(CONFIGURE OUTPUT ${header}.cc CONTENT "#include <${header}>\n")
  target_sources(headers PRIVATE ${PROJECT_BINARY_DIR}/${header}.cc)
endforeach()
deal_ii_setup_target(headers)
target_link_libraries(headers ncfe::ncfe)
target_compile_options(headers PRIVATE -Werror -g0)
