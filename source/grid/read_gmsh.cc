#include "word_reader.h"

#ifdef DEAL_II_GMSH_WITH_API

#  include <gmsh.h>
#  include <unistd.h>

#  include <filesystem>
#  include <fstream>
#  include <unordered_map>

namespace ncfe::internal
{
  namespace
  {
    /**
     * Gmsh gets a copy in a directory of its own, since it would run a script
     * that lies beside the file, and cannot decode text.
     */
    class GmshModel
    {
    public:
      GmshModel()
        : directory(
            (std::filesystem::temp_directory_path() / "ncfe-XXXXXX").string())
      {
        require_of_file(mkdtemp(directory.data()),
                        "Gmsh needs a copy in '" + directory +
                          "', which cannot be made. Set TMPDIR.");
        gmsh::initialize(0, nullptr, false);
        gmsh::option::setNumber("General.Terminal", 0);
      }

      GmshModel(const GmshModel &) = delete;

      ~GmshModel()
      {
        gmsh::finalize();
        std::error_code ignored;
        std::filesystem::remove_all(directory, ignored);
      }

      void
      open(const std::string &content) const
      {
        const std::string name = directory + "/mesh.msh";
        require_of_file(bool(std::ofstream(name, std::ios::binary)
                             << content << std::flush),
                        "Gmsh needs a copy in '" + directory +
                          "', which is full. Set TMPDIR.");

        std::string error;
        gmsh::logger::start();
        try
          {
            gmsh::open(name);
          }
        catch (...)
          {
            error = "it is damaged";
          }
        std::vector<std::string> log;
        gmsh::logger::get(log);
        gmsh::logger::stop();
        for (auto line = log.rbegin(); line != log.rend(); ++line)
          if (line->rfind("Error: ", 0) == 0 &&
              line->find(directory) == std::string::npos)
            error = line->substr(7);
        require_of_file(error.empty(), "Gmsh cannot read it: " + error + ".");
      }

    private:
      std::string directory;
    };



    /**
     * Gmsh's reader of version 2 crashes if an element names a node that is not
     * there, as after editing by hand.
     */
    void
    check_node_numbers(const std::string &content)
    {
      WordReader in(content);
      if (in.word() != "$MeshFormat" || in.number<double>() >= 3 ||
          in.number() != 0 || content.find("\n$Nodes") == std::string::npos)
        return;

      std::set<std::size_t> nodes;
      while (in.word() != "$Nodes")
        ;
      for (std::size_t n = in.count(); n > 0; --n)
        {
          nodes.insert(in.number());
          for (unsigned int d = 0; d < 3; ++d)
            in.number<double>();
        }

      while (in.word() != "$Elements")
        ;
      for (std::size_t n = in.count(); n > 0; --n)
        {
          const std::size_t element = in.number();
          in.number();
          for (std::size_t n_tags = in.count(); n_tags > 0; --n_tags)
            in.number<long>();
          for (WordReader rest(in.line()); !rest.peek().empty();)
            if (nodes.count(rest.number()) == 0)
              require_of_file(false,
                              "Element " + std::to_string(element) +
                                " has a node that is not listed.");
        }
    }



    unsigned int
    physical_id(const int dimension, const int entity)
    {
      std::vector<int> groups;
      gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
      std::set<unsigned int> ids;
      for (const int group : groups)
        ids.insert(std::abs(group));
      if (ids.size() > 1 && dimension + 1 >= gmsh::model::getDimension())
        require_of_file(
          false,
          "An entity is in the physical groups " +
            std::to_string(*ids.begin()) + " and " +
            std::to_string(*ids.rbegin()) +
            ", but a cell or face has one id. Put it in one group.");
      return ids.empty() ? 0 : *ids.begin();
    }
  } // namespace



  MeshFile
  read_gmsh(const std::string &content)
  {
    require_of_file(content.find("$EndElements") != std::string::npos ||
                      content.find("$ENDELM") != std::string::npos,
                    "It ends too early. Export it again.");
    check_node_numbers(content);
    const GmshModel model;
    model.open(content);

    std::vector<std::size_t> tags;
    std::vector<double>      coordinates, unused;
    gmsh::model::mesh::getNodes(
      tags, coordinates, unused, -1, -1, false, false);

    MeshFile                                      file;
    std::unordered_map<std::size_t, unsigned int> positions;
    for (std::size_t k = 0; k < tags.size(); ++k)
      {
        positions[tags[k]] = k;
        file.points.emplace_back(coordinates[3 * k],
                                 coordinates[3 * k + 1],
                                 coordinates[3 * k + 2]);
      }

    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities);
    for (const auto &[dimension, entity] : entities)
      {
        std::vector<int>                      types;
        std::vector<std::vector<std::size_t>> elements, nodes;
        gmsh::model::mesh::getElements(
          types, elements, nodes, dimension, entity);
        const unsigned int id = physical_id(dimension, entity);
        for (std::size_t t = 0; t < types.size(); ++t)
          {
            std::string name;
            int same_dimension = 0, order = 0, n_nodes = 0, n_corners = 0;
            gmsh::model::mesh::getElementProperties(types[t],
                                                    name,
                                                    same_dimension,
                                                    order,
                                                    n_nodes,
                                                    unused,
                                                    n_corners);
            for (std::size_t first = 0; first < nodes[t].size();
                 first += n_nodes)
              {
                file.elements.push_back({unsigned(dimension), {}, id});
                for (int v = 0; v < n_corners; ++v)
                  file.elements.back().corners.push_back(
                    positions.at(nodes[t][first + v]));
              }
          }
      }
    return file;
  }
} // namespace ncfe::internal

#endif
