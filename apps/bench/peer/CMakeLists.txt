# The peers of ncfe-bench alone, for a deal.II that needs neither MPI nor
# Trilinos. See doc/performance.md.
cmake_minimum_required(VERSION 3.18)

set(CMAKE_BUILD_TYPE Release)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(ncfe-peer CXX)

add_executable(ncfe-peer main.cc peers.cc)
deal_ii_setup_target(ncfe-peer RELEASE)
target_compile_features(ncfe-peer PRIVATE cxx_std_17)
