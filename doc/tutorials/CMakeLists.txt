# A project of its own, as yours would be:
#   cmake -S . -B build -Dncfe_DIR=<ncfe>/build -DCMAKE_BUILD_TYPE=Release
cmake_minimum_required(VERSION 3.18)
find_package(ncfe REQUIRED)
deal_ii_initialize_cached_variables()
project(ncfe_tutorials CXX)

foreach(program poisson adaptive stokes navier_stokes new_element)
  add_executable(${program} ${program}.cc)
  deal_ii_setup_target(${program})
  target_link_libraries(${program} ncfe::ncfe)
endforeach()
