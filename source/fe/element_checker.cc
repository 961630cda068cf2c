#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/element_checker.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/integration.h>

#include "random_samples.h"

namespace ncfe
{
  namespace
  {
    constexpr double roundoff = 1e-10;

    const UpdateFlags shape_flags =
      update_values | update_gradients | update_hessians;

    /**
     * Collects the errors of one property.
     */
    class Record
    {
    public:
      void
      add(const double difference, const double size)
      {
        // Written so that a NaN stays.
        const double error = std::abs(difference) / std::max(1., size);
        if (!std::isnan(largest) && !(error <= largest))
          largest = error;
      }

      void
      compare(const double a, const double b)
      {
        add(a - b, std::abs(b));
      }

      template <int rank, int dim>
      void
      compare(const Tensor<rank, dim> &a, const Tensor<rank, dim> &b)
      {
        add((a - b).norm(), b.norm());
      }

      double largest = 0;
    };



    template <int dim>
    class Checker
    {
    public:
      Checker(const FE_Nonconforming<dim> &fe,
              const ElementCheckOptions   &options)
        : fe(fe)
        , definition(fe.get_definition())
        , options(options)
        , random(options.seed)
        , geometry_of(internal::linear_mapping<dim>())
        , functionals(definition.functionals, QGauss<1>(fe.degree + 2))
        , mapping(default_mapping(fe))
        , cell_rule(default_quadrature(fe, 2 * fe.degree + 2))
        , face_rule(fe.degree + 2)
      {}

      std::vector<ElementCheck>
      run()
      {
        const bool with_jumps = options.orthogonal_jumps && !is_fourth_order();
        const double distortion = options.distortion.value_or(
          std::min(1., 2. / definition.complete_degree));
        const unsigned int n_pairs = dim == 3 ? 24 : 0;
        for (unsigned int n = 0; n < options.n_patches + n_pairs; ++n)
          {
            const bool parallelograms = n % 4 == 0;
            const bool is_complete    = parallelograms || !definition.is_mapped;

            Triangulation<dim> tria;
            if (n < options.n_patches)
              random.create_patch(parallelograms ? 0 : distortion, tria);
            else
              random.create_pair(parallelograms ? 0 : distortion,
                                 n - options.n_patches,
                                 tria);
            DoFHandler<dim> dof_handler(tria);
            dof_handler.distribute_dofs(fe);
            if (with_jumps)
              check_jumps(dof_handler);
            if (is_complete &&
                (parallelograms || !definition.needs_parallelograms))
              check_patch_test(dof_handler);
            dof_handler.clear();

            for (const auto &cell : tria.active_cell_iterators())
              {
                check_interpolation(cell, is_complete);
                check_derivatives(cell);
                FEValues<dim> values(mapping,
                                     fe,
                                     cell_rule,
                                     shape_flags | update_quadrature_points);
                values.reinit(cell);
                compare_with_definition(values, closed_form);
              }

            tria.begin_active()->set_refine_flag();
            tria.execute_coarsening_and_refinement();
            check_faces(tria);
          }

        std::vector<ElementCheck> checks = {
          {"duality", duality.largest, roundoff},
          {"polynomials", polynomials.largest, roundoff},
          {"derivatives", derivatives.largest, 1e-6},
          {"definition", closed_form.largest, roundoff},
          {"faces", faces.largest, roundoff},
          {"patch test", patch_test.largest, roundoff},
          {"name", name_round_trips() ? 0. : 1., 0.}};
        if (with_jumps)
          checks.push_back({"jumps", jumps.largest, roundoff});
        return checks;
      }

    private:
      using Cell = typename Triangulation<dim>::cell_iterator;

      bool
      is_fourth_order() const
      {
        return options.fourth_order || definition.is_for_plates;
      }

