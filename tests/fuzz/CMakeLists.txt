# libFuzzer comes with clang, which need not be the project's compiler. So it
# compiles the parsers once more, and their copies override the library's.

find_program(NCFE_CLANG clang++)
if(NCFE_CLANG)
  execute_process(COMMAND ${NCFE_CLANG} -print-runtime-dir
    OUTPUT_VARIABLE _runtime OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  file(GLOB _libfuzzer ${_runtime}/libclang_rt.fuzzer*)
endif()
if(NOT _libfuzzer OR NCFE_SANITIZE OR NOT NCFE_DEFAULT_FLAVOUR STREQUAL release)
  message(STATUS "No fuzzing: it needs clang with libFuzzer, and a plain release build")
  return()
endif()

set(_source ${PROJECT_SOURCE_DIR}/source)
file(GLOB _parsers CONFIGURE_DEPENDS ${_source}/io/*.cc ${_source}/base/text_file.cc)
set(_builders cell_complex coarse_mesh group_ids mesh_groups touching_cells)
list(TRANSFORM _builders REPLACE "(.+)" "${_source}/grid/\\1.cc")
list(APPEND _builders ${CMAKE_CURRENT_SOURCE_DIR}/fuzz_mesh.cc)
file(GLOB _headers ${_source}/io/*.h ${_source}/grid/*.h
  ${PROJECT_SOURCE_DIR}/include/ncfe/io/*.h ${PROJECT_SOURCE_DIR}/include/ncfe/grid/*.h)

set(_sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
set(_includes $<TARGET_PROPERTY:ncfe.release,INCLUDE_DIRECTORIES>)
foreach(_unit parsers builders)
  set(_text "")
  foreach(_file ${_${_unit}})
    file(RELATIVE_PATH _path ${CMAKE_CURRENT_BINARY_DIR} ${_file})
    string(APPEND _text "#include \"${_path}\"\n")
  endforeach()
  file(CONFIGURE OUTPUT ${_unit}.cc CONTENT "${_text}")
  add_custom_command(OUTPUT ${_unit}.o
    COMMAND ${CMAKE_CXX_COMPILER_LAUNCHER} ${NCFE_CLANG} -std=c++17 -O1
      -gline-tables-only -w -DNDEBUG -D_GLIBCXX_ASSERTIONS ${_sanitizers}
      "-I$<JOIN:${_includes},;-I>" -c ${_unit}.cc -o ${_unit}.o
    DEPENDS ${_${_unit}} ${_headers} COMMAND_EXPAND_LISTS VERBATIM)
endforeach()

# Under wide address randomization, a position-independent program may land on
# the sanitizer's heap.
set(_program ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/fuzz-mesh)
add_custom_command(OUTPUT ${_program}
  COMMAND ${NCFE_CLANG} ${_sanitizers} -no-pie parsers.o builders.o -o ${_program}
    -Wl,--copy-dt-needed-entries $<TARGET_FILE:ncfe.release>
    -Wl,-rpath,$<TARGET_FILE_DIR:ncfe.release>:${DEAL_II_PATH}/${DEAL_II_LIBRARY_RELDIR}
  DEPENDS parsers.o builders.o ncfe.release VERBATIM)
add_custom_target(fuzz-mesh DEPENDS ${_program})
add_dependencies(test_programs fuzz-mesh)

add_test(NAME fuzz/mesh_formats
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py ${_program})
