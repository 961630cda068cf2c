#ifndef ncfe_source_io_abaqus_model_h
#define ncfe_source_io_abaqus_model_h

#include "abaqus_blocks.h"
#include "label_map.h"
#include "mesh_draft.h"
#include "placement.h"

namespace ncfe::internal
{
  struct AbaqusScope;

  /**
   * A set holds labels, since it may stand before what it lists.
   */
  struct AbaqusSet
  {
    struct Range
    {
      const AbaqusScope *scope;
      std::size_t        first, last, step;
    };

    void
    add(const AbaqusScope &scope, const std::size_t label);

    std::string        name;
    std::vector<Range> ranges;
  };

  /**
   * The nodes, or the elements, of a scope.
   */
  struct AbaqusItems
  {
    /**
     * Adds the set if it is new.
     */
    AbaqusSet &
    set(const std::string &name);

    LabelMap labels;

    /// By their names in capitals.
    std::map<std::string, AbaqusSet> sets = {};
  };

  /**
   * Each instance, and the assembly or a flat model, has labels and names of
   * its own.
   */
  struct AbaqusScope
  {
    using Items = AbaqusItems AbaqusScope::*;

    /// What the names of its groups start with.
    std::string prefix;

    AbaqusItems nodes{LabelMap("nodes")}, elements{LabelMap("elements")};

    /// From `*SYSTEM`.
    std::optional<Placement> system;
  };



  /**
   * The mesh that the keywords of an Abaqus file build.
   */
  class AbaqusModel
  {
  public:
    /// The index of masses, springs and the like, which are in no set.
    static constexpr unsigned int no_extent = LabelMap::none - 1;

    explicit AbaqusModel(MeshSource &source);

    AbaqusScope &
    root()
    {
      return scopes.front();
    }

    AbaqusScope &
    add_instance(const std::string &name);

    const AbaqusScope &
    instance(const std::string_view name, const AbaqusLine &line) const;

    /**
     * The labels that @p word stands for in @p scope: it is a label or the name
     * of a set, perhaps after the name of an instance and a dot.
     */
    std::vector<AbaqusSet::Range>
    look_up(const AbaqusScope       &scope,
            const AbaqusScope::Items items,
            const std::string_view   word,
            const AbaqusLine        &line);

    struct Member
    {
      std::size_t  label;
      unsigned int index;
    };

    /**
     * Those that exist by now, each once. Throws about single labels that do
     * not if they @p must_exist.
     */
    std::vector<Member>
    members(const std::vector<AbaqusSet::Range> &ranges,
            const AbaqusScope::Items             items,
            const bool                           must_exist = true);

    void
    add_node(AbaqusScope       &scope,
             const std::size_t  label,
             const Coordinates &point,
             const std::string &set);

    /**
     * Labels stand for the nodes until resolve_nodes() is called.
     */
    void
    add_element(AbaqusScope                     &scope,
                const std::size_t                label,
                const unsigned int               type,
                const std::vector<unsigned int> &node_labels,
                const std::string               &set);

    void
    resolve_nodes();

    MeshSource             &source;
    MeshDraft               mesh;
    std::deque<AbaqusScope> scopes;

  private:
    std::map<std::string, const AbaqusScope *> instances;
  };

  /**
   * `*NODE`, `*SYSTEM`, `*NGEN`, `*NFILL`, `*NCOPY` and `*NMAP`. Returns false
   * for other keywords.
   */
  bool
  read_abaqus_nodes(AbaqusBlock &block, AbaqusScope &scope, AbaqusModel &model);

  /**
   * The same for `*ELEMENT`, `*ELGEN` and `*ELCOPY`.
   */
  bool
  read_abaqus_elements(AbaqusBlock &block,
                       AbaqusScope &scope,
                       AbaqusModel &model);

  /**
   * The same for `*NSET` and `*ELSET`.
   */
  bool
  read_abaqus_set(AbaqusBlock &block, AbaqusScope &scope, AbaqusModel &model);

  /**
   * Turns the sets, and the surfaces, sections and ties among @p blocks, into
   * groups. The mesh must be complete.
   */
  void
  add_abaqus_groups(
    std::vector<std::pair<AbaqusBlock, const AbaqusScope *>> &blocks,
    AbaqusModel                                              &model);

  /**
   * The translation in the first of @p lines, and then the rotation in the
   * second.
   */
  std::array<Placement, 2>
  read_abaqus_motion(const std::vector<AbaqusLine> &lines);

  /**
   * @p label plus @p shift. Throws unless that is a label.
   */
  unsigned int
  shifted_label(const std::size_t label, const double shift);

  /// What a generated node or element takes, roughly.
  constexpr double bytes_per_abaqus_item = 100;
} // namespace ncfe::internal

#endif