      void
      check_interpolation(const Cell &cell, const bool is_complete)
      {
        functionals.reinit(geometry_of(cell));
        FEValues<dim> samples(fe,
                              Quadrature<dim>(functionals.unit_points()),
                              shape_flags | update_quadrature_points);
        FEValues<dim> values(mapping,
                             fe,
                             cell_rule,
                             shape_flags | update_quadrature_points);
        samples.reinit(cell);
        values.reinit(cell);

        std::vector<double> dofs(fe.n_dofs_per_cell());
        const auto interpolate = [&](const auto &value, const auto &gradient) {
          for (unsigned int i = 0; i < dofs.size(); ++i)
            dofs[i] = functionals.apply(i, value, gradient);
        };

        for (const unsigned int j : values.dof_indices())
          {
            interpolate([&](const auto q) { return samples.shape_value(j, q); },
                        [&](const auto q) { return samples.shape_grad(j, q); });
            if (!definition.is_frame())
              for (const unsigned int i : values.dof_indices())
                duality.compare(dofs[i], i == j);
            for (const unsigned int q : values.quadrature_point_indices())
              duality.compare(combine(values, dofs, q).value,
                              values.shape_value(j, q));
          }

        for (const unsigned int q : values.quadrature_point_indices())
          if (definition.is_frame())
            duality.compare(combine(values, definition.null_vector, q).value,
                            0.);

        if (!is_complete)
          return;
        const auto p = random.polynomial(definition.complete_degree);
        interpolate(
          [&](const auto q) { return p(samples.quadrature_point(q)).value; },
          [&](const auto q) {
            return internal::gradient_of(p(samples.quadrature_point(q)));
          });
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const Jet<dim> exact = p(values.quadrature_point(q));
            const Sample   found = combine(values, dofs, q);
            polynomials.compare(found.value, exact.value);
            polynomials.compare(found.gradient, internal::gradient_of(exact));
            polynomials.compare(found.hessian, internal::hessian_of(exact));
          }
      }



      void
      check_derivatives(const Cell &cell)
      {
        // Differences of fourth order, as elements of high degree need.
        constexpr double                                   step    = 2e-5;
        constexpr std::array<std::pair<double, double>, 4> stencil = {
          {{-2., 1. / 12}, {-1., -2. / 3}, {1., 2. / 3}, {2., -1. / 12}}};

        std::vector<Point<dim>> points(1);
        for (unsigned int d = 0; d < dim; ++d)
          points[0][d] = 0.5 + 0.45 * random.number();
        for (unsigned int d = 0; d < dim; ++d)
          for (const auto &[offset, weight] : stencil)
            points.push_back(points[0] +
                             offset * step * Point<dim>::unit_vector(d));

        FEValues<dim> values(fe,
                             Quadrature<dim>(points),
                             shape_flags | update_quadrature_points);
        values.reinit(cell);
        for (const unsigned int i : values.dof_indices())
          for (unsigned int d = 0, q = 1; d < dim; ++d)
            {
              Tensor<1, dim> direction, gradient_slope;
              double         value_slope = 0;
              for (const auto &[offset, weight] : stencil)
                {
                  direction += weight / step * values.quadrature_point(q);
                  value_slope += weight / step * values.shape_value(i, q);
                  gradient_slope += weight / step * values.shape_grad(i, q);
                  ++q;
                }
              derivatives.compare(value_slope,
                                  values.shape_grad(i, 0) * direction);
              derivatives.compare(gradient_slope,
                                  values.shape_hessian(i, 0) * direction);
            }
      }



      /**
       * Locates the points from their real coordinates, so that a wrong face or
       * subface shows.
       */
      void
      compare_with_definition(const FEValuesBase<dim> &found, Record &record)
      {
        const CellGeometry<dim> geometry = geometry_of(found.get_cell());
        std::vector<Point<dim>> points;
        for (const Point<dim> &x : found.get_quadrature_points())
          points.push_back(geometry.unit_point(x));

        Table<2, double>         values(found.dofs_per_cell, points.size());
        Table<2, Tensor<1, dim>> gradients(found.dofs_per_cell, points.size());
        Table<2, Tensor<2, dim>> hessians(found.dofs_per_cell, points.size());
        internal::BasisEvaluator<dim>(fe).evaluate_by_definition(
          geometry, points, {&values, &gradients, &hessians});
        for (const unsigned int i : found.dof_indices())
          for (const unsigned int q : found.quadrature_point_indices())
            {
              record.compare(found.shape_value(i, q), values(i, q));
              record.compare(found.shape_grad(i, q), gradients(i, q));
              record.compare(found.shape_hessian(i, q), hessians(i, q));
            }
      }



      void
      check_faces(const Triangulation<dim> &tria)
      {
        const UpdateFlags    flags = shape_flags | update_quadrature_points;
        FEFaceValues<dim>    on_face(mapping, fe, face_rule, flags);
        FESubfaceValues<dim> on_subface(mapping, fe, face_rule, flags);
        for (const auto &cell : tria.active_cell_iterators_on_level(0))
          for (const unsigned int f : cell->face_indices())
            {
              on_face.reinit(cell, f);
              compare_with_definition(on_face, faces);
              for (unsigned int s = 0; s < cell->face(f)->n_children(); ++s)
                {
                  on_subface.reinit(cell, f, s);
                  compare_with_definition(on_subface, faces);
                }
            }
      }



