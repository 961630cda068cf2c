// The target for libFuzzer: one parser, which NCFE_FUZZ_FORMAT names, and the
// steps up to the triangulation. An input must be read or refused.

#include <cstdlib>

#include "../../source/grid/coarse_mesh.h"
#include "../../source/io/formats.h"

using namespace ncfe;
using namespace ncfe::internal;

namespace
{
  const MeshFormat &
  chosen_format()
  {
    const char *const name = std::getenv("NCFE_FUZZ_FORMAT");
    for (const MeshFormat *format : mesh_formats())
      if (name && is_same_word(format->name, name))
        return *format;
    std::abort();
  }



  void
  read_and_build(const MeshFormat &format, const std::string &bytes)
  {
    // What follows a form feed stands for each file that is included.
    const std::size_t cut  = bytes.find("\f\f");
    const auto        load = [&](const std::string &) {
      return bytes.substr(std::min(cut, bytes.size()));
    };
    constexpr double allowance = 1e5;
    MeshSource       source("input", bytes.substr(0, cut), load, allowance);
    if (&format_of(source.main_file().content) != &format)
      return;

    const MeshDescription description = format.read(source);
    unsigned int          dim         = 2;
    for (const auto &type : description.element_types)
      dim = std::max(dim, facts_of(type.shape).dimension);
    MeshOptions options;
    options.touching_cells = MeshOptions::Touching(bytes.size() % 3);
    MeshSummary summary;
    make_coarse_mesh(description, dim, options, bytes.size() % 4 == 0, summary);
    summary.boundaries.describe(0);
    summary.materials.ids_of("steel");
  }
} // namespace



extern "C" int
LLVMFuzzerTestOneInput(const char *data, const std::size_t size)
{
  static const MeshFormat &format = chosen_format();
  try
    {
      read_and_build(format, std::string(data, size));
    }
  catch (const ExceptionBase &)
    {}
  return 0;
}
