#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/rigid_motions.h>

namespace ncfe
{
  namespace
  {
    /**
     * In the coordinates of MeshParts::Restraints.
     */
    template <int dim>
    std::vector<RigidMotion<dim>>
    basic_motions(const MotionKinds kinds)
    {
      std::vector<RigidMotion<dim>> motions;
      for (unsigned int d = 0; d < dim; ++d)
        if (kinds != MotionKinds::axial || d == 1)
          motions.push_back({0, {}, Point<dim>::unit_vector(d), {}});
      for (unsigned int i = 0; i < dim && kinds == MotionKinds::all; ++i)
        for (unsigned int j = 0; j < i; ++j)
          {
            RigidMotion<dim> rotation{0, {}, {}, {}};
            rotation.spin[i][j] = 1;
            rotation.spin[j][i] = -1;
            motions.push_back(rotation);
          }
      return motions;
    }



    /**
     * Where the normal of a straight slip face is also the wall's.
     */
    template <int dim>
    struct WallSample
    {
      WallSample(const SlipWalls<dim>                &walls,
                 const typename SlipWalls<dim>::Cell &cell,
                 const unsigned int                   f,
                 const std::vector<Point<dim>>       &vertices)
      {
        std::copy_n(internal::shape_of<dim>(cell).vector_area(f).begin(),
                    dim,
                    &normal[0]);
        normal /= normal.norm();
        Point<dim> center;
        for (const Point<dim> &vertex : vertices)
          center += vertex / double(vertices.size());
        points.push_back(center);

        const auto           face      = cell->face(f);
        const Tensor<2, dim> curvature = walls.curvature(cell, f);
        for (unsigned int d = 0; d + 1 < dim; ++d)
          {
            const double turn =
              (curvature * (face->vertex(1 << d) - face->vertex(0))).norm();
            uncertainty += dim == 3 ? 0.02 * turn : 0;
            if (turn < flatness)
              for (const double side : {-0.5, 0.5})
                points.push_back(center +
                                 side * (vertices[1 << d] - vertices[0]));
          }
      }

      /// Files round their coordinates.
      static constexpr double flatness = 1e-3;

      std::vector<Point<dim>> points;
      Tensor<1, dim>          normal;

      /// Of the normal. In 2D, that of a chord is exact on a circle.
      double uncertainty = flatness;
    };



    /**
     * The eigenvalues, in rising order, and the eigenvectors as columns.
     */
    std::pair<Vector<double>, FullMatrix<double>>
    eigensystem(const FullMatrix<double> &symmetric)
    {
      LAPACKFullMatrix<double> matrix(symmetric.m());
      matrix                   = symmetric;
      const double       bound = 2 * symmetric.frobenius_norm() + 1;
      Vector<double>     values;
      FullMatrix<double> vectors;
      matrix.compute_eigenvalues_symmetric(-bound, bound, 0, values, vectors);
      return {values, vectors};
    }



    /**
     * Of the columns of @p basis, the combinations on which the form @p stopped
     * is no larger than @p doubt.
     */
    FullMatrix<double>
    unstopped(const FullMatrix<double> &basis,
              const FullMatrix<double> &stopped,
              const FullMatrix<double> &doubt,
              const double              negligible)
    {
      const unsigned int n = basis.n();
      if (n == 0)
        return basis;
      FullMatrix<double> within(n, n), excess(n, n);
      within.triple_product(stopped, basis, basis, true);
      excess.triple_product(doubt, basis, basis, true, false, -1);
      excess.add(1, within);

      const Vector<double> values = eigensystem(excess).first;
      const unsigned int   n_free =
        std::count_if(values.begin(), values.end(), [&](const double value) {
          return value <= negligible * stopped.frobenius_norm();
        });
      if (n_free == 0)
        return FullMatrix<double>();
      FullMatrix<double> lowest(n, n_free), result(basis.m(), n_free);
      lowest.fill(eigensystem(within).second);
      basis.mmult(result, lowest);
      return result;
    }



