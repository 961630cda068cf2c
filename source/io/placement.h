#ifndef ncfe_source_io_placement_h
#define ncfe_source_io_placement_h

#include <deal.II/base/tensor.h>

#include <array>

namespace ncfe::internal
{
  using Coordinates = std::array<double, 3>;

  /**
   * A coordinate system of a mesh file, or a rigid motion: the map from local
   * to global coordinates. Angles are in degrees, and right ones are exact.
   */
  class Placement
  {
  public:
    enum class Kind
    {
      /// x, y, z.
      rectangular,

      /// The radius, the angle around z, and z.
      cylindrical,

      /// The radius, the angle from z, and the angle around z.
      spherical
    };

    static Placement
    translation(const Coordinates &shift);

    /**
     * About the axis from @p a to @p b.
     */
    static Placement
    rotation(const Coordinates &a, const Coordinates &b, const double degrees);

    /**
     * The axis number @p axis points to @p on_axis, and the next one to the
     * side of @p in_plane.
     */
    static Placement
    through(const Coordinates &origin,
            const unsigned int axis,
            const Coordinates &on_axis,
            const Coordinates &in_plane);

    Coordinates
    operator()(Coordinates local) const;

    Kind kind = Kind::rectangular;

  private:
    using Vector = dealii::Tensor<1, 3>;

    /// The local point #pivot goes to #origin.
    Vector                pivot, origin;
    std::array<Vector, 3> axes = {
      {Vector({1, 0, 0}), Vector({0, 1, 0}), Vector({0, 0, 1})}};
  };
} // namespace ncfe::internal

#endif
