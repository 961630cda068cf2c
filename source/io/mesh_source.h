#ifndef ncfe_source_io_mesh_source_h
#define ncfe_source_io_mesh_source_h

#include <deque>
#include <functional>
#include <string>
#include <string_view>

namespace ncfe::internal
{
  /**
   * What a reader may draw on: a file, the files that it includes, and a
   * limited amount of memory for what is compressed or generated in them.
   */
  class MeshSource
  {
  public:
    struct File
    {
      std::string name;

      /// Text is in UTF-8, with Unix line ends.
      std::string content;

      /// The file that includes this one.
      const File *parent;
    };

    /**
     * Returns the bytes of a file.
     */
    using Loader = std::function<std::string(const std::string &name)>;

    MeshSource(const std::string &name,
               std::string        bytes,
               Loader             loader,
               const double       free_allowance = 256e6);

    const File &
    main_file() const
    {
      return files.front();
    }

    /**
     * @p name is relative to the file that includes it, or else to the main
     * one.
     */
    const File &
    include(const File &parent, const std::string_view name);

    /**
     * Announces that @p cause expands to so many more bytes. Throws if that is
     * too much.
     */
    void
    charge(const double bytes, const std::string_view cause);

  private:
    const File &
    add(const std::string &name, std::string bytes, const File *parent);

    const Loader     loader;
    std::deque<File> files;
    double           allowance, spent = 0;
  };

  /**
   * Decodes text, and leaves the binary formats as they are.
   */
  std::string
  decoded_mesh(std::string bytes);

  /**
   * Throws @p complaint about the line of @p file that @p place points into.
   */
  [[noreturn]] void
  refuse_line(const MeshSource::File &file,
              const char *const       place,
              const std::string      &complaint);
} // namespace ncfe::internal

#endif
