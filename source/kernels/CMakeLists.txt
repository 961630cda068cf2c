# The SIMD kernels see no deal.II header, so one optimized build per instruction
# set serves both flavours.

find_package(xsimd 8 QUIET)
if(NOT xsimd_FOUND)
  find_package(xsimd REQUIRED)
endif()

set(NCFE_KERNEL_OBJECTS)
macro(ncfe_add_kernels name sources)
  add_library(ncfe_kernels_${name} OBJECT ${sources})
  target_include_directories(ncfe_kernels_${name} PRIVATE
    ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(ncfe_kernels_${name} PRIVATE xsimd)
  target_compile_features(ncfe_kernels_${name} PRIVATE cxx_std_17)
  target_compile_options(ncfe_kernels_${name} PRIVATE -fPIC -Wall -Wextra ${ARGN})
  list(APPEND NCFE_KERNEL_OBJECTS $<TARGET_OBJECTS:ncfe_kernels_${name}>)
endmacro()

ncfe_add_kernels(dispatch instruction_set.cc)
set(_stages stages.cc cell_products.cc)

# A quick build keeps the widest instruction set that the compiler finds here.
if(NCFE_QUICK_BUILD AND NOT NCFE_INSTRUCTION_SETS AND NOT CMAKE_CROSSCOMPILING
    AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=native -dM -E -x c++ /dev/null
    OUTPUT_VARIABLE _macros ERROR_QUIET)
  set(NCFE_INSTRUCTION_SETS sse2)
  if(_macros MATCHES __AVX512F__)
    set(NCFE_INSTRUCTION_SETS avx512)
  elseif(_macros MATCHES __AVX2__ AND _macros MATCHES __FMA__)
    set(NCFE_INSTRUCTION_SETS avx2)
  endif()
endif()

# Instrumenting a fully inlined kernel takes the compiler many minutes. The
# scalar one has the same source, and needs no inlining.
set(_scalar_optimization -O3)
macro(ncfe_add_simd_kernels name architecture)
  if(NOT NCFE_INSTRUCTION_SETS OR ${name} IN_LIST NCFE_INSTRUCTION_SETS)
    ncfe_add_kernels(${name} "${_stages}" -DNCFE_INSTRUCTION_SET=${name}
      -DNCFE_ARCHITECTURE=xsimd::${architecture} -O3 -fno-sanitize=all ${ARGN})
    target_compile_definitions(ncfe_kernels_dispatch PRIVATE NCFE_WITH_${name})
    # The scalar kernel then runs only when it is asked for.
    set(_scalar_optimization -O1)
  endif()
endmacro()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  ncfe_add_simd_kernels(sse2 sse2)
  # GCC would copy a batch in halves, and the next load of the whole stalls.
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-mmove-max=256 NCFE_HAVE_MOVE_MAX)
  if(NCFE_HAVE_MOVE_MAX)
    set(_whole_copies -mmove-max=256)
    if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
      list(APPEND _whole_copies -mstore-max=256)
    endif()
  endif()
  ncfe_add_simd_kernels(avx2 avx2 -mavx2 -mfma ${_whole_copies})
  ncfe_add_simd_kernels(avx512 avx512f -mavx512f -mfma
    -Wno-maybe-uninitialized -Wno-uninitialized) # GCC 12 warns in its intrinsics
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  ncfe_add_simd_kernels(neon neon64)
endif()

if(NCFE_SANITIZE OR NCFE_QUICK_BUILD)
  set(_scalar_optimization -O0)
endif()
ncfe_add_kernels(scalar "${_stages}" -DNCFE_INSTRUCTION_SET=scalar ${_scalar_optimization})

set(NCFE_KERNEL_OBJECTS ${NCFE_KERNEL_OBJECTS} PARENT_SCOPE)