    /**
     * A basis of the same space that rounding errors cannot turn.
     */
    std::vector<Vector<double>>
    canonical_basis(const FullMatrix<double> &orthonormal)
    {
      const unsigned int          n = orthonormal.m();
      std::vector<Vector<double>> basis;
      if (orthonormal.n() == 0)
        return basis;
      FullMatrix<double> projector(n, n), taken(n, n);
      orthonormal.mTmult(projector, orthonormal);
      for (unsigned int j = 0; j < n; ++j)
        if (projector(j, j) > 0.11)
          {
            Vector<double> &column = basis.emplace_back(n);
            for (unsigned int i = 0; i < n; ++i)
              column[i] = projector(i, j) / std::sqrt(projector(j, j));
            taken.outer_product(column, column);
            projector.add(-1, taken);
          }
      return basis;
    }
  } // namespace



  template <int dim>
  std::vector<RigidMotion<dim>>
  find_free_motions(const MeshParts<dim> &parts,
                    const Supports<dim>  &supports,
                    const MotionKinds     kinds)
  {
    using Restraints         = std::vector<typename MeshParts<dim>::Restraint>;
    const auto         basic = basic_motions<dim>(kinds);
    const unsigned int n     = basic.size();
    const auto         restraint = [&](const Tensor<1, dim> &direction,
                               const auto           &of) {
      typename MeshParts<dim>::Restraint row;
      for (const RigidMotion<dim> &motion : basic)
        row.push_back(direction * of(motion));
      return row;
    };
    const auto at = [](const Point<dim> &point) {
      return [point](const RigidMotion<dim> &motion) { return motion(point); };
    };

    const auto held = parts.sum_restraints(
      n, [&](const auto &cell, const unsigned int f, const auto &vertices) {
        const auto entry =
          supports.prescribed.find(boundary_id_of(cell->face(f)));
        Restraints rows;
        for (unsigned int c = 0; c < dim; ++c)
          if (const auto direction = Point<dim>::unit_vector(c);
              cell->at_boundary(f) && cell->has_periodic_neighbor(f))
            rows.push_back(restraint(direction, [&](const auto &motion) {
              return motion.spin * periodic_direction<dim>(cell, f);
            }));
          else if (entry != supports.prescribed.end() &&
                   entry->second.components[c])
            for (const Point<dim> &vertex : vertices)
              rows.push_back(restraint(direction, at(vertex)));
        return rows;
      });

    const auto on_walls = [&](const bool of_doubt) {
      return parts.sum_restraints(
        n, [&](const auto &cell, const unsigned int f, const auto &vertices) {
          Restraints rows;
          if (!supports.walls || !supports.walls->has(cell, f))
            return rows;
          const WallSample<dim> sample(*supports.walls, cell, f, vertices);
          for (const Point<dim> &point : sample.points)
            for (unsigned int c = 0; c < (of_doubt ? dim : 1); ++c)
              rows.push_back(restraint(of_doubt ? sample.uncertainty *
                                                    Point<dim>::unit_vector(c) :
                                                  sample.normal,
                                       at(point)));
          return rows;
        });
    };
    const auto crossing = on_walls(false), doubt = on_walls(true);

    constexpr double negligible = MeshParts<dim>::negligible_restraint;
    std::vector<RigidMotion<dim>> motions;
    for (unsigned int part = 0; part < parts.size(); ++part)
      {
        const FullMatrix<double> all(IdentityMatrix{n}), certain(n, n);
        const auto &[lower, upper] =
          parts.bounding_box(part).get_boundary_points();
        for (const Vector<double> &factors : canonical_basis(
               unstopped(unstopped(all, held[part], certain, negligible),
                         crossing[part],
                         doubt[part],
                         negligible)))
          {
            RigidMotion<dim> motion{part, lower, {}, {}};
            for (unsigned int k = 0; k < n; ++k)
              {
                motion.translation += factors[k] * basic[k].translation;
                motion.spin +=
                  factors[k] / lower.distance(upper) * basic[k].spin;
              }
            motions.push_back(motion);
          }
      }
    return motions;
  }



  template std::vector<RigidMotion<2>>
  find_free_motions(const MeshParts<2> &, const Supports<2> &, MotionKinds);
  template std::vector<RigidMotion<3>>
  find_free_motions(const MeshParts<3> &, const Supports<3> &, MotionKinds);
} // namespace ncfe
