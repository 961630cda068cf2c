#include <cmath>

#include "placement.h"
#include "refusal.h"

namespace ncfe::internal
{
  namespace
  {
    using Vector3 = dealii::Tensor<1, 3>;

    Vector3
    as_vector(const Coordinates &x)
    {
      return Vector3({x[0], x[1], x[2]});
    }



    Vector3
    direction_of(const Vector3 &vector)
    {
      const double length = std::hypot(vector[0], vector[1], vector[2]);
      require_of_file(length > 0 && std::isfinite(length),
                      "The points that define one of its axes or coordinate "
                      "systems coincide, or lie on a line. Correct them.");
      return vector / length;
    }



    std::pair<double, double>
    cosine_and_sine(const double degrees)
    {
      const double radians = degrees * dealii::numbers::PI / 180;
      const double cosine = std::cos(radians), sine = std::sin(radians);
      if (std::fmod(degrees, 90) == 0)
        return {std::round(cosine), std::round(sine)};
      return {cosine, sine};
    }
  } // namespace



  Placement
  Placement::translation(const Coordinates &shift)
  {
    Placement result;
    result.origin = as_vector(shift);
    return result;
  }



  Placement
  Placement::rotation(const Coordinates &a,
                      const Coordinates &b,
                      const double       degrees)
  {
    Placement result;
    if (degrees == 0)
      return result;
    const Vector3 axis        = direction_of(as_vector(b) - as_vector(a));
    const auto [cosine, sine] = cosine_and_sine(degrees);
    result.pivot = result.origin = as_vector(a);
    for (Vector3 &e : result.axes)
      e = cosine * e + sine * cross_product_3d(axis, e) +
          (1 - cosine) * (axis * e) * axis;
    return result;
  }



  Placement
  Placement::through(const Coordinates &origin,
                     const unsigned int axis,
                     const Coordinates &on_axis,
                     const Coordinates &in_plane)
  {
    Placement     result = translation(origin);
    const Vector3 first  = direction_of(as_vector(on_axis) - result.origin);
    const Vector3 third  = direction_of(
      cross_product_3d(first, as_vector(in_plane) - result.origin));
    result.axes[axis]           = first;
    result.axes[(axis + 1) % 3] = cross_product_3d(third, first);
    result.axes[(axis + 2) % 3] = third;
    return result;
  }



  Coordinates
  Placement::operator()(Coordinates local) const
  {
    if (kind == Kind::spherical)
      {
        const auto [cosine, sine] = cosine_and_sine(local[1]);
        local = {{local[0] * sine, local[2], local[0] * cosine}};
      }
    if (kind != Kind::rectangular)
      {
        const auto [cosine, sine] = cosine_and_sine(local[1]);
        local = {{local[0] * cosine, local[0] * sine, local[2]}};
      }
    Vector3 global = origin;
    for (unsigned int d = 0; d < 3; ++d)
      global += (local[d] - pivot[d]) * axes[d];
    return {{global[0], global[1], global[2]}};
  }
} // namespace ncfe::internal
