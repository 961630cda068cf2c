#include <deal.II/base/quadrature_lib.h>

#include <ncfe/base/messages.h>
#include <ncfe/forms/hinge_penalty.h>
#include <ncfe/grid/axisymmetry.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/periodic_partner.h>

#include "affine_fit.h"

namespace ncfe
{
  namespace
  {
    /**
     * Turns are vectors in space, in 2D too.
     */
    template <int dim>
    Tensor<1, 3>
    in_space(const Tensor<1, dim> &vector)
    {
      Tensor<1, 3> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = vector[d];
      return result;
    }



    template <int dim>
    Point<dim>
    centroid_of(const typename Triangulation<dim>::cell_iterator &cell)
    {
      static const QGauss<dim> rule(2);
      const CellGeometry<dim>  shape(cell);
      Tensor<1, dim>           moment;
      double                   volume = 0;
      for (const Point<dim> &unit : rule.get_points())
        {
          const double weight = determinant(shape.jacobian(unit));
          moment += weight * (shape.real_point(unit) - cell->vertex(0));
          volume += weight;
        }
      return cell->vertex(0) + moment / volume;
    }



    /**
     * Whether all vertices of the face are on the boundary of its two cells.
     */
    template <int dim>
    bool
    spans_the_body(const Site<dim> &site)
    {
      const auto face = site.cell->face(site.face_no);
      std::bitset<GeometryInfo<dim>::vertices_per_face> is_outside;
      for (const auto &cell : {site.cell, site.neighbor})
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f) && !cell->has_periodic_neighbor(f))
            for (const unsigned int k : face->vertex_indices())
              for (const unsigned int v : face->vertex_indices())
                if (cell->face(f)->vertex_index(k) == face->vertex_index(v))
                  is_outside.set(v);
      return is_outside.all();
    }



    /**
     * The beam across one face, and how a jump turns it.
     */
    template <int dim>
    class Hinge
    {
    public:
      struct Data
      {
        std::function<LameParameters(const Site<dim> &)> material;
        Supports<dim>                                    supports;
        bool                                             is_axisymmetric;
      };

      Hinge(const Data                     &data,
            const Site<dim>                &site,
            const internal::AffineFit<dim> &face,
            const bool                      is_support)
      {
        set_stiffness(data, site, face, is_support);

        const auto &walls = data.supports.walls;
        const bool  slips =
          is_support && walls && walls->has(site.cell, site.face_no);
        const auto *const held =
          is_support && !slips ?
            &data.supports.prescribed.at(site.boundary_id) :
            nullptr;
        const bool twists = !slips && (!held || held->components.all());

        const Tensor<1, 3> n = in_space(face.normal);
        for (unsigned int c = 0; c < dim; ++c)
          for (unsigned int d = 0; d < dim && (!held || held->components[c]);
               ++d)
            {
              const auto along = Point<3>::unit_vector(d);
              by_gradient[c * dim + d] =
                n[c] * cross_product_3d(along, n) +
                0.5 * twists *
                  (n * cross_product_3d(along, Point<3>::unit_vector(c))) * n;
            }

        // Sliding along a curved wall is no turn.
        const Tensor<2, dim> curvature =
          slips ? walls->curvature(site.cell, site.face_no) : Tensor<2, dim>();
        for (unsigned int c = 0; c < dim; ++c)
          by_value[c] = cross_product_3d(in_space(curvature[c]), n);

        for (unsigned int q = 0; held && held->value && q < face.points.size();
             ++q)
          {
            const Tensor<1, dim> value = held->value(face.points[q]);
            for (unsigned int k = 0; k < dim * dim; ++k)
              by_data[0] +=
                value[k / dim] * face.slopes[q][k % dim] * by_gradient[k];
          }
      }

      /// Per area of the face.
      Tensor<2, 3> stiffness;

      /// The turn by each entry of the jump's fitted gradient, by each of its
      /// value, and by the prescribed displacement.
      std::array<Tensor<1, 3>, dim * dim> by_gradient;
      std::array<Tensor<1, 3>, dim>       by_value;
      std::array<Tensor<1, 3>, 1>         by_data;

    private:
      void
      set_stiffness(const Data                     &data,
                    const Site<dim>                &site,
                    const internal::AffineFit<dim> &face,
                    const bool                      is_support)
      {
        // The two halves of the beam are in series.
        Tensor<1, dim> d;
        double         path = 0, bending_compliance = 0, shear_compliance = 0;
        for (unsigned int side = 0; side < (is_support ? 1 : 2); ++side)
          {
            Site<dim> inside;
            inside.cell             = side == 0 ? site.cell : site.neighbor;
            inside.material_id      = inside.cell->material_id();
            inside.point            = centroid_of<dim>(inside.cell);
            const auto [lambda, mu] = data.material(inside);
            const double modulus =
              dim == 2 ? 4 * mu * (lambda + mu) / (lambda + 2 * mu) :
                         mu * (3 * lambda + 2 * mu) / (lambda + mu);
            AssertThrow(mu > 0 && modulus > 0,
                        ExcMessage("The material at " + describe(inside.point) +
                                   " has no positive stiffness. Correct its "
                                   "Lame parameters."));

            Tensor<1, dim> half = inside.point - face.centroid;
            if (side == 1 && site.cell->at_boundary(site.face_no))
              half -= internal::periodic_partner(site.cell, site.face_no).first;
            d += side == 0 ? -half : half;
            path += half.norm();
            bending_compliance += half.norm() / modulus;
            shear_compliance += half.norm() / mu;
          }

        const Tensor<1, 3> e      = in_space(d) / d.norm();
        const double       cosine = std::abs(e * in_space(face.normal));

        // The weights of an inner support are halved, but each side is held.
        const double share =
          is_support ? share_of_cell(site.cell->face(site.face_no)) : 1;
        Tensor<2, 3> I;
        for (unsigned int q = 0; q < face.points.size(); ++q)
          {
            const auto y =
              cross_product_3d(in_space(face.points[q] - face.centroid), e);
            I += cosine * face.weights[q] / share * outer_product(y, y);
          }
        if (!is_support && !spans_the_body(site))
          {
            const double g = 12 * (1 / (cosine * cosine) - 1) /
                             (face.area * d.norm_square() * cosine);
            I = I * invert(Tensor<2, 3>(unit_symmetric_tensor<3>()) + g * I);
          }
        const double J = 2 * (trace(I) - trace(I * I) / trace(I));

        stiffness = (I / bending_compliance +
                     J * outer_product(e, e) / shear_compliance) *
                    (path / (d.norm() * face.area)) *
                    (data.is_axisymmetric ? circumference(face.centroid) : 1);
      }
    };



    /**
     * The coefficient between two of a Hinge's arrays of turns. It is constant
     * on a face, and so is computed once for all its points.
     */
    template <int dim, typename Test, typename Trial>
    internal::Integrand<dim>
    hinge_coefficient(const typename Hinge<dim>::Data &data,
                      const bool                       is_support,
                      const unsigned int               rank,
                      Test Hinge<dim>::*const test,
                      Trial Hinge<dim>::*const trial)
    {
      internal::Integrand<dim> integrand;
      integrand.results     = {{rank, false}};
      integrand.needs_sites = true;
      integrand.evaluate    = [=](const internal::ChunkSites<dim> &chunk) {
        internal::AffineFit<dim> face;
        for (unsigned int lane = 0; lane < internal::chunk_size; ++lane)
          if ((chunk.lanes >> lane) & 1)
            {
              face.reinit(chunk.n_points,
                          chunk.points,
                          chunk.normals,
                          chunk.weights,
                          lane);
              const Hinge<dim> hinge(data, chunk.sites[lane], face, is_support);
              internal::ChunkRow *row = chunk.results;
              for (const Tensor<1, 3> &of_test : hinge.*test)
                for (const Tensor<1, 3> &of_trial : hinge.*trial)
                  {
                    const double entry = of_test * hinge.stiffness * of_trial;
                    for (unsigned int q = 0; q < chunk.n_points; ++q)
                      (row++)->lane[lane] = entry;
                  }
            }
      };
      return integrand;
    }
  } // namespace



  template <int dim>
  void
  add_hinge_penalty(
    WeakForm<dim>                    &form,
    const FEValuesExtractors::Vector &displacement,
    const internal::NotDeduced<std::function<LameParameters(const Site<dim> &)>>
                        &material,
    const Supports<dim> &supports,
    const bool           is_axisymmetric)
  {
    AssertThrow(dim == 2 || !is_axisymmetric,
                ExcMessage("Axisymmetry needs a 2D mesh."));
    using namespace Operators;
    const typename Hinge<dim>::Data data{material, supports, is_axisymmetric};
    const auto                      slope = jump(fitted_gradient(displacement));
    const auto                      trace = jump(value(displacement));

    constexpr auto    by_gradient = &Hinge<dim>::by_gradient;
    constexpr auto    by_value    = &Hinge<dim>::by_value;
    const std::string name        = "hinge penalty";

    form.interior_faces()
      .add(slope,
           hinge_coefficient<dim>(data, false, 4, by_gradient, by_gradient),
           slope)
      .set_name(name);

    std::set<types::boundary_id> held, moved;
    for (const auto &[id, prescription] : supports.prescribed)
      {
        held.insert(id);
        if (prescription.value)
          moved.insert(id);
      }
    if (supports.walls)
      {
        held.insert(supports.walls->ids.begin(), supports.walls->ids.end());
        const auto walls = form.boundary(supports.walls->ids);
        walls
          .add_with_transpose(
            slope,
            hinge_coefficient<dim>(data, true, 3, by_gradient, by_value),
            trace)
          .set_name(name);
        walls
          .add(trace,
               hinge_coefficient<dim>(data, true, 2, by_value, by_value),
               trace)
          .set_name(name);
      }
    form.boundary(held)
      .add(slope,
           hinge_coefficient<dim>(data, true, 4, by_gradient, by_gradient),
           slope)
      .set_name(name);
    form.boundary(moved)
      .add_load(slope,
                hinge_coefficient<dim>(
                  data, true, 2, by_gradient, &Hinge<dim>::by_data))
      .set_name(name);
  }



#define NCFE_INSTANTIATE(dim)                                 \
  template void add_hinge_penalty(                            \
    WeakForm<dim> &,                                          \
    const FEValuesExtractors::Vector &,                       \
    const std::function<LameParameters(const Site<dim> &)> &, \
    const Supports<dim> &,                                    \
    bool)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
