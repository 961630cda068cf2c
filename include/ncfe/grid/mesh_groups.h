#ifndef ncfe_grid_mesh_groups_h
#define ncfe_grid_mesh_groups_h

#include <ncfe/base/config.h>

#include <map>
#include <set>
#include <string>
#include <vector>

namespace ncfe
{
  /**
   * Tells the boundary ids, or the material ids, that make up each group of a
   * mesh file.
   *
   * A face or cell has one id, but may be in several groups. So there is an id
   * for each combination of groups that occurs, with inner faces apart from
   * those on the boundary. A group's number is its id if the group needs only
   * one, and else it is no id at all.
   *
   * The number 0 stands for the cells, or the boundary faces, that are in no
   * group with a number.
   */
  class MeshGroups
  {
  public:
    using Ids = std::set<unsigned int>;

    struct Group
    {
      Ids ids;

      /// If not empty, why the group cannot be used.
      std::string defect = {};

      /// If not empty, what a user of the group should know.
      std::string warning = {};
    };

    /**
     * For a mesh whose groups are its ids. @p kind is `boundary` or `material`.
     */
    explicit MeshGroups(std::string kind, const Ids &ids = {});

    /**
     * The ids of the group with this number or name. Throws, with a list of the
     * groups, if there is none.
     *
     * The case of letters counts only where two names differ by it alone. The
     * part of a name up to a dot, which is its instance in Abaqus, may be left
     * out if the rest is unique.
     */
    Ids
    ids_of(const std::string &number_or_name) const;

    Ids
    ids_of(const unsigned int number) const
    {
      return ids_of(std::to_string(number));
    }

    /**
     * The same group, or null.
     */
    const Group *
    find(const std::string &number_or_name) const;

    /**
     * The groups that have @p id, for messages.
     */
    std::string
    describe(const unsigned int id) const;

    /**
     * All groups, for messages.
     */
    std::string
    describe() const;

    std::string                   kind;
    std::map<unsigned int, Group> by_number;
    std::map<std::string, Group>  by_name;

    /// The ids of faces inside the domain.
    Ids inner_ids;

    /// The ids of all cells, or of all faces on the boundary.
    Ids all_ids;
  };
} // namespace ncfe

#endif
