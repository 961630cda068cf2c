#include "abaqus_model.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * From a point of origin, one on the x axis, and one in the xy plane.
     */
    Placement
    read_abaqus_axes(const std::vector<AbaqusLine> &lines)
    {
      const Coordinates origin = lines[0].point(0);
      if (lines[0].fields.size() <= 3)
        return Placement::translation(origin);
      Coordinates on_axis = lines[0].point(3);
      if (lines.size() > 1 && !lines[1].fields.empty())
        return Placement::through(origin, 0, on_axis, lines[1].point(0));

      // Without the third point, z stays as it is.
      on_axis[2] = origin[2];
      return Placement::through(origin,
                                2,
                                {{origin[0], origin[1], origin[2] + 1}},
                                on_axis);
    }



    class AbaqusNodeKeywords
    {
    public:
      AbaqusBlock &block;
      AbaqusScope &scope;
      AbaqusModel &model;

      void
      node()
      {
        block.allow("NSET SYSTEM INPUT");
        Placement input;
        if (block.is("SYSTEM", "CYLINDRICAL"))
          input.kind = Placement::Kind::cylindrical;
        else if (block.is("SYSTEM", "SPHERICAL"))
          input.kind = Placement::Kind::spherical;
        else if (block.has("SYSTEM") && !block.is("SYSTEM", "RECTANGULAR"))
          block.refuse_as_unserved("SYSTEM");

        const std::string set = block.value("NSET");
        block.for_each_line([&](const AbaqusLine &line) {
          // Abaqus gives the angle around z, and then that above the xy plane.
          Coordinates x = line.point(1);
          if (input.kind == Placement::Kind::spherical)
            x = {{x[0], 90 - x[2], x[1]}};
          x = input(x);
          model.add_node(scope,
                         line.number(0),
                         scope.system ? (*scope.system)(x) : x,
                         set);
        });
      }

      void
      system()
      {
        block.allow("");
        scope.system.reset();
        if (const auto lines = block.lines(2); !lines.empty())
          scope.system = read_abaqus_axes(lines);
      }

      void
      generate()
      {
        block.allow("NSET LINE SYSTEM");
        if (block.has("LINE") && !block.is("LINE", "L"))
          block.refuse_as_unserved("LINE");
        block.for_each_line([&](const AbaqusLine &line) {
          const double first = line.number<unsigned int>(0),
                       last  = line.number<unsigned int>(1),
                       step  = line.number<int>(2, last < first ? -1 : 1);
          const double n     = step == 0 ? 0 : (last - first) / step;
          if (n < 1 || n != std::floor(n))
            line.refuse("has an increment that does not lead to the last "
                        "node of *NGEN.");
          fill_line(line.number(0), line.number(1), n, step, 1);
        });
      }

      void
      fill()
      {
        block.allow("NSET BIAS");
        const auto bias =
          block.has("BIAS") ? to_number<double>(block.value("BIAS")) : 1.;
        if (!(bias > 0.))
          block.head.refuse(is_no_number(block.value("BIAS")));
        block.for_each_line([&](const AbaqusLine &line) {
          const double n    = line.number<unsigned int>(2);
          const auto   from = nodes_in(line.fields[0], line),
                     to     = nodes_in(line.fields[1], line);
          if (from.size() != to.size() || n == 0)
            line.refuse("has two sets of different sizes, or no intervals, "
                        "for *NFILL.");
          for (std::size_t k = 0; k < from.size(); ++k)
            fill_line(from[k].label,
                      to[k].label,
                      n,
                      line.number<int>(3, 1),
                      bias.value_or(1));
        });
      }

      void
      copy()
      {
        block.allow("CHANGENUMBER OLDSET NEWSET SHIFT MULTIPLE");
        if (!block.has("SHIFT") || scope.system)
          block.refuse_as_unserved(scope.system ? "a *SYSTEM" : "no SHIFT");
        const auto [shift, turn] = read_abaqus_motion(block.lines(2));
        const auto originals = nodes_in(block.required("OLDSET"), block.head);
        const auto change = static_cast<double>(block.integer("CHANGENUMBER"));
        const auto n_copies = static_cast<double>(
          std::max<std::int64_t>(block.integer("MULTIPLE", 1), 0));
        charge(n_copies * static_cast<double>(originals.size()));

        // The shift acts once, and the rotation on each further copy too.
        const std::string set = block.value("NEWSET");
        for (const auto &[label, index] : originals)
          {
            Coordinates x = shift(model.mesh.nodes[index]);
            for (unsigned int k = 1; k <= n_copies; ++k)
              {
                x = turn(x);
                model.add_node(scope, shifted_label(label, k * change), x, set);
              }
          }
      }

      void
      map()
      {
        block.allow("NSET TYPE");
        const auto lines = block.lines(3);
        if (!block.is("TYPE", "RECTANGULAR") || lines.empty() || scope.system)
          block.refuse_as_unserved(scope.system ? "a *SYSTEM" : "this TYPE");
        const Placement axes = read_abaqus_axes(lines);
        for (const auto &[label, index] :
             nodes_in(block.required("NSET"), block.head))
          {
            Coordinates &x = model.mesh.nodes[index];
            for (unsigned int d = 0; d < 3 && lines.size() > 2; ++d)
              if (const auto factor = lines[2].number<double>(d, 0);
                  factor != 0)
                x[d] *= factor;
            x = axes(x);
          }
      }

    private:
      void
      charge(const double n_nodes) const
      {
        model.source.charge(n_nodes * bytes_per_abaqus_item,
                            "*" + block.keyword);
      }

      std::vector<AbaqusModel::Member>
      nodes_in(const std::string_view set, const AbaqusLine &line) const
      {
        return model.members(
          model.look_up(scope, &AbaqusScope::nodes, set, line),
          &AbaqusScope::nodes);
      }

      /**
       * Each of the @p n intervals is @p bias times as long as the next.
       */
      void
      fill_line(const std::size_t first,
                const std::size_t last,
                const double      n,
                const double      step,
                const double      bias)
      {
        charge(n);
        const std::string set = block.value("NSET");
        const Coordinates a   = model.mesh.nodes[scope.nodes.labels.at(first)],
                          b   = model.mesh.nodes[scope.nodes.labels.at(last)];
        for (unsigned int k = 1; k < n; ++k)
          {
            const double t = bias == 1 ? k / n :
                                         (1 - std::pow(1 / bias, k)) /
                                           (1 - std::pow(1 / bias, n));
            Coordinates  x;
            for (unsigned int d = 0; d < 3; ++d)
              x[d] = a[d] + t * (b[d] - a[d]);
            model.add_node(scope, shifted_label(first, k * step), x, set);
          }
        if (!set.empty())
          for (const std::size_t end : {first, last})
            scope.nodes.set(set).add(scope, end);
      }
    };
  } // namespace



  std::array<Placement, 2>
  read_abaqus_motion(const std::vector<AbaqusLine> &lines)
  {
    std::array<Placement, 2> motion;
    if (!lines.empty())
      {
        if (lines[0].fields.size() > 3)
          lines[0].refuse("must be a translation, which may be 0, 0, 0. The "
                          "rotation follows in the next line.");
        motion[0] = Placement::translation(lines[0].point(0));
      }
    if (lines.size() > 1)
      motion[1] = Placement::rotation(lines[1].point(0),
                                      lines[1].point(3),
                                      lines[1].number<double>(6, 0));
    return motion;
  }



  bool
  read_abaqus_nodes(AbaqusBlock &block, AbaqusScope &scope, AbaqusModel &model)
  {
    using Keywords = AbaqusNodeKeywords;
    static const std::map<std::string, void (Keywords::*)()> readers = {
      {"NODE", &Keywords::node},
      {"SYSTEM", &Keywords::system},
      {"NGEN", &Keywords::generate},
      {"NFILL", &Keywords::fill},
      {"NCOPY", &Keywords::copy},
      {"NMAP", &Keywords::map}};
    const auto reader = readers.find(block.keyword);
    if (reader != readers.end())
      (Keywords{block, scope, model}.*reader->second)();
    return reader != readers.end();
  }
} // namespace ncfe::internal
