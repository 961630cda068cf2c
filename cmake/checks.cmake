# Compiler options that look for faults.

if(NCFE_WERROR)
  add_compile_options(-Werror)
endif()

if(NCFE_SANITIZE)
  set(NCFE_SANITIZERS -fsanitize=address,undefined -fno-sanitize-recover=all)
  if(NCFE_SANITIZE STREQUAL thread)
    set(NCFE_SANITIZERS -fsanitize=thread)
  endif()
  # Optimizing instrumented code fully takes longer than the tests do.
  string(APPEND DEAL_II_CXX_FLAGS_RELEASE " -O1 -fno-unroll-loops")
  add_compile_options(${NCFE_SANITIZERS} -fno-omit-frame-pointer)
  add_link_options(${NCFE_SANITIZERS})
endif()
