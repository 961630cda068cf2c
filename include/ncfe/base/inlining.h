#ifndef ncfe_base_inlining_h
#define ncfe_base_inlining_h

// Inlines all that a function calls. Under a sanitizer, GCC would then take
// many minutes for it.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#  define NCFE_FLATTEN
#else
#  define NCFE_FLATTEN __attribute__((flatten))
#endif

#endif
