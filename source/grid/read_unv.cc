#include <boost/algorithm/string.hpp>

#include "word_reader.h"

namespace ncfe::internal
{
  namespace
  {
    void
    skip_numbers(WordReader &in, const unsigned int count)
    {
      for (unsigned int k = 0; k < count; ++k)
        in.number<long>();
    }



    /**
     * Which nodes of an element are its corners.
     */
    std::vector<unsigned int>
    unv_corners(const unsigned int dimension, const std::size_t n_nodes)
    {
      if (dimension < 2)
        return {0, unsigned(n_nodes - 1)};
      if (dimension == 2 && n_nodes == 8)
        return {0, 2, 4, 6};
      if (n_nodes == 20)
        return {0, 2, 4, 6, 12, 14, 16, 18};

      const std::map<std::size_t, std::size_t> of_higher_order = {
        {9, 4}, {10, 4}, {15, 6}, {27, 8}, {6, dimension == 2 ? 3 : 6}};
      const auto                known = of_higher_order.find(n_nodes);
      std::vector<unsigned int> corners(
        known == of_higher_order.end() ? n_nodes : known->second);
      std::iota(corners.begin(), corners.end(), 0);
      return corners;
    }



    MeshFile::Element
    read_unv_element(WordReader &in, const Positions &nodes)
    {
      const std::size_t type = in.number();
      skip_numbers(in, 3);
      std::vector<unsigned int> all(in.count());
      require_of_file(!all.empty(), "It has an element without nodes.");

      MeshFile::Element element{type < 40  ? 1U :
                                type < 110 ? 2U :
                                type < 120 ? 3U :
                                             0U,
                                {},
                                0};
      if (element.dimension == 1) // A beam's orientation and cross sections.
        skip_numbers(in, 3);
      for (unsigned int &node : all)
        node = position_of(nodes, in.number());
      for (const unsigned int k : unv_corners(element.dimension, all.size()))
        element.corners.push_back(all[k]);
      return element;
    }



    void
    read_unv_group(WordReader &in, const Positions &elements, MeshFile &file)
    {
      constexpr std::size_t element_entity = 8;

      auto id = in.number<unsigned int>();
      skip_numbers(in, 6);
      const std::size_t n_entities = in.count();
      in.line();
      const std::string name = boost::trim_copy(std::string(in.line()));
      if (!name.empty() && name.size() < 10 &&
          boost::all(name, boost::is_digit()))
        id = std::stoul(name);

      for (std::size_t k = 0; k < n_entities; ++k)
        {
          const std::size_t  kind     = in.number();
          const unsigned int position = position_of(elements, in.number());
          skip_numbers(in, 2);
          if (kind != element_entity || position >= file.elements.size())
            continue;
          if (const auto known = std::exchange(file.elements[position].id, id);
              known != 0 && known != id)
            require_of_file(false,
                            "An element is in the groups " +
                              std::to_string(known) + " and " +
                              std::to_string(id) +
                              ", but it has one id. Put it in one group.");
        }
    }
  } // namespace



  MeshFile
  read_unv(const std::string &text)
  {
    // Fortran writes 1D+00 for 1E+00.
    const std::string content = boost::replace_all_copy(text, "D", "E") + '\n';
    WordReader        in(content);
    MeshFile          file;
    Positions         nodes, elements;
    while (!in.peek().empty())
      {
        require_of_file(in.number<long>() == -1,
                        "A dataset does not start with -1.");
        const std::size_t dataset = in.number();
        while (in.peek() != "-1")
          if (dataset == 2411)
            {
              nodes[in.number()] = file.points.size();
              skip_numbers(in, 3);
              Point<3> &point = file.points.emplace_back();
              for (unsigned int d = 0; d < 3; ++d)
                point[d] = in.number<double>();
            }
          else if (dataset == 2412)
            {
              elements[in.number()] = file.elements.size();
              file.elements.push_back(read_unv_element(in, nodes));
            }
          else if (dataset == 2467 || dataset == 2477)
            read_unv_group(in, elements, file);
          else
            {
              in.word();
              in.line();
            }
        in.word();
      }
    return file;
  }
} // namespace ncfe::internal
