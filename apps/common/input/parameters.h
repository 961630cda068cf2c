#ifndef ncfe_common_parameters_h
#define ncfe_common_parameters_h

#include <ncfe/base/config.h>

#include <deal.II/base/parameter_handler.h>

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <set>

namespace ncfe::apps
{
  /**
   * Where a value was written.
   */
  struct Origin
  {
    /// Such as `heat.prm, line 4`.
    std::string place;

    /// What relative file names start from.
    std::filesystem::path directory;
  };

  /**
   * The `t` of formulas.
   */
  struct Clock
  {
    double now = 0;

    /// Whether some formula has it.
    bool is_read = false;
  };

  /**
   * A ParameterHandler that is addressed by paths such as `Mesh/File`, and that
   * remembers where each value came from, for messages.
   */
  class Parameters
  {
  public:
    using Words = std::vector<std::string>;

    void
    declare(const std::string           &path,
            const std::string           &default_value,
            const std::string           &documentation,
            const Patterns::PatternBase &pattern = Patterns::Anything());

    /**
     * The first choice is the default. Input may use any case of letters, and
     * `-` or `_` for a space.
     */
    void
    declare_choice(const std::string &path,
                   const Words       &choices,
                   const std::string &documentation);

    /**
     * Lets input write @p word for one of the choices.
     */
    void
    declare_synonym(const std::string &path,
                    const std::string &word,
                    const std::string &choice);

    void
    declare_file(const std::string &path, const std::string &documentation);

    /**
     * For names from a mesh file, in which every sign stays as it is.
     */
    void
    declare_names(const std::string &path,
                  const std::string &default_value,
                  const std::string &documentation);

    /**
     * Allows the sections `<stem> 1`, `<stem> 2`, and so on. Each is declared
     * by @p declare_section when the input first names it.
     */
    void
    declare_numbered(
      const std::string                              &stem,
      const std::function<void(const std::string &)> &declare_section);

    /**
     * Throws unless the section exists or is a numbered one.
     */
    void
    open_section(const std::string &section, const Origin &origin);

    void
    set(const std::string &path, std::string value, const Origin &origin);

    /**
     * Ends the input. A stem that it did not use gets the section 1.
     */
    void
    close();

    std::string
    get(const std::string &path) const;

    double
    get_double(const std::string &path) const;

    unsigned int
    get_count(const std::string &path) const;

    bool
    get_bool(const std::string &path) const;

    bool
    has(const std::string &path) const
    {
      return entries.count(path) > 0;
    }

    bool
    has_default_value(const std::string &path) const;

    /**
     * Whether two sections of one kind have the same values, but for one entry.
     */
    bool
    agree(const std::string &section,
          const std::string &other,
          const std::string &exception) const;

    Words
    numbered_sections(const std::string &stem) const;

    /**
     * The path and, if the input set it, the place: `Mesh/File (a.prm, line
     * 4)`.
     */
    std::string
    describe(const std::string &path) const;

    /**
     * Throws @p complaint about the parameter unless @p condition holds.
     */
    void
    require(const bool         condition,
            const std::string &path,
            const std::string &complaint) const;

    /**
     * Runs @p work, and names the parameter in whatever it throws.
     */
    void
    attribute_to(const std::string           &path,
                 const std::function<void()> &work) const;

    /**
     * A parameter file with the present values.
     */
    std::string
    to_text() const;

    /**
     * Those that are not the defaults, without blanks.
     */
    std::map<std::string, std::string>
    changed_values() const;

    /**
     * Lets formulas use `t`.
     */
    void
    start_clock()
    {
      clock = std::make_shared<Clock>();
    }

    /**
     * Null in a steady run.
     */
    const std::shared_ptr<Clock> &
    get_clock() const
    {
      return clock;
    }

  private:
    struct Entry
    {
      std::string default_value;
      std::string accepted;

      /// What input may write, and what it means.
      std::map<std::string, std::string> choices;

      bool        is_file = false, is_verbatim = false;
      std::string place;
    };

    struct NumberedSections
    {
      std::function<void(const std::string &)> declare;
      std::set<unsigned int>                   numbers;
    };

    /**
     * Runs @p work on the entry's name, with the handler in its section.
     */
    void
    in_section_of(const std::string                              &path,
                  const std::function<void(const std::string &)> &work) const;

    void
    declare_if_numbered(const std::string &section);

    mutable ParameterHandler                handler;
    std::map<std::string, Entry>            entries;
    std::map<std::string, NumberedSections> numbered;
    std::shared_ptr<Clock>                  clock;
  };
} // namespace ncfe::apps

#endif
