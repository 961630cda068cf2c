# The SIMD kernels see no deal.II header, so one optimized build per instruction
# set serves both flavours.

find_package(xsimd 8 QUIET)
if(NOT xsimd_FOUND)
  find_package(xsimd REQUIRED)
endif()

set(NCFE_KERNEL_OBJECTS)
macro(ncfe_add_kernels name source)
  add_library(ncfe_kernels_${name} OBJECT ${source})
  target_include_directories(ncfe_kernels_${name} PRIVATE
    ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(ncfe_kernels_${name} PRIVATE xsimd)
  target_compile_features(ncfe_kernels_${name} PRIVATE cxx_std_17)
  target_compile_options(ncfe_kernels_${name} PRIVATE
    -O3 -fPIC -Wall -Wextra ${ARGN})
  list(APPEND NCFE_KERNEL_OBJECTS $<TARGET_OBJECTS:ncfe_kernels_${name}>)
endmacro()

ncfe_add_kernels(portable "instruction_set.cc;scalar.cc")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  ncfe_add_kernels(sse2 simd.cc -DNCFE_INSTRUCTION_SET=sse2
    -DNCFE_ARCHITECTURE=xsimd::sse2)
  # GCC would copy a batch in halves, and the next load of the whole stalls.
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-mmove-max=256 NCFE_HAVE_MOVE_MAX)
  if(NCFE_HAVE_MOVE_MAX)
    set(_whole_copies -mmove-max=256 -mstore-max=256)
  endif()
  ncfe_add_kernels(avx2 simd.cc -DNCFE_INSTRUCTION_SET=avx2
    -DNCFE_ARCHITECTURE=xsimd::avx2 -mavx2 -mfma ${_whole_copies})
  ncfe_add_kernels(avx512 simd.cc -DNCFE_INSTRUCTION_SET=avx512
    -DNCFE_ARCHITECTURE=xsimd::avx512f -mavx512f -mfma
    -Wno-maybe-uninitialized) # GCC 12 warns inside its own square root
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  ncfe_add_kernels(neon simd.cc -DNCFE_INSTRUCTION_SET=neon
    -DNCFE_ARCHITECTURE=xsimd::neon64)
endif()

# Instrumenting a fully inlined kernel takes the compiler many minutes. The
# scalar one has the same source, and needs no inlining.
if(NCFE_SANITIZE)
  set_source_files_properties(scalar.cc PROPERTIES COMPILE_OPTIONS -O0)
  set_source_files_properties(simd.cc PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

set(NCFE_KERNEL_OBJECTS ${NCFE_KERNEL_OBJECTS} PARENT_SCOPE)
