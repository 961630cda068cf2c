#include <boost/algorithm/string.hpp>

#include "word_reader.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * A line such as `*ELEMENT, TYPE=CPS4`, in capitals and without blanks.
     */
    struct Keyword
    {
      explicit Keyword(std::string line)
      {
        line.erase(std::remove_if(line.begin(), line.end(), boost::is_space()),
                   line.end());
        boost::split(parts, line, boost::is_any_of(","));
      }

      std::string
      option(const std::string &name) const
      {
        for (const std::string &part : parts)
          if (boost::starts_with(part, name + '='))
            return part.substr(name.size() + 1);
        return "";
      }

      std::vector<std::string> parts;
    };



    unsigned int
    number_at_end(const std::string &name)
    {
      const std::string digits =
        name.substr(name.find_last_not_of("0123456789") + 1);
      return digits.empty() || digits.size() > 9 ? 0 : std::stoul(digits);
    }



    class AbaqusReader
    {
    public:
      explicit AbaqusReader(const std::string &text)
        : in(text, " \t\r\n,")
      {
        while (!in.peek().empty())
          {
            std::string line(in.word());
            line += in.line();
            if (line[0] == '*')
              read_block(Keyword(line));
          }
        for (MeshFile::Element &element : file.elements)
          for (unsigned int &corner : element.corners)
            corner = position_of(nodes, corner);
      }

      MeshFile file;

    private:
      void
      read_block(const Keyword &keyword)
      {
        const std::string &name = keyword.parts[0];
        const bool         moves_or_repeats_a_part =
          name == "*INSTANCE" && (++n_instances > 1 || has_data());
        require_of_file(!moves_or_repeats_a_part && name != "*INCLUDE" &&
                          name != "*NGEN" && name != "*ELGEN" &&
                          keyword.option("INPUT").empty(),
                        "It builds its mesh with " + name.substr(0, 20) +
                          ". Export one flat file, without parts.");

        if (name == "*NODE")
          read_nodes();
        else if (name == "*ELEMENT")
          read_elements(keyword);
        else if (name == "*ELSET")
          read_set(keyword);
        else if (name == "*SURFACE" && keyword.option("TYPE") != "NODE")
          read_surface(number_at_end(keyword.option("NAME")));
        else if (boost::ends_with(name, "SECTION"))
          if (const auto id = number_at_end(keyword.option("MATERIAL")))
            set_id(keyword.option("ELSET"), id);
      }

      /**
       * Skips comments, and tells whether the block goes on.
       */
      bool
      has_data()
      {
        while (in.peek().substr(0, 2) == "**")
          {
            in.word();
            in.line();
          }
        return !in.peek().empty() && in.peek()[0] != '*';
      }

      void
      read_nodes()
      {
        while (has_data())
          {
            require_of_file(
              nodes.emplace(in.number(), file.points.size()).second,
              "It numbers two nodes alike. Export one flat file, without "
              "parts.");
            Point<3> &point = file.points.emplace_back();
            for (unsigned int d = 0; d < 3 && in.line_continues(); ++d)
              point[d] = in.number<double>();
            in.line();
          }
      }

      void
      read_elements(const Keyword &keyword)
      {
        const std::string type  = keyword.option("TYPE"),
                          set   = keyword.option("ELSET");
        const std::size_t solid = type.find("C3D");
        const bool        is_line =
          boost::starts_with(type, "T") || boost::starts_with(type, "B");
        // Only solids may continue on a second line.
        std::size_t n_nodes =
          solid == std::string::npos ? 0 : std::atoi(&type[solid + 3]);

        while (has_data())
          {
            sets[set].push_back(in.number());
            elements[sets[set].back()] = file.elements.size();
            std::vector<unsigned int> corners;
            while (in.line_continues() || corners.size() < n_nodes)
              corners.push_back(in.number<unsigned int>());
            n_nodes = corners.size();
            require_of_file(n_nodes > 0, "It has an element without nodes.");

            unsigned int dimension = 2;
            if (solid != std::string::npos)
              {
                dimension = 3;
                corners.resize(
                  n_nodes == 10 ? 4 :
                  n_nodes == 15 ? 6 :
                                  std::min<std::size_t>(n_nodes, 8));
              }
            else if (is_line || n_nodes < 3)
              {
                dimension = n_nodes > 1;
                corners   = {corners.front(), corners.back()};
              }
            else
              corners.resize(n_nodes == 3 || n_nodes == 6 ? 3 : 4);
            file.elements.push_back(
              {dimension,
               corners,
               boost::starts_with(set, "EB") ? number_at_end(set) : 0});
          }
      }

      void
      read_set(const Keyword &keyword)
      {
        const std::string name = keyword.option("ELSET");
        const bool        generates =
          std::count(keyword.parts.begin(), keyword.parts.end(), "GENERATE");
        auto &set = sets[name];
        while (has_data())
          if (generates)
            {
              const std::size_t first = in.number(), last = in.number(),
                                step = in.line_continues() ? in.number() : 1;
              for (auto element = elements.lower_bound(first);
                   element != elements.end() && element->first <= last;
                   ++element)
                if ((element->first - first) % std::max<std::size_t>(step, 1) ==
                    0)
                  set.push_back(element->first);
            }
          else
            for (const std::size_t element : next_elements())
              set.push_back(element);

        // Gmsh's name for a physical group that has none.
        if (boost::starts_with(name, "PHYSICAL"))
          set_id(name, number_at_end(name));
      }

      void
      read_surface(const unsigned int id)
      {
        const std::vector<std::vector<unsigned int>> edges = {{0, 1},
                                                              {1, 2},
                                                              {2, 3},
                                                              {3, 0}},
                                                     quads = {{0, 1, 2, 3},
                                                              {4, 5, 6, 7},
                                                              {0, 1, 5, 4},
                                                              {1, 2, 6, 5},
                                                              {2, 3, 7, 6},
                                                              {3, 0, 4, 7}};
        while (has_data())
          {
            const auto         labels = next_elements();
            const unsigned int side =
              number_at_end(std::string(in.line_continues() ? in.word() : ""));
            in.line();
            for (const std::size_t label : labels)
              {
                const MeshFile::Element cell = element(label);
                const auto &faces = cell.dimension == 3 ? quads : edges;
                if (side == 0 || side > faces.size() ||
                    cell.corners.size() != 1U << cell.dimension ||
                    cell.dimension < 2)
                  continue;
                file.elements.push_back({cell.dimension - 1, {}, id});
                for (const unsigned int v : faces[side - 1])
                  file.elements.back().corners.push_back(cell.corners[v]);
              }
          }
      }

      /**
       * The next word is an element's label or the name of a set.
       */
      std::vector<std::size_t>
      next_elements()
      {
        if (boost::all(in.peek(), boost::is_digit()))
          return {in.number()};
        const std::string name(in.word());
        const auto        set = sets.find(name.substr(name.rfind('.') + 1));
        require_of_file(set != sets.end(),
                        "It uses the set '" + name.substr(0, 80) +
                          "' before it defines it.");
        return set->second;
      }

      MeshFile::Element &
      element(const std::size_t label)
      {
        const unsigned int position = position_of(elements, label);
        require_of_file(position < file.elements.size(),
                        "A set has an element that is not listed.");
        return file.elements[position];
      }

      void
      set_id(const std::string &set, const unsigned int id)
      {
        for (const std::size_t label : sets[set])
          element(label).id = id;
      }

      WordReader                                      in;
      Positions                                       nodes, elements;
      std::map<std::string, std::vector<std::size_t>> sets;
      unsigned int                                    n_instances = 0;
    };
  } // namespace



  MeshFile
  read_abaqus(const std::string &text)
  {
    const std::string capitals = boost::to_upper_copy(text) + '\n';
    return AbaqusReader(capitals).file;
  }
} // namespace ncfe::internal
