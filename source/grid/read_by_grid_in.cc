#include <deal.II/grid/grid_in.h>

#include <boost/algorithm/string.hpp>
#include <boost/algorithm/string/trim_all.hpp>
#include <boost/io/ios_state.hpp>

#include <iostream>
#include <regex>
#include <sstream>

#include "mesh_file.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Runs a reader on a stream that throws where a number is malformed or the
     * text ends early. GridIn checks that in debug mode only, and some of its
     * loops would never end.
     */
    template <typename Reader>
    void
    read_strictly(const std::string &text, const Reader &reader)
    {
      std::istringstream stream(text);
      stream.exceptions(std::ios::failbit);
      try
        {
          reader(stream);
        }
      catch (const std::ios::failure &)
        {
          require_of_file(!stream.eof(), "It ends too early. Export it again.");
          stream.clear();
          const auto line =
            1 + std::count(text.begin(), text.begin() + stream.tellg(), '\n');
          require_of_file(false,
                          "Line " + std::to_string(line) +
                            " does not hold the number that belongs there.");
        }
    }



    /**
     * GridIn must reach the end of a UNV file, so its stream cannot be strict.
     * Each dataset must stand between two lines with -1.
     */
    void
    check_unv_delimiters(const std::string &text)
    {
      std::istringstream lines(text);
      unsigned int       n_delimiters = 0;
      for (std::string line; std::getline(lines, line);)
        n_delimiters += boost::trim_copy(line) == "-1";
      require_of_file(n_delimiters >= 4 && n_delimiters % 2 == 0,
                      "It ends too early. Export it again.");
    }



    /**
     * In debug mode, GridIn would abort on some faults of a file.
     */
    struct AssertionsThrow
    {
      ~AssertionsThrow()
      {
        aborts = before;
      }

      bool &aborts = deal_II_exceptions::internals::allow_abort_on_exception;
      bool  before = std::exchange(aborts, false);
    };



    template <int dim>
    void
    read_abaqus(const std::string &text, GridIn<dim> &grid_in)
    {
      // GridIn would take a blank line for a node or a cell.
      std::istringstream lines(text);
      std::stringstream  in;
      for (std::string line; std::getline(lines, line);)
        if (!boost::all(line, boost::is_space()))
          in << line << '\n';

      // It prints the cause of a failure, and throws without it.
      std::ostringstream               printed;
      const boost::io::ios_rdbuf_saver restore(std::cerr, printed.rdbuf());
      try
        {
          grid_in.read_abaqus(in);
        }
      catch (const ExceptionBase &)
        {
          const std::string all   = printed.str(),
                            label = "Additional information:";
          const auto start        = all.find(label);
          if (start == std::string::npos)
            throw;
          const std::string rest = all.substr(start + label.size());
          require_of_file(
            false, boost::trim_all_copy(rest.substr(0, rest.find("\n\n"))));
        }
    }



    bool
    has_line(const std::string &text, const char *pattern)
    {
      const std::regex   wanted(pattern, std::regex::icase);
      std::istringstream lines(text);
      for (std::string line; std::getline(lines, line);)
        if (line.size() < 200 &&
            std::regex_search(line,
                              wanted,
                              std::regex_constants::match_continuous))
          return true;
      return false;
    }
  } // namespace



  template <int dim>
  void
  read_by_grid_in(const std::string &text, Triangulation<dim> &tria)
  {
    const AssertionsThrow instead_of_aborting;
    GridIn<dim>           grid_in(tria);
    if (text[0] == '$')
      read_strictly(text, [&](auto &in) { grid_in.read_msh(in); });
    else if (text[0] == '*')
      {
        require_dimension(has_line(text, R"(\*element.*type *= *D?C3D)") ? 3 :
                                                                           2,
                          dim);
        read_abaqus(text, grid_in);
      }
    else
      {
        check_unv_delimiters(text);
        require_dimension(has_line(text, R"( *\d+ +11[1-8]( +\d+){4} *$)") ? 3 :
                                                                             2,
                          dim);
        std::istringstream in(text);
        grid_in.read_unv(in);
      }
    require_of_file(tria.n_cells() > 0, "It holds no cells.");
  }



  template void
  read_by_grid_in(const std::string &, Triangulation<2> &);
  template void
  read_by_grid_in(const std::string &, Triangulation<3> &);
} // namespace ncfe::internal
