#ifndef ncfe_grid_rigid_motions_h
#define ncfe_grid_rigid_motions_h

#include <ncfe/grid/mesh_parts.h>
#include <ncfe/grid/supports.h>

namespace ncfe
{
  /**
   * A small motion of one of the MeshParts that strains nothing. Its
   * displacements are of the order one.
   */
  template <int dim>
  struct RigidMotion
  {
    Tensor<1, dim>
    operator()(const Point<dim> &point) const
    {
      return translation + spin * (point - center);
    }

    unsigned int   part;
    Point<dim>     center;
    Tensor<1, dim> translation;

    /// It is skew-symmetric.
    Tensor<2, dim> spin;
  };

  /**
   * The motions that cost a model no energy.
   */
  enum class MotionKinds
  {
    all,

    /// As for a flow with the stress $\nu\nabla u - pI$.
    translations,

    /// Along $y$, as for a body of revolution.
    axial
  };

  /**
   * A basis of the motions that neither the supports nor periodic faces stop,
   * part by part. A wall stops a motion only if that crosses it at an angle
   * that the mesh can resolve, so a disk turns within a polygon of slip faces.
   * All ranks must call this, and all get the same.
   */
  template <int dim>
  std::vector<RigidMotion<dim>>
  find_free_motions(const MeshParts<dim> &parts,
                    const Supports<dim>  &supports,
                    const MotionKinds     kinds = MotionKinds::all);
} // namespace ncfe

#endif
