#include <ncfe/base/text_file.h>

#include <cmath>
#include <filesystem>

#include "mesh_source.h"
#include "scanner.h"

namespace ncfe::internal
{
  MeshSource::MeshSource(const std::string &name,
                         std::string        bytes,
                         Loader             loader,
                         const double       free_allowance)
    : loader(std::move(loader))
    , allowance(free_allowance)
  {
    add(name, std::move(bytes), nullptr);
  }



  const MeshSource::File &
  MeshSource::add(const std::string &name,
                  std::string        bytes,
                  const File        *parent)
  {
    constexpr double growth = 200;
    if (std::none_of(files.begin(), files.end(), [&](const File &file) {
          return file.name == name;
        }))
      allowance += growth * static_cast<double>(bytes.size());
    charge(static_cast<double>(bytes.size()), "Including files");
    files.push_back({name, decoded_mesh(std::move(bytes)), parent});
    return files.back();
  }



  const MeshSource::File &
  MeshSource::include(const File &parent, const std::string_view name)
  {
    namespace fs                     = std::filesystem;
    constexpr std::size_t most_files = 10000, deepest = 32;

    std::size_t depth = 0;
    for (const File *file = &parent; file; file = file->parent)
      ++depth;
    if (depth > deepest || files.size() > most_files)
      refuse_file("It includes files more than " + std::to_string(deepest) +
                  " deep or " + std::to_string(most_files) + " times. Check " +
                  "that " + in_quotes(name) + " does not include itself.");

    std::string portable(name);
    std::replace(portable.begin(), portable.end(), '\\', '/');
    std::error_code ignored;
    fs::path        path = fs::path(parent.name).parent_path() / portable;
    if (const auto other = fs::path(main_file().name).parent_path() / portable;
        !fs::exists(path, ignored) && fs::exists(other, ignored))
      path = other;
    if (const auto real = fs::canonical(path, ignored); !real.empty())
      path = real;
    return add(path.string(), loader(path.string()), &parent);
  }



  void
  MeshSource::charge(const double bytes, const std::string_view cause)
  {
    spent += bytes;
    if (!(spent <= allowance))
      refuse_file(std::string(cause) + " expands it beyond the limit of " +
                  std::to_string(std::llround(allowance / 1e6)) +
                  " MB for a file of its size. Correct the numbers there, or "
                  "export the mesh in full and uncompressed.");
  }



  std::string
  decoded_mesh(std::string bytes)
  {
    const bool is_utf16 =
      bytes.compare(0, 2, "\xFF\xFE") == 0 ||
      bytes.compare(0, 2, "\xFE\xFF") == 0 ||
      (bytes.size() > 3 && (bytes[0] == 0) != (bytes[1] == 0) &&
       (bytes[2] == 0) != (bytes[3] == 0));
    if (!is_utf16 && bytes.find('\0') != std::string::npos)
      return bytes;
    return decode_text(std::move(bytes));
  }



  void
  refuse_line(const MeshSource::File &file,
              const char *const       place,
              const std::string      &complaint)
  {
    refuse_line(file.content,
                place,
                (file.parent ?
                   "of " +
                     in_quotes(
                       std::filesystem::path(file.name).filename().string()) +
                     " " :
                   "") +
                  complaint);
  }
} // namespace ncfe::internal
