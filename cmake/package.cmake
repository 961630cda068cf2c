# Lets other projects use this build tree: find_package(ncfe) with ncfe_DIR
# set to it.

include(CMakePackageConfigHelpers)
configure_file(cmake/ncfeConfig.cmake.in ncfeConfig.cmake @ONLY)
write_basic_package_version_file(ncfeConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)
