# The libraries that some mesh formats need. Without one, such a file is refused
# with a message that names it. -DNCFE_WITH_<NAME>=OFF leaves one out.

set(NCFE_OPTIONAL_INCLUDES ${PROJECT_BINARY_DIR}/configured)
set(NCFE_OPTIONAL_LIBRARIES)

macro(ncfe_find_optional name header library purpose)
  option(NCFE_WITH_${name} "Use ${library} if it is found: ${purpose}" ON)
  find_path(NCFE_${name}_INCLUDE_DIR ${header})
  find_library(NCFE_${name}_LIBRARY ${library})
  if(NCFE_WITH_${name} AND NCFE_${name}_INCLUDE_DIR AND NCFE_${name}_LIBRARY)
    list(APPEND NCFE_OPTIONAL_INCLUDES ${NCFE_${name}_INCLUDE_DIR})
    list(APPEND NCFE_OPTIONAL_LIBRARIES ${NCFE_${name}_LIBRARY})
    string(APPEND _found "#define NCFE_WITH_${name}\n")
  else()
    message(STATUS "Without ${library}, ncfe will not read ${purpose}")
  endif()
endmacro()

set(_found "")
ncfe_find_optional(EXPAT expat.h expat "VTU files")
ncfe_find_optional(ZLIB zlib.h z "VTU files that zlib compressed")
ncfe_find_optional(LZ4 lz4.h lz4 "VTU files that LZ4 compressed")
ncfe_find_optional(LZMA lzma.h lzma "VTU files that LZMA compressed")
ncfe_find_optional(NETCDF netcdf_mem.h netcdf "Exodus II files")

# Definitions on the command line would invalidate the precompiled header.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/configured/optional_libraries.h
  CONTENT "${_found}")
