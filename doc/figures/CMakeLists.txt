add_executable(shape_function EXCLUDE_FROM_ALL shape_function.cc)
ncfe_setup_target(shape_function ${NCFE_DEFAULT_FLAVOUR})
target_link_libraries(shape_function ncfe::ncfe)
