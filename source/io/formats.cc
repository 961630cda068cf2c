#include <ncfe/base/collective.h>
#include <ncfe/base/text_file.h>

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>

#include "formats.h"

namespace ncfe
{
  namespace internal
  {
    namespace
    {
      /// The format must show within this many bytes.
      constexpr std::size_t head_size = 1 << 22;

      std::size_t
      largest_mesh_file()
      {
        std::size_t memory = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE);
        if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
          memory = std::min<std::size_t>(memory, limit.rlim_cur);
        return memory / 4;
      }



      std::string
      load_mesh_file(const std::string &name, const bool is_included)
      {
        namespace fs = std::filesystem;
        std::error_code   error;
        const std::size_t size = fs::file_size(name, error);
        if (error && (is_included || !fs::is_fifo(name, error)))
          refuse_file("Cannot open " +
                      (is_included ? "the included file " + in_quotes(name) :
                                     "the mesh file") +
                      ". Check that it exists and may be read.");

        const std::size_t limit = largest_mesh_file();
        const std::string too_large =
          "It is larger than " + std::to_string(limit / 1000000) +
          " MB, a quarter of the memory. Give a coarser mesh, and refine it.";
        if (fs::is_regular_file(name, error) && size > head_size)
          {
            require_of_file(size <= limit, too_large.c_str());
            if (!is_included)
              format_of(decoded_mesh(read_bytes(name, "mesh file", head_size)));
          }
        std::string bytes = read_bytes(name, "mesh file", limit + 1);
        require_of_file(bytes.size() <= limit, too_large.c_str());
        return bytes;
      }
    } // namespace



    const std::vector<const MeshFormat *> &
    mesh_formats()
    {
      static const std::vector<const MeshFormat *> formats = {&gmsh_format,
                                                              &vtk_format,
                                                              &vtu_format,
                                                              &exodus_format,
                                                              &mfem_format,
                                                              &medit_format,
                                                              &su2_format,
                                                              &unv_format,
                                                              &ucd_format,
                                                              &abaqus_format,
                                                              &nastran_format};
      return formats;
    }



    const MeshFormat &
    format_of(const std::string_view content)
    {
      require_of_file(!trimmed(content).empty(),
                      "It is empty. Export it again.");
      std::string names;
      for (const MeshFormat *format : mesh_formats())
        if (format->recognizes(content.substr(0, head_size)))
          return *format;
        else
          names += (names.empty() ? "" : ", ") + std::string(format->name);
      if (begins_with(content, "\x1F\x8B") || begins_with(content, "PK\3\4"))
        refuse_file("It is a compressed archive. Unpack it.");
      refuse_file("It is no mesh file, or in none of the formats " + names +
                  ". Export the mesh in one of them.");
    }
  } // namespace internal



  MeshDescription
  read_mesh_description(const std::string &file_name)
  {
    using namespace ncfe::internal;
    try
      {
        MeshSource source(file_name,
                          load_mesh_file(file_name, false),
                          [](const std::string &name) {
                            return load_mesh_file(name, true);
                          });
        return format_of(source.main_file().content).read(source);
      }
    catch (const ExceptionBase &exception)
      {
        refuse_file("Cannot read '" + file_name + "'. " +
                    message_of(exception));
      }
  }
} // namespace ncfe
