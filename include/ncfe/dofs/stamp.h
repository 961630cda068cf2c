#ifndef ncfe_dofs_stamp_h
#define ncfe_dofs_stamp_h

#include <ncfe/base/lifeline.h>

#include <boost/signals2/connection.hpp>

#include <functional>

namespace ncfe::internal
{
  /**
   * A hash that keeps up with the memory.
   */
  std::uint64_t
  fingerprint(const void         *data,
              const std::size_t   n_bytes,
              const std::uint64_t seed = 0);

  /**
   * Remembers what an object was built from, and tells what has changed since.
   * deal.II has no signal for a new numbering, so this compares fingerprints.
   * A mesh or DoFHandler that is cleared, and whatever is destroyed, has the
   * fingerprint zero and counts as unchanged.
   */
  class Stamp
  {
  public:
    /**
     * Watches the cells, the element and the numbers of all DoFs.
     */
    template <int dim>
    explicit Stamp(const DoFHandler<dim> &dof_handler);

    Stamp(const Stamp &) = delete;

    template <int dim>
    void
    watch_vertices(const Triangulation<dim> &tria);

    void
    watch(const AffineConstraints<double> &constraints,
          const bool                       with_inhomogeneities = false);

    /**
     * @p measure gives the fingerprint of @p object, which is called @p name in
     * messages.
     */
    void
    watch(const std::string                    &name,
          const Observable                     &object,
          const std::function<std::uint64_t()> &measure);

    /**
     * The name of something that has changed on this rank, or else nothing.
     */
    std::string
    change() const;

    /**
     * Throws on all ranks that @p object is out of date, and the @p remedy.
     */
    void
    require_current(const char *object, const char *remedy) const;

    /**
     * Throws on all ranks if the mesh has other cells, but the DoFs are as they
     * were.
     */
    void
    require_distributed_dofs() const;

  private:
    struct Watched
    {
      std::string                     name;
      std::shared_ptr<const Lifeline> lifeline;
      std::function<std::uint64_t()>  measure;
      std::uint64_t                   recorded;

      bool
      has_changed() const
      {
        const std::uint64_t now = lifeline->is_alive ? measure() : 0;
        return now != 0 && now != recorded;
      }
    };

    const MPI_Comm       communicator;
    std::vector<Watched> watched;

    /// Whether each cell has DoFs, so that other cells must have other DoFs.
    bool dofs_follow_cells;

    std::uint64_t                      n_movements = 0;
    boost::signals2::scoped_connection movement_listener;
  };
} // namespace ncfe::internal

#endif
