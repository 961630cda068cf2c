#include <deal.II/grid/grid_in.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/text_file.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/grid/read_mesh.h>

#include <boost/algorithm/string.hpp>
#include <boost/algorithm/string/trim_all.hpp>
#include <boost/io/ios_state.hpp>

#include <iostream>
#include <sstream>

namespace ncfe
{
  namespace
  {
    void
    require(const bool condition, const std::string &complaint)
    {
      AssertThrow(condition, ExcMessage(complaint));
    }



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
          require(!stream.eof(), "It ends too early. Export it again.");
          stream.clear();
          const auto line =
            1 + std::count(text.begin(), text.begin() + stream.tellg(), '\n');
          require(false,
                  "Line " + std::to_string(line) +
                    " does not hold the number that belongs there.");
        }
    }



    /**
     * GridIn must reach the end of a VTK file, so its stream cannot be strict.
     * It would go on with counts that it failed to read.
     */
    void
    check_vtk_counts(const std::string &text)
    {
      read_strictly(text + "\nEND\n", [](std::istream &in) {
        std::string word;
        const auto  number = [&]() {
          double value = 0;
          in >> value;
          return value;
        };
        const auto skip_numbers = [&](const double count) {
          for (std::size_t k = 0; k < count; ++k)
            number();
        };

        // The first two lines are free text.
        std::getline(std::getline(in, word), word);
        std::set<std::string> seen;
        double                n_cell_values = 0;
        for (in >> word; word != "END"; in >> word)
          {
            seen.insert(word);
            if (word == "POINTS")
              {
                const double n_points = number();
                in >> word;
                skip_numbers(3 * n_points);
              }
            else if (word == "CELLS")
              {
                number();
                skip_numbers(number());
              }
            else if (word == "CELL_TYPES")
              skip_numbers(number());
            else if (word == "CELL_DATA")
              n_cell_values = number();
            else if (word == "MaterialID" || word == "ManifoldID")
              {
                while (word != "default")
                  in >> word;
                skip_numbers(n_cell_values);
              }
          }
        for (const char *section : {"POINTS", "CELLS", "CELL_TYPES"})
          require(seen.count(section),
                  std::string("It has no ") + section +
                    ". Export it again, as an unstructured grid in ASCII.");
      });
    }



    /**
     * The same danger: each dataset must stand between two lines with -1.
     */
    void
    check_unv_delimiters(const std::string &text)
    {
      std::istringstream lines(text);
      unsigned int       n_delimiters = 0;
      for (std::string line; std::getline(lines, line);)
        n_delimiters += boost::trim_copy(line) == "-1";
      require(n_delimiters >= 4 && n_delimiters % 2 == 0,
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
          require(false,
                  boost::trim_all_copy(rest.substr(0, rest.find("\n\n"))));
        }
    }



    template <int dim>
    void
    read_by_content(std::string text, Triangulation<dim> &tria)
    {
      const AssertionsThrow instead_of_aborting;
      GridIn<dim>           grid_in(tria);
      boost::trim_left(text);
      const std::string first_line = text.substr(0, text.find('\n'));

      if (boost::starts_with(text, "$"))
        read_strictly(text, [&](auto &in) { grid_in.read_msh(in); });
      else if (boost::starts_with(text, "# vtk DataFile"))
        {
          require(text.find("\nOFFSETS") == std::string::npos,
                  "It has the layout of VTK 5. Save it as legacy VTK 4.2 or "
                  "earlier.");
          check_vtk_counts(text);
          // These versions share one layout, but GridIn insists on 3.0.
          std::istringstream in("# vtk DataFile Version 3.0" +
                                text.substr(first_line.size()));
          grid_in.read_vtk(in);
        }
      else if (boost::starts_with(text, "*"))
        read_abaqus(text, grid_in);
      else if (boost::trim_copy(first_line) == "-1")
        {
          check_unv_delimiters(text);
          std::istringstream in(text);
          grid_in.read_unv(in);
        }
      else
        {
          require(boost::starts_with(text, "#") ||
                    (!text.empty() && boost::is_digit()(text.front())),
                  "It is in none of the formats Gmsh, UCD, Abaqus, legacy VTK "
                  "and UNV. Convert it to one of them.");
          read_strictly(text, [&](auto &in) { grid_in.read_ucd(in); });
        }
      require(tria.n_cells() > 0, "It holds no cells.");
    }
  } // namespace



  template <int dim>
  void
  read_mesh(const std::string &file_name, Triangulation<dim> &tria)
  {
    // p4est would abort on some of the meshes that are refused here.
    Triangulation<dim> serial(tria.get_mesh_smoothing());
    internal::throw_on_all_ranks(tria.get_communicator(), [&]() {
      const std::string text = internal::read_text_file(file_name, "mesh file");
      try
        {
          read_by_content(text, serial);
          check_mesh(serial);
        }
      catch (const std::exception &exception)
        {
          require(false,
                  "Cannot use '" + file_name + "' as a " + std::to_string(dim) +
                    "D mesh. " + internal::message_of(exception));
        }
    });
    tria.copy_triangulation(serial);
  }

  template void
  read_mesh(const std::string &, Triangulation<2> &);
  template void
  read_mesh(const std::string &, Triangulation<3> &);
} // namespace ncfe
