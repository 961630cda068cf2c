#include "abaqus_model.h"

namespace ncfe::internal
{
  void
  AbaqusSet::add(const AbaqusScope &scope, const std::size_t label)
  {
    ranges.push_back({&scope, label, label, 1});
  }



  AbaqusSet &
  AbaqusItems::set(const std::string &name)
  {
    return sets.try_emplace(in_capitals(name), AbaqusSet{name, {}})
      .first->second;
  }



  AbaqusModel::AbaqusModel(MeshSource &source)
    : source(source)
    , scopes(1)
  {}



  AbaqusScope &
  AbaqusModel::add_instance(const std::string &name)
  {
    AbaqusScope &scope = scopes.emplace_back();
    scope.prefix       = name + ".";
    if (!instances.emplace(in_capitals(name), &scope).second)
      refuse_file("It has two instances called " + in_quotes(name) +
                  ". Rename one.");
    return scope;
  }



  const AbaqusScope &
  AbaqusModel::instance(const std::string_view name,
                        const AbaqusLine      &line) const
  {
    const auto found = instances.find(in_capitals(name));
    if (found == instances.end())
      line.refuse("uses the instance " + in_quotes(name) +
                  " before it is defined.");
    return *found->second;
  }



  std::vector<AbaqusSet::Range>
  AbaqusModel::look_up(const AbaqusScope       &scope,
                       const AbaqusScope::Items items,
                       const std::string_view   word,
                       const AbaqusLine        &line)
  {
    if (const auto label = to_number<std::size_t>(word))
      return {{&scope, *label, *label, 1}};

    std::string name = in_capitals(word);
    name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
    const auto &sets = (scope.*items).sets;
    if (const auto set = sets.find(name); set != sets.end())
      {
        source.charge(static_cast<double>(set->second.ranges.size()) *
                        sizeof(AbaqusSet::Range),
                      "A set of sets");
        return set->second.ranges;
      }

    // The name of the assembly may stand before that of the instance.
    if (const std::size_t dot = name.find('.');
        dot != std::string::npos &&
        std::count(name.begin(), name.end(), '.') < 4)
      {
        const auto owner = instances.find(name.substr(0, dot));
        return look_up(owner == instances.end() ? scope : *owner->second,
                       items,
                       name.substr(dot + 1),
                       line);
      }

    // With one instance, its name is needless.
    if (&scope == &root() && scopes.size() == 2)
      return look_up(scopes[1], items, word, line);
    line.refuse("uses the set " + in_quotes(word) + " before it is defined.");
  }



  std::vector<AbaqusModel::Member>
  AbaqusModel::members(const std::vector<AbaqusSet::Range> &ranges,
                       const AbaqusScope::Items             items,
                       const bool                           must_exist)
  {
    std::vector<Member> found;
    for (auto [scope, first, last, step] : ranges)
      {
        if (scope == &root() && scopes.size() == 2 &&
            (scope->*items).labels.find(first) == LabelMap::none)
          scope = &scopes[1];
        const LabelMap   &known   = (scope->*items).labels;
        const std::size_t n_steps = (last - first) / step;
        source.charge(sizeof(Member) *
                        (1. + static_cast<double>(
                                std::min(n_steps, known.labels.size()))),
                      "GENERATE in a set");
        const auto add = [&](const std::size_t label) {
          if (const unsigned int index = known.find(label); index < no_extent)
            found.push_back({label, index});
        };

        if (first == last && must_exist)
          known.at(first);
        if (n_steps < known.labels.size())
          for (std::size_t k = 0; k <= n_steps; ++k)
            add(first + k * step);
        else
          for (const std::size_t label : known.labels)
            if (label >= first && label <= last && (label - first) % step == 0)
              add(label);
      }

    const auto key = [](const Member &a) { return std::tie(a.label, a.index); };
    std::sort(found.begin(), found.end(), [&](const auto &a, const auto &b) {
      return key(a) < key(b);
    });
    found.erase(std::unique(found.begin(),
                            found.end(),
                            [&](const auto &a, const auto &b) {
                              return key(a) == key(b);
                            }),
                found.end());
    return found;
  }



  void
  AbaqusModel::add_node(AbaqusScope       &scope,
                        const std::size_t  label,
                        const Coordinates &point,
                        const std::string &set)
  {
    scope.nodes.labels.add(label, mesh.add_node(point));
    if (!set.empty())
      scope.nodes.set(set).add(scope, label);
  }



  void
  AbaqusModel::add_element(AbaqusScope                     &scope,
                           const std::size_t                label,
                           const unsigned int               type,
                           const std::vector<unsigned int> &node_labels,
                           const std::string               &set)
  {
    scope.elements.labels.add(label, mesh.add_element(type, node_labels));
    if (!set.empty())
      scope.elements.set(set).add(scope, label);
  }



  void
  AbaqusModel::resolve_nodes()
  {
    for (const AbaqusScope &scope : scopes)
      for (const std::size_t label : scope.elements.labels.labels)
        {
          const unsigned int element = scope.elements.labels.at(label);
          if (element == no_extent)
            continue;
          const auto   &type = mesh.type_of(element);
          unsigned int *node =
            &mesh.element_nodes[mesh.elements[element].first_node];
          for (unsigned int k = 0; k < type.n_nodes; ++k)
            node[k] = k >= facts_of(type.shape).n_corners && node[k] == 0 &&
                          scope.nodes.labels.find(0) == LabelMap::none ?
                        MeshDraft::no_node :
                        scope.nodes.labels.at(node[k]);
        }
  }



  unsigned int
  shifted_label(const std::size_t label, const double shift)
  {
    const double sum = static_cast<double>(label) + shift;
    require_of_file(sum >= 0 && sum < MeshDraft::no_node,
                    "It generates a number that is negative or too large. "
                    "Correct the increments.");
    return static_cast<unsigned int>(sum);
  }
} // namespace ncfe::internal
