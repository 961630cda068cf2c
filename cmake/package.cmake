# What find_package(ncfe) reads, in the build tree and installed; the other
# installed files; and the Debian package. Targets install themselves.

include(CMakePackageConfigHelpers)
write_basic_package_version_file(ncfeConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)

set(NCFE_HEADERS ${PROJECT_SOURCE_DIR}/include)
set(NCFE_LIBRARIES ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
configure_file(cmake/ncfeConfig.cmake.in ncfeConfig.cmake @ONLY)

if(NOT NCFE_INSTALL)
  return()
endif()

set(_destination ${CMAKE_INSTALL_LIBDIR}/cmake/ncfe)
file(RELATIVE_PATH _to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/cmake/ncfe
  ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(NCFE_HEADERS "\${CMAKE_CURRENT_LIST_DIR}/${_to_headers}")
set(NCFE_LIBRARIES "\${CMAKE_CURRENT_LIST_DIR}/../..")
configure_file(cmake/ncfeConfig.cmake.in installed/ncfeConfig.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/installed/ncfeConfig.cmake
  ${PROJECT_BINARY_DIR}/ncfeConfigVersion.cmake DESTINATION ${_destination})

install(DIRECTORY include/ncfe TYPE INCLUDE)
install(FILES README.md LICENSE.md CITATION.cff TYPE DOC)
install(DIRECTORY doc TYPE DOC FILES_MATCHING REGEX "\\.(md|png)$|/tutorials/")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ncfe developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Headers, debug and release libraries, MPI applications and examples.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "mpi-default-bin")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_STRIP_FILES ON)
include(CPack)
