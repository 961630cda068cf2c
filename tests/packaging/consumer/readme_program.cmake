# Writes the README's program to readme.cc, and says what it must print.

set(_readme ${CMAKE_CURRENT_LIST_DIR}/../../../README.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${_readme})
file(READ ${_readme} _text)
string(REGEX MATCH "```cpp\n([^`]*)```" _text "${_text}")
file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/readme.cc
  CONTENT "${CMAKE_MATCH_1}" @ONLY)

# The exact value is 1.
set(README_OUTPUT "u\\(0\\) = (0\\.99|1\\.00)")
