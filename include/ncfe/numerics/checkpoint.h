#ifndef ncfe_numerics_checkpoint_h
#define ncfe_numerics_checkpoint_h

#include <ncfe/base/config.h>

#if defined(DEAL_II_WITH_P4EST) && defined(NCFE_WITH_EPETRA)

#  include <deal.II/dofs/dof_handler.h>
#  include <deal.II/lac/trilinos_vector.h>

namespace ncfe
{
  /**
   * A file with some vectors on a distributed mesh, and a text of the caller's.
   * Any number of ranks can read it, once they have built the same mesh.
   * @code
   * const ncfe::Checkpoint file("run.checkpoint", communicator);
   * file.save(std::to_string(time), dof_handler, {&solution});
   * ...
   * time = std::stod(file.load_text());
   * file.load(dof_handler, {&solution});
   * @endcode
   * Saving replaces the file at once and last, so a run that is killed leaves
   * the old or the new one. A damaged file is refused, and so is one for
   * another mesh or element. All ranks must make each call.
   *
   * The file starts with the line `ncfe checkpoint 1`. Five integers of 64 bits
   * follow: the number of cells, of vectors, and of bytes in the element's
   * name and in the text, and the sum of the CRC-32 of the name, the text and
   * each record. After the name and the text, each cell has a record of
   * doubles, in p4est's order: its center, and its DoFs in each vector.
   */
  class Checkpoint
  {
  public:
    using VectorType = TrilinosWrappers::MPI::Vector;

    Checkpoint(std::string file_name, const MPI_Comm &communicator)
      : file_name(std::move(file_name))
      , communicator(communicator)
    {}

    bool
    exists() const;

    /**
     * The @p text is that of rank zero. The vectors need no ghost entries.
     */
    template <int dim>
    void
    save(const std::string                     &text,
         const DoFHandler<dim>                 &dof_handler,
         const std::vector<const VectorType *> &vectors) const;

    std::string
    load_text() const;

    /**
     * Gives the vectors the owned DoFs, and no ghost entries.
     */
    template <int dim>
    void
    load(const DoFHandler<dim>           &dof_handler,
         const std::vector<VectorType *> &vectors) const;

  private:
    struct Header;

    Header
    read_header() const;

    const std::string file_name;
    const MPI_Comm    communicator;
  };
} // namespace ncfe

#endif

#endif
