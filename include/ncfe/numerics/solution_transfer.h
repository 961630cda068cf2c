#ifndef ncfe_numerics_solution_transfer_h
#define ncfe_numerics_solution_transfer_h

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/solution_transfer.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/numerics/vector_access.h>

#include <memory>

namespace ncfe
{
  namespace internal
  {
    /**
     * SolutionTransfer without the vector type.
     */
    template <int dim>
    class Transfer
    {
    public:
      Transfer(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler);

      ~Transfer();

      void
      prepare(const std::vector<VectorReader> &sources);

      /**
       * Notes the cells' DoFs, so that the values can come later.
       */
      void
      prepare_for_pure_refinement();

      void
      prepare_to_load(const unsigned int n_vectors);

      /**
       * Whether prepare_for_pure_refinement() was the last call of the three.
       */
      bool
      awaits_values() const;

      /**
       * @p old_values is read if awaits_values() holds.
       */
      std::vector<DoFValues>
      finish(const unsigned int         n_vectors,
             const std::vector<double> &old_values = {});

    private:
      struct Implementation;
      std::unique_ptr<Implementation> implementation;
    };
  } // namespace internal



  /**
   * Carries functions across refinement, coarsening and repartitioning, and
   * through save() and load(). It replaces both of deal.II's classes of this
   * name, and has the calls of both:
   * @code
   * ncfe::SolutionTransfer<2, VectorType> transfer(dof_handler);
   * transfer.prepare_for_coarsening_and_refinement(old_solution);
   * triangulation.execute_coarsening_and_refinement();
   * dof_handler.distribute_dofs(fe);
   * // Reinitialize new_solution and the constraints, then:
   * transfer.interpolate(new_solution);
   * constraints.distribute(new_solution);
   * @endcode
   *
   * A new cell's DoFs are its functionals, applied to the old function on the
   * real cell. So the element's polynomials survive on distorted cells and at
   * curved boundaries, and the mean over each old interior face stays. Where
   * two new cells disagree on a DoF it gets their average, and a cell that did
   * not change keeps its function. A frame, such as FE_ParkSheen, is
   * interpolated anew on all cells once any has changed.
   *
   * deal.II's elements in an FESystem are transferred as deal.II does it. In an
   * hp collection, cells may change their element; what was FE_Nothing counts
   * as zero.
   *
   * All ranks must make each call. On a distributed mesh, input vectors need
   * ghost entries and must live until the mesh has changed or is saved. Output
   * vectors must have none. There a transfer spans one refinement or
   * repartitioning: a second one before interpolate() throws, and leaves the
   * mesh as it was.
   */
  template <int dim, typename VectorType = Vector<double>>
  class SolutionTransfer
  {
  public:
    /**
     * The cells of the old mesh and of the new one follow @p mapping. That must
     * take them from the mesh's vertices and manifolds, as MappingQ does.
     */
    SolutionTransfer(const Mapping<dim>    &mapping,
                     const DoFHandler<dim> &dof_handler)
      : dof_handler(&dof_handler)
      , transfer(mapping, dof_handler)
    {}

    /**
     * For straight cells.
     */
    explicit SolutionTransfer(const DoFHandler<dim> &dof_handler)
      : SolutionTransfer(internal::linear_mapping<dim>(), dof_handler)
    {}

    /**
     * Call this before the mesh is refined, coarsened or repartitioned.
     */
    void
    prepare_for_coarsening_and_refinement(
      const std::vector<const VectorType *> &all_in)
    {
      std::vector<internal::VectorReader> readers;
      readers.reserve(all_in.size());
      for (const VectorType *in : all_in)
        readers.push_back(internal::make_reader(*dof_handler, *in));
      transfer.prepare(readers);
    }

    void
    prepare_for_coarsening_and_refinement(const std::vector<VectorType> &all_in)
    {
      prepare_for_coarsening_and_refinement(addresses(all_in));
    }

    void
    prepare_for_coarsening_and_refinement(const VectorType &in)
    {
      prepare_for_coarsening_and_refinement(
        std::vector<const VectorType *>(1, &in));
    }

    /**
     * Call this after DoFHandler::distribute_dofs(), with as many vectors as
     * were prepared.
     */
    void
    interpolate(const std::vector<VectorType *> &all_out)
    {
      const auto results = transfer.finish(all_out.size());
      for (unsigned int k = 0; k < results.size(); ++k)
        internal::write_values(results[k],
                               *all_out[k],
                               internal::communicator_of(*dof_handler));
    }

    void
    interpolate(VectorType &out)
    {
      interpolate(std::vector<VectorType *>(1, &out));
    }

    /**
     * The serial class's spelling. The input must be what was prepared, and is
     * not read again.
     */
    void
    interpolate(const VectorType &, VectorType &out)
    {
      interpolate(out);
    }

    void
    interpolate(const std::vector<VectorType> &,
                std::vector<VectorType> &all_out)
    {
      interpolate(addresses(all_out));
    }

    /**
     * For a serial mesh that will not be coarsened. refine_interpolate() then
     * serves any number of vectors.
     */
    void
    prepare_for_pure_refinement()
    {
      transfer.prepare_for_pure_refinement();
    }

    void
    refine_interpolate(const VectorType &in, VectorType &out)
    {
      AssertThrow(
        transfer.awaits_values(),
        ExcMessage(
          "Call prepare_for_pure_refinement() before refine_interpolate()."));
      internal::write_values(
        transfer.finish(1, std::vector<double>(in.begin(), in.end()))[0],
        out,
        internal::communicator_of(*dof_handler));
    }

    /**
     * Call this before save() on a distributed triangulation. @p in is a
     * vector, or a `std::vector` of pointers to some.
     */
    template <typename Vectors = std::vector<const VectorType *>>
    void
    prepare_for_serialization(const Vectors &in)
    {
      prepare_for_coarsening_and_refinement(in);
    }

    /**
     * Call this after load() and DoFHandler::distribute_dofs(), on any number
     * of ranks. It throws if the element or the number of vectors differs from
     * the saved one.
     */
    void
    deserialize(const std::vector<VectorType *> &all_out)
    {
      transfer.prepare_to_load(all_out.size());
      interpolate(all_out);
    }

    void
    deserialize(VectorType &out)
    {
      deserialize(std::vector<VectorType *>(1, &out));
    }

  private:
    template <typename Vectors>
    static auto
    addresses(Vectors &vectors)
    {
      std::vector<decltype(vectors.data())> pointers;
      pointers.reserve(vectors.size());
      for (auto &vector : vectors)
        pointers.push_back(&vector);
      return pointers;
    }

    internal::Observer<const DoFHandler<dim>> dof_handler;
    internal::Transfer<dim>                   transfer;
  };
} // namespace ncfe

#endif
