#ifndef ncfe_source_io_decompress_h
#define ncfe_source_io_decompress_h

#include <string>
#include <string_view>

namespace ncfe::internal
{
  /**
   * Appends the @p size bytes that one block of a VTU file stands for.
   * @p compressor is the name of VTK's class.
   */
  void
  decompress_block(const std::string_view compressor,
                   const std::string_view block,
                   const std::size_t      size,
                   std::string           &result);
} // namespace ncfe::internal

#endif
