# Shortens builds with ccache and lld where they exist, by leaving out debug
# symbols, and by uniting sources. deal.II's macros read the variables that are
# changed here.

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
  if(DEAL_II_WITH_VTK)
    # Some of VTK's libraries leave symbols to Python.
    string(APPEND DEAL_II_LINKER_FLAGS " -Wl,--allow-shlib-undefined")
  endif()
endif()

if(NOT NCFE_DEBUG_SYMBOLS)
  string(APPEND DEAL_II_CXX_FLAGS_DEBUG " -g0")
  string(APPEND DEAL_II_CXX_FLAGS_RELEASE " -g0")
endif()

# Most of the time goes into deal.II's templates, once per unit. A quick build
# has so few units that precompiling their headers would not pay.
if(NCFE_QUICK_BUILD)
  string(APPEND DEAL_II_CXX_FLAGS_RELEASE " -Og -fno-unroll-loops -w")
  set(NCFE_PRECOMPILE_HEADERS OFF)
else()
  # GCC would search its heap for garbage several times per unit, and find little.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)
endif()

# ncfe_collect_sources(<variable> <directory>... [ALONE <file>...])
#
# The sources of the directories, in units of a few, which share the templates
# that they instantiate. CMake's own unity builds include by absolute paths, so
# clones could not share ccache's objects. A quick build makes one unit of all.
function(ncfe_collect_sources variable)
  cmake_parse_arguments(arg "" "" ALONE ${ARGN})
  set(sources)
  set(units)
  foreach(directory ${arg_UNPARSED_ARGUMENTS})
    file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
      ${directory}/*.cc)
    set(count 0)
    foreach(file ${files})
      if(file IN_LIST arg_ALONE OR NOT NCFE_UNITY_BUILD)
        list(APPEND sources ${file})
        continue()
      endif()
      math(EXPR index "${count} / 8")
      math(EXPR count "${count} + 1")
      string(REPLACE / _ unit ${directory}_${index})
      if(NCFE_QUICK_BUILD AND units)
        list(GET units 0 unit)
      endif()
      file(RELATIVE_PATH path ${CMAKE_CURRENT_BINARY_DIR}
        ${CMAKE_CURRENT_SOURCE_DIR}/${file})
      string(APPEND text_of_${unit} "#include \"${path}\"\n")
      list(APPEND units ${unit})
    endforeach()
  endforeach()

  list(REMOVE_DUPLICATES units)
  foreach(unit ${units})
    set(file ${CMAKE_CURRENT_BINARY_DIR}/${unit}.cc)
    file(CONFIGURE OUTPUT ${file} CONTENT "${text_of_${unit}}")
    # GCC takes an included source for a header.
    set_source_files_properties(${file} PROPERTIES COMPILE_OPTIONS
      $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    list(APPEND sources ${file})
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
