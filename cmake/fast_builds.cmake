# Shortens builds with ccache and lld where they exist, and by leaving out
# debug symbols. deal.II's macros read the variables that are changed here.

find_program(NCFE_CCACHE ccache)
if(NCFE_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let clones share the cache; precompiled headers need the
  # sloppiness.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env
    CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 CCACHE_INODECACHE=1
    CCACHE_DEPEND=1
    CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
    ${NCFE_CCACHE})
endif()

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld NCFE_HAVE_LLD)
if(NCFE_HAVE_LLD)
  string(REGEX REPLACE "-fuse-ld=[a-z]+" "" DEAL_II_LINKER_FLAGS
    "${DEAL_II_LINKER_FLAGS}")
  string(APPEND DEAL_II_LINKER_FLAGS " -fuse-ld=lld")
endif()

if(NOT NCFE_DEBUG_SYMBOLS)
  string(APPEND DEAL_II_CXX_FLAGS_DEBUG " -g0")
  string(APPEND DEAL_II_CXX_FLAGS_RELEASE " -g0")
endif()

if(NCFE_WERROR)
  add_compile_options(-Werror)
endif()
