#include <optional_libraries.h>

#ifdef NCFE_WITH_ZLIB
#  include <zlib.h>
#endif
#ifdef NCFE_WITH_LZ4
#  include <lz4.h>
#endif
#ifdef NCFE_WITH_LZMA
#  include <lzma.h>
#endif

#include <climits>

#include "decompress.h"
#include "scanner.h"

namespace ncfe::internal
{
  void
  decompress_block(const std::string_view                  compressor,
                   [[maybe_unused]] const std::string_view block,
                   const std::size_t                       size,
                   std::string                            &result)
  {
    result.resize(result.size() + size);
    [[maybe_unused]] char *const out = result.data() + result.size() - size;
    [[maybe_unused]] const auto  require_whole = [](const bool is_whole) {
      require_of_file(is_whole,
                      "Its compressed data are damaged. Export it again.");
    };

#ifdef NCFE_WITH_ZLIB
    if (is_same_word(compressor, "vtkZLibDataCompressor"))
      {
        uLongf    n_written = size;
        const int status =
          uncompress(reinterpret_cast<Bytef *>(out),
                     &n_written,
                     reinterpret_cast<const Bytef *>(block.data()),
                     block.size());
        return require_whole(status == Z_OK && n_written == size);
      }
#endif
#ifdef NCFE_WITH_LZ4
    if (is_same_word(compressor, "vtkLZ4DataCompressor"))
      return require_whole(
        std::max(size, block.size()) < INT_MAX &&
        LZ4_decompress_safe(block.data(), out, int(block.size()), int(size)) ==
          int(size));
#endif
#ifdef NCFE_WITH_LZMA
    if (is_same_word(compressor, "vtkLZMADataCompressor"))
      {
        std::uint64_t  dictionary_limit = 1 << 27;
        std::size_t    n_read = 0, n_written = 0;
        const lzma_ret status =
          lzma_stream_buffer_decode(&dictionary_limit,
                                    0,
                                    nullptr,
                                    reinterpret_cast<const std::uint8_t *>(
                                      block.data()),
                                    &n_read,
                                    block.size(),
                                    reinterpret_cast<std::uint8_t *>(out),
                                    &n_written,
                                    size);
        return require_whole(status == LZMA_OK && n_written == size);
      }
#endif
    refuse_file("It is compressed with " + in_quotes(compressor) +
                ", for which this build of ncfe has no library. Save it "
                "uncompressed, or build ncfe with zlib, LZ4 and LZMA.");
  }
} // namespace ncfe::internal
