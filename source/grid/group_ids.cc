#include <ncfe/grid/inner_faces.h>

#include "../io/refusal.h"
#include "coarse_mesh.h"

namespace ncfe::internal
{
  namespace
  {
    using FileGroup = MeshDescription::Group;

    /**
     * The cells or faces of all groups that have one number, or one name.
     */
    struct Selection
    {
      std::vector<unsigned int> members;
      MeshGroups::Group         group;
    };

    struct Selections
    {
      void
      add(const FileGroup                 &group,
          const std::vector<unsigned int> &members,
          const MeshGroups::Group         &remarks = {})
      {
        for (Selection *selection :
             {group.number > 0 ? &by_number[group.number] : nullptr,
              uses_names && !group.name.empty() ? &by_name[group.name] :
                                                  nullptr})
          if (selection)
            {
              selection->members.insert(selection->members.end(),
                                        members.begin(),
                                        members.end());
              if (!remarks.defect.empty() || !remarks.warning.empty())
                selection->group = remarks;
            }
      }

      const bool                        uses_names;
      std::map<unsigned int, Selection> by_number = {};
      std::map<std::string, Selection>  by_name   = {};
    };



    /**
     * The items that are in the same groups.
     */
    struct Combination
    {
      bool         is_inner;
      unsigned int n_numbers = 0;

      /// The last two.
      unsigned int number = 0, other_number = 0;
    };

    /**
     * Splits the items into combinations. An item starts as 0, or as 1 if it is
     * an inner face.
     */
    std::vector<Combination>
    find_combinations(const Selections          &selections,
                      std::vector<unsigned int> &of_item)
    {
      std::vector<Combination> combinations = {{false}, {true}};
      const auto               split        = [&](const Selection   &selection,
                             const unsigned int number) {
        const std::size_t                    n_before = combinations.size();
        std::map<unsigned int, unsigned int> successors;
        for (const unsigned int item : selection.members)
          if (of_item[item] < n_before)
            {
              const auto [entry, is_new] =
                successors.emplace(of_item[item], combinations.size());
              if (Combination next = combinations[of_item[item]]; is_new)
                {
                  if (number > 0)
                    next = {next.is_inner,
                            next.n_numbers + 1,
                            number,
                            next.number};
                  combinations.push_back(next);
                }
              of_item[item] = entry->second;
            }
      };
      for (const auto &[number, selection] : selections.by_number)
        split(selection, number);
      for (const auto &[name, selection] : selections.by_name)
        split(selection, 0);
      return combinations;
    }



    /**
     * Turns @p of_item from its start, as for find_combinations(), into ids.
     */
    void
    assign_ids(Selections                &selections,
               std::vector<unsigned int> &of_item,
               MeshGroups                &groups)
    {
      const auto        combinations = find_combinations(selections, of_item);
      std::vector<bool> occurs(combinations.size());
      for (unsigned int item = 0; item < of_item.size(); ++item)
        {
          const Combination &combination = combinations[of_item[item]];
          occurs[of_item[item]]          = of_item[item] != 1;
          if (combination.n_numbers == 0 && !combination.is_inner)
            selections.by_number[0].members.push_back(item);
        }

      std::vector<unsigned int> ids(combinations.size(), CellComplex::none);
      for (unsigned int k = 0, fresh = 0; k < combinations.size(); ++k)
        if (const auto [is_inner, n_numbers, number, other] = combinations[k];
            occurs[k])
          {
            if (n_numbers > 1 && !selections.uses_names)
              refuse_file("The " + groups.kind + " groups " +
                          std::to_string(other) + " and " +
                          std::to_string(number) +
                          " overlap, but a cell or face has one id. Pass "
                          "MeshOptions to read_mesh(), and ask its result for "
                          "the ids of each group.");
            const auto is_whole_group = [&, number = number]() {
              const auto &members = selections.by_number.at(number).members;
              return std::all_of(members.begin(),
                                 members.end(),
                                 [&](auto item) { return of_item[item] == k; });
            };
            const bool keeps_number =
              !selections.uses_names ||
              (n_numbers <= 1 &&
               (!is_inner || (number > 0 && number < n_inner_ids)) &&
               is_whole_group());
            while (!keeps_number && selections.by_number.count(++fresh))
              ;
            ids[k] = keeps_number ? number : fresh;
            (is_inner ? groups.inner_ids : groups.all_ids).insert(ids[k]);
          }
      for (unsigned int &item : of_item)
        item = ids[item];

      const auto finish = [&](Selection &selection) {
        for (const unsigned int item : selection.members)
          selection.group.ids.insert(of_item[item]);
        if (selection.members.empty() && selection.group.defect.empty())
          selection.group.defect =
            "has no face of a cell. " + selection.group.warning;
        return selection.group;
      };
      for (auto &[name, selection] : selections.by_name)
        groups.by_name[name] = finish(selection);
      for (auto &[number, selection] : selections.by_number)
        groups.by_number[number] = finish(selection);
    }



