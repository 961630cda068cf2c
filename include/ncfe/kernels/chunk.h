#ifndef ncfe_kernels_chunk_h
#define ncfe_kernels_chunk_h

namespace ncfe::internal
{
  /**
   * A *chunk* is the group of cells or faces that each stage of an assembly
   * handles in one call. Its size is a multiple of every SIMD width.
   */
  constexpr unsigned int chunk_size = 16;

  /**
   * One number for each member of a chunk.
   */
  struct alignas(64) ChunkRow
  {
    double lane[chunk_size];
  };

  /**
   * One bit for each member.
   */
  using LaneMask = unsigned int;
} // namespace ncfe::internal

#endif
