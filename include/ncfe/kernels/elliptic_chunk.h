#ifndef ncfe_kernels_elliptic_chunk_h
#define ncfe_kernels_elliptic_chunk_h

// Programs may include this path for InstructionSet.

#include <ncfe/kernels/instruction_set.h>

#endif