    /**
     * A set of nodes spans the faces on the boundary whose corners it has. It
     * spans an inner face only if that reaches a node which those do not, and
     * if it is no solid set there: else it would cut across thin parts.
     */
    std::vector<unsigned int>
    faces_spanned_by(const CellComplex            &complex,
                     const FileGroup              &group,
                     std::set<unsigned int> *const left_over)
    {
      std::unordered_map<unsigned int, bool> is_reached;
      for (const unsigned int node : group.members)
        is_reached[complex.vertex_of[node]] = false;
      const auto has_all = [&](const auto &corners, const unsigned int n) {
        return std::all_of(corners.begin(), corners.begin() + n, [&](auto v) {
          return is_reached.count(v);
        });
      };
      const auto is_solid = [&](const CellComplex::Side &side) {
        const CellComplex::Cell &cell = complex.cells[side.cell];
        return has_all(cell.corners, facts_of(cell.shape).n_corners);
      };

      std::vector<unsigned int> faces;
      for (const bool at_boundary : {true, false})
        {
          const std::size_t n_before = faces.size();
          for (const auto &[v, ignored] : is_reached)
            for (auto f = complex.first_face[v]; f < complex.first_face[v + 1];
                 ++f)
              {
                const auto &[key, sides] = complex.faces[f];
                const unsigned int n     = CellComplex::size_of(key);
                if (complex.faces[f].at_boundary() == at_boundary &&
                    has_all(key, n) &&
                    (at_boundary ||
                     (!is_solid(sides[0]) && !is_solid(sides[1]) &&
                      std::any_of(key.begin(), key.begin() + n, [&](auto w) {
                        return !is_reached.at(w);
                      }))))
                  faces.push_back(f);
              }
          for (std::size_t k = n_before; k < faces.size(); ++k)
            for (const unsigned int v : complex.faces[faces[k]].key)
              if (v != CellComplex::none)
                is_reached.at(v) = true;
        }
      if (left_over)
        for (const auto &[v, reached] : is_reached)
          if (!reached)
            left_over->insert(v);
      return faces;
    }
  } // namespace



  std::vector<unsigned int>
  faces_in(const CellComplex &complex, const MeshDescription::Group &group)
  {
    if (group.kind == FileGroup::Kind::nodes)
      return faces_spanned_by(complex, group, nullptr);

    std::vector<unsigned int> faces;
    for (const unsigned int element : group.members)
      if (const unsigned int cell = complex.cell_of[element];
          cell == CellComplex::none)
        {
          if (const unsigned int face = complex.face_marked_by(element);
              face != CellComplex::none)
            faces.push_back(face);
        }
      else if (group.kind == FileGroup::Kind::surface)
        for (unsigned int f = 0;
             f < facts_of(complex.cells[cell].shape).faces.size();
             ++f)
          if (const unsigned int face = complex.face_of({cell, f});
              complex.faces[face].at_boundary())
            faces.push_back(face);
    return faces;
  }



  std::vector<unsigned int>
  assign_material_ids(const CellComplex &complex,
                      const bool         by_number_alone,
                      MeshGroups        &groups)
  {
    Selections selections{!by_number_alone};
    for (const FileGroup &group : complex.description.groups)
      if (group.kind == FileGroup::Kind::elements)
        {
          std::vector<unsigned int> cells;
          for (const unsigned int element : group.members)
            if (complex.cell_of[element] != CellComplex::none)
              cells.push_back(complex.cell_of[element]);
          if (!cells.empty())
            selections.add(group, cells);
        }
    std::vector<unsigned int> ids(complex.cells.size());
    assign_ids(selections, ids, groups);
    return ids;
  }



  std::vector<unsigned int>
  assign_boundary_ids(const CellComplex &complex,
                      const bool         by_number_alone,
                      MeshGroups        &groups)
  {
    const MeshDescription &mesh = complex.description;
    Selections             selections{!by_number_alone};
    for (const FileGroup &group : mesh.groups)
      if (group.kind != FileGroup::Kind::nodes)
        {
          MeshGroups::Group remarks;
          for (const unsigned int e : group.members)
            if (remarks.warning.empty() && complex.is_stray(e))
              remarks.warning =
                "One of its elements, at " +
                complex.describe(complex.points[mesh.nodes_of(e)[0]]) +
                ", is no face of a cell and carries no condition. Mesh the "
                "cells along it; in Gmsh, embed it in the domain.";
          if (const auto faces = faces_in(complex, group);
              !faces.empty() || !remarks.warning.empty())
            selections.add(group, faces, remarks);
        }

    std::vector<bool> is_corner(complex.points.size());
    for (const CellComplex::Cell &cell : complex.cells)
      for (unsigned int v = 0; v < facts_of(cell.shape).n_corners; ++v)
        is_corner[cell.corners[v]] = true;

    // Faces that a group lists go before those that nodes of its name span.
    std::set<std::string> of_faces;
    for (const auto &[name, selection] : selections.by_name)
      of_faces.insert(name);
    for (const FileGroup &group : mesh.groups)
      if (group.kind == FileGroup::Kind::nodes && selections.uses_names &&
          !of_faces.count(group.name))
        {
          std::set<unsigned int> left_over;
          const auto faces = faces_spanned_by(complex, group, &left_over);
          MeshGroups::Group remarks;
          for (const unsigned int v : left_over)
            if (is_corner[v] && remarks.defect.empty())
              remarks.defect =
                "has a node at " + complex.describe(complex.points[v]) +
                " that spans no face with its others. Conditions "
                "hold on faces only, so give a set without it.";
          for (const std::string &name :
               {group.name,
                group.number > 0 ? std::to_string(group.number) : ""})
            selections.add({group.kind, 0, name, {}}, faces, remarks);
        }

    std::vector<unsigned int> ids(complex.faces.size());
    for (std::size_t f = 0; f < ids.size(); ++f)
      ids[f] = !complex.faces[f].at_boundary();
    assign_ids(selections, ids, groups);
    return ids;
  }
} // namespace ncfe::internal