      void
      check_jumps(const DoFHandler<dim> &dof_handler)
      {
        const Vector<double> v = random_function(dof_handler);
        const auto           weight =
          random.polynomial(std::max(definition.complete_degree, 1u) - 1);

        FEFaceValues<dim>   values(fe,
                                 face_rule,
                                 update_values | update_quadrature_points |
                                   update_JxW_values);
        std::vector<double> trace(face_rule.size());
        const auto moment = [&](const auto &cell, const unsigned int face_no) {
          values.reinit(cell, face_no);
          values.get_function_values(v, trace);
          double sum = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            sum += trace[q] * weight(values.quadrature_point(q)).value *
                   values.JxW(q);
          return sum;
        };

        for (const auto &cell : dof_handler.active_cell_iterators())
          for (const unsigned int f : cell->face_indices())
            if (!cell->at_boundary(f))
              jumps.compare(moment(cell, f),
                            moment(cell->neighbor(f),
                                   cell->neighbor_of_neighbor(f)));
      }



      void
      check_patch_test(const DoFHandler<dim> &dof_handler)
      {
        Vector<double> v = random_function(dof_handler);
        for (const auto dof : DoFTools::extract_boundary_dofs(dof_handler))
          v[dof] = 0;
        const auto p =
          random.polynomial(is_fourth_order() ? 2 : definition.complete_degree);

        FEValues<dim>       values(mapping,
                             fe,
                             cell_rule,
                             shape_flags | update_quadrature_points |
                               update_JxW_values);
        std::vector<double> dofs(fe.n_dofs_per_cell());
        double              sum = 0, size = 0;
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            values.reinit(cell);
            cell->get_dof_values(v, dofs.begin(), dofs.end());
            for (const unsigned int q : values.quadrature_point_indices())
              {
                const Jet<dim> u       = p(values.quadrature_point(q));
                const auto     hessian = internal::hessian_of(u);
                const Sample   test    = combine(values, dofs, q);
                const double   term    = is_fourth_order() ?
                                           scalar_product(hessian, test.hessian) :
                                           internal::gradient_of(u) * test.gradient +
                                        trace(hessian) * test.value;
                sum += term * values.JxW(q);
                size += std::abs(term) * values.JxW(q);
              }
          }
        patch_test.add(sum, size);
      }



      bool
      name_round_trips() const
      {
        register_element(fe);
        return *fe.clone() == fe &&
               *FETools::get_fe_by_name<dim, dim>(fe.get_name()) == fe;
      }



      struct Sample
      {
        double         value = 0;
        Tensor<1, dim> gradient;
        Tensor<2, dim> hessian;
      };

      static Sample
      combine(const FEValues<dim>       &values,
              const std::vector<double> &dofs,
              const unsigned int         q)
      {
        Sample sum;
        for (const unsigned int i : values.dof_indices())
          {
            sum.value += dofs[i] * values.shape_value(i, q);
            sum.gradient += dofs[i] * values.shape_grad(i, q);
            sum.hessian += dofs[i] * values.shape_hessian(i, q);
          }
        return sum;
      }

      Vector<double>
      random_function(const DoFHandler<dim> &dof_handler)
      {
        Vector<double> v(dof_handler.n_dofs());
        for (double &entry : v)
          entry = random.number();
        return v;
      }

      const FE_Nonconforming<dim>        &fe;
      const ElementDefinition<dim>       &definition;
      const ElementCheckOptions           options;
      internal::RandomSamples<dim>        random;
      const internal::GeometryReader<dim> geometry_of;
      internal::SampledFunctionals<dim>   functionals;
      const Mapping<dim>                 &mapping;
      const Quadrature<dim>               cell_rule;
      const QGauss<dim - 1>               face_rule;

      Record duality, polynomials, derivatives, closed_form, faces, jumps,
        patch_test;
    };
  } // namespace



  template <int dim>
  std::vector<ElementCheck>
  check_element(const FE_Nonconforming<dim> &fe,
                const ElementCheckOptions   &options)
  {
    AssertThrow(options.n_patches >= 2,
                ExcMessage("Ask for at least two patches: the first is made of "
                           "parallelograms."));
    return Checker<dim>(fe, options).run();
  }

  template std::vector<ElementCheck>
  check_element(const FE_Nonconforming<2> &, const ElementCheckOptions &);
  template std::vector<ElementCheck>
  check_element(const FE_Nonconforming<3> &, const ElementCheckOptions &);
} // namespace ncfe
