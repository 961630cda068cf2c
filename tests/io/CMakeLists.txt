add_executable(read-meshes EXCLUDE_FROM_ALL read_meshes.cc)
ncfe_setup_target(read-meshes ${NCFE_DEFAULT_FLAVOUR})
target_link_libraries(read-meshes ncfe::ncfe)
add_dependencies(test_programs read-meshes)

foreach(_script round_trip dialects damaged_files)
  add_test(NAME io/${_script}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${_script}.py)
  set_tests_properties(io/${_script} PROPERTIES TIMEOUT ${TEST_TIME_LIMIT}
    ENVIRONMENT "${_environment};NCFE_READ_MESHES=$<TARGET_FILE:read-meshes>")
endforeach()
