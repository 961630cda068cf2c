#include <boost/algorithm/string/case_conv.hpp>

#include "word_reader.h"

namespace ncfe::internal
{
  MeshFile
  read_ucd(const std::string &text)
  {
    // The dimension and the number of corners.
    const std::map<std::string, std::pair<unsigned int, unsigned int>> shapes =
      {{"pt", {0, 1}},
       {"line", {1, 2}},
       {"tri", {2, 3}},
       {"quad", {2, 4}},
       {"tet", {3, 4}},
       {"pyr", {3, 5}},
       {"prism", {3, 6}},
       {"hex", {3, 8}}};

    WordReader in(text);
    while (in.peek().substr(0, 1) == "#")
      {
        in.word();
        in.line();
      }
    MeshFile file;
    file.points.resize(in.count());
    file.elements.resize(in.count());
    in.line();

    Positions positions;
    for (unsigned int k = 0; k < file.points.size(); ++k)
      {
        positions[in.number()] = k;
        for (unsigned int d = 0; d < 3; ++d)
          file.points[k][d] = in.number<double>();
      }
    for (MeshFile::Element &element : file.elements)
      {
        in.number();
        element.id              = std::max(0, in.number<int>());
        const std::string name  = boost::to_lower_copy(std::string(in.word()));
        const auto        shape = shapes.find(name);
        require_of_file(shape != shapes.end(),
                        "It has the unknown cell type '" + name.substr(0, 20) +
                          "'.");
        element.dimension = shape->second.first;
        while (element.corners.size() < shape->second.second)
          element.corners.push_back(position_of(positions, in.number()));
      }
    return file;
  }
} // namespace ncfe::internal
