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
     * Returns false if Gmsh runs already: for the program, or for deal.II 9.8.
     */
    bool
    start_gmsh()
    {
#  if GMSH_API_VERSION_MAJOR * 100 + GMSH_API_VERSION_MINOR >= 411
      if (gmsh::isInitialized())
        return false;
      gmsh::initialize(0, nullptr, false);
      return true;
#  else
      // There is no query, but only a first start reads its arguments. This one
      // concerns meshing alone.
      static std::string    words[]   = {"ncfe", "-rand", "0.375"};
      std::array<char *, 3> arguments = {
        {words[0].data(), words[1].data(), words[2].data()}};
      gmsh::initialize(arguments.size(), arguments.data(), false);
      double found = 0;
      gmsh::option::getNumber("Mesh.RandomFactor", found);
      return found == std::stod(words[2]);
#  endif
    }



    /**
     * Gmsh gets a copy in a directory of its own, since it would run a script
     * that lies beside the file, and cannot decode text. A running Gmsh keeps
     * its models.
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
        has_started_gmsh = start_gmsh();
        gmsh::option::getNumber("General.Terminal", former_terminal);
        gmsh::option::setNumber("General.Terminal", 0);
        gmsh::model::getCurrent(former_model);
        gmsh::model::add(directory);
      }

      GmshModel(const GmshModel &) = delete;

      ~GmshModel()
      {
        if (has_started_gmsh)
          gmsh::finalize();
        else
          {
            gmsh::model::remove();
            gmsh::model::setCurrent(former_model);
            gmsh::option::setNumber("General.Terminal", former_terminal);
          }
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
            gmsh::merge(name);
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
      std::string directory, former_model;
      double      former_terminal  = 0;
      bool        has_started_gmsh = false;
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
