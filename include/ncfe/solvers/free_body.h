#ifndef ncfe_solvers_free_body_h
#define ncfe_solvers_free_body_h

#include <ncfe/base/config.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/lac/trilinos_vector.h>

#  include <ncfe/assembly/assembler.h>
#  include <ncfe/dofs/null_vectors.h>
#  include <ncfe/grid/rigid_motions.h>

namespace ncfe
{
  /**
   * Solves for a body that its supports leave free to move.
   * @code
   * ncfe::FreeBody<dim> body(mapping, dof_handler, u, supports);
   * body.pin(null_vectors, constraints);    // last before close()
   * ...
   * body.set_inertia(mass_assembler);
   * assembler.assemble_loads(loads);
   * body.balance(loads);                    // see imbalance() first
   * ... solve, and distribute the constraints ...
   * body.remove_motion(solution);
   * @endcode
   * With the free motions as the columns of $R$, the mass matrix $M$ and
   * $N = (R^TMR)^{-1}$, the loads become $f - MRNR^Tf$. That is *inertia
   * relief*: the pins then carry no force. The solution becomes $u - RNR^TMu$,
   * which has no mean displacement or rotation.
   *
   * Vectors have no ghost entries, and are not condensed. It describes the mesh
   * and the DoFs as the constructor saw them. All ranks must make each call.
   */
  template <int dim>
  class FreeBody
  {
  public:
    using VectorType = TrilinosWrappers::MPI::Vector;

    /**
     * Throws if a loose part hangs on another by the DoFs of a vertex or an
     * edge.
     */
    FreeBody(const Mapping<dim>               &mapping,
             const DoFHandler<dim>            &dof_handler,
             const FEValuesExtractors::Vector &displacement,
             const Supports<dim>              &supports,
             const MotionKinds                 kinds = MotionKinds::all);

    /**
     * Empty if the body is held.
     */
    const std::vector<RigidMotion<dim>> &
    get_motions() const
    {
      return motions;
    }

    /**
     * Sets one DoF per motion to zero. @p constraints must pin @p null_vectors.
     */
    void
    pin(const NullVectors         &null_vectors,
        AffineConstraints<double> &constraints) const;

    /**
     * The form of @p mass is $(\rho u, v)$. The functions below need this.
     */
    void
    set_inertia(Assembler<dim> &mass);

    /**
     * The loads on one part that no support takes.
     */
    struct Imbalance
    {
      /// A point of the part.
      Point<dim> place;

      /// The moment is about the center of mass. In 2D it is the entry $z$.
      Tensor<1, dim> force;
      Tensor<1, 3>   moment;

      /// The largest work in a free motion, over the sum of all forces' sizes.
      double share = 0;
    };

    /**
     * That of the part with the largest share.
     */
    Imbalance
    imbalance(const VectorType &loads) const;

    /**
     * Adds the forces of inertia that balance the loads.
     */
    void
    balance(VectorType &loads) const;

    /**
     * Takes the rigid motion out of @p solution. With @p target, which holds
     * $(\rho w, v)$, it gets that of $w$ in its place.
     */
    void
    remove_motion(VectorType       &solution,
                  const VectorType *target = nullptr) const;

  private:
    void
    require_inertia() const;

    /**
     * Sums over one part, of the forces and of their moments about a point.
     */
    std::pair<Tensor<1, dim>, Tensor<2, dim>>
    resultant(const VectorType  &forces,
              const unsigned int part,
              const Point<dim>  &center) const;

    MeshParts<dim>                parts;
    std::vector<RigidMotion<dim>> motions;

    /// Of each owned DoF.
    std::vector<unsigned int> part_of;

    /// The DoFs of $e_i$ and of $(x - x_0)_j\,e_i$.
    Point<dim>                                   origin;
    std::array<VectorType, dim>                  constant;
    std::array<std::array<VectorType, dim>, dim> linear;

    /// The columns of $R$; after set_inertia() orthonormal in $M$, and $MR$.
    std::vector<VectorType> shapes, momenta;

    /// The forces of a unit acceleration along $x$.
    VectorType weight;
  };
} // namespace ncfe

#endif

#endif
