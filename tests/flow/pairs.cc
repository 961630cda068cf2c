// Velocities and pressures: stability, interpolation and boundary fluxes.

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/sparse_direct.h>

#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/fe/element_checker.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_dgp_unmapped.h>
#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/numerics/divergence_interpolant.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

struct Sparse
{
  explicit Sparse(const FullMatrix<double> &full)
  {
    pattern.copy_from(full);
    matrix.reinit(pattern);
    matrix.copy_from(full);
  }

  SparsityPattern      pattern;
  SparseMatrix<double> matrix;
};

// The root of the second eigenvalue of B A^-1 B^T against the mass matrix.
double
inf_sup(const FiniteElement<2> &velocity,
        const FiniteElement<2> &pressure,
        const MeshFamily        family,
        const unsigned int      n)
{
  Triangulation<2> tria;
  DistortedGrid{family, 0, {{n, n}}}.create(tria);
  DoFHandler<2> u(tria), p(tria);
  u.distribute_dofs(velocity);
  p.distribute_dofs(pressure);
  const IndexSet boundary = DoFTools::extract_boundary_dofs(u);

  FullMatrix<double>              A(u.n_dofs()), M(p.n_dofs()), S(p.n_dofs());
  std::vector<FullMatrix<double>> B(2,
                                    FullMatrix<double>(p.n_dofs(), u.n_dofs()));
  FEValues<2>                     v(default_mapping(velocity),
                velocity,
                default_quadrature(velocity),
                update_gradients | update_JxW_values);
  FEValues<2> q(v.get_mapping(), pressure, v.get_quadrature(), update_values);
  std::vector<types::global_dof_index> of_v(v.dofs_per_cell),
    of_q(q.dofs_per_cell);
  for (auto cell = u.begin_active(), twin = p.begin_active(); cell != u.end();
       ++cell, ++twin)
    {
      v.reinit(cell);
      q.reinit(twin);
      cell->get_dof_indices(of_v);
      twin->get_dof_indices(of_q);
      for (const unsigned int x : v.quadrature_point_indices())
        {
          for (const unsigned int k : q.dof_indices())
            for (const unsigned int l : q.dof_indices())
              M(of_q[k], of_q[l]) +=
                q.shape_value(k, x) * q.shape_value(l, x) * v.JxW(x);
          for (const unsigned int i : v.dof_indices())
            if (!boundary.is_element(of_v[i]))
              {
                for (const unsigned int j : v.dof_indices())
                  A(of_v[i], of_v[j]) +=
                    v.shape_grad(i, x) * v.shape_grad(j, x) * v.JxW(x);
                for (const unsigned int k : q.dof_indices())
                  for (const unsigned int d : {0, 1})
                    B[d](of_q[k], of_v[i]) +=
                      v.shape_grad(i, x)[d] * q.shape_value(k, x) * v.JxW(x);
              }
        }
    }
  for (const auto dof : boundary)
    A(dof, dof) = 1;
  SparseDirectUMFPACK inverse;
  inverse.initialize(Sparse(A).matrix);
  Vector<double> solved(u.n_dofs()), product(p.n_dofs());
  for (const auto &block : B)
    {
      const Sparse sparse(block);
      for (unsigned int k = 0; k < p.n_dofs(); ++k)
        {
          std::copy(block[k].begin(), block[k].end(), solved.begin());
          inverse.solve(solved);
          sparse.matrix.vmult(product, solved);
          for (unsigned int l = 0; l < p.n_dofs(); ++l)
            S(k, l) += product[l];
        }
    }

  LAPACKFullMatrix<double> schur(S.m()), mass(S.m());
  schur = S;
  mass  = M;
  std::vector<Vector<double>> no_vectors;
  schur.compute_generalized_eigenvalues_symmetric(mass, no_vectors);
  expect_near(schur.eigenvalue(0).real(), 0, 1e-9, "the constant's eigenvalue");
  return std::sqrt(std::abs(schur.eigenvalue(1)));
}



void
every_offered_pair_is_stable()
{
  std::vector<std::string> names = {"FE_Q(2)", "FE_RannacherTurek(0)"};
  for (const ElementDescription &element : list_elements())
    if (element.name.find("HuZhang") == std::string::npos)
      names.push_back(element.name);
    else
      for (unsigned int m = 1; m <= 6;
           m += element.name == "FE_HuZhangPointParametric" ? 2 : 1)
        names.push_back(element.name + "(" + std::to_string(m) + ")");

  unsigned int n_offered = 0;
  for (const std::string &name : names)
    {
      const auto                        velocity = make_element<2>(name);
      std::unique_ptr<FiniteElement<2>> pressure;
      try
        {
          pressure = make_pressure_element(*velocity);
        }
      catch (const ExceptionBase &)
        {
          expect_refusal("no stable pressure", []() { throw; });
          continue;
        }

      ++n_offered;
      const unsigned int n = velocity->n_dofs_per_cell() > 15 ? 3 : 6;
      for (const MeshFamily family : {MeshFamily::uniform, MeshFamily::random})
        {
          const double coarse = inf_sup(*velocity, *pressure, family, n),
                       fine   = inf_sup(*velocity, *pressure, family, 2 * n);
          expect(fine > 0.06 && fine > 0.8 * coarse,
                 name + " has the constants " + describe(coarse) + " and " +
                   describe(fine));
        }
    }
  expect_near(n_offered, 35, 0, "the number of pairs");
}



void
published_constants()
{
  const auto constant = [](const char             *name,
                           const FiniteElement<2> &pressure,
                           const unsigned int      n) {
    return inf_sup(*make_element<2>(name), pressure, MeshFamily::uniform, n);
  };
  expect_near(constant("FE_PiecewiseP2", FE_DGPUnmapped<2>(1), 4),
              0.503,
              1e-3,
              "P2");
  expect_near(constant("FE_PiecewiseP2", FE_DGPUnmapped<2>(1), 8),
              0.482,
              1e-3,
              "P2");
  expect_near(constant("FE_ParkSheen", FE_DGQ<2>(0), 4), 0, 1e-6, "Park-Sheen");
}



void
pressure_element()
{
  for (const unsigned int k : {0, 1, 3})
    for (const auto &checks : {check_element(FE_DGPUnmapped<2>(k), {4}),
                               check_element(FE_DGPUnmapped<3>(k), {2})})
      for (const ElementCheck &check : checks)
        expect(check.passed() || check.property == "jumps" ||
                 check.property == "patch test",
               check.property + " " + describe(check.error));
}



struct Field : Function<2>
{
  Field()
    : Function<2>(2)
  {}

  double
  value(const Point<2> &p, const unsigned int c) const override
  {
    return c == 0 ? std::sin(3 * p[0] + p[1]) : std::exp(p[0] * p[1]);
  }

  static double
  divergence(const Point<2> &p)
  {
    return 3 * std::cos(3 * p[0] + p[1]) + p[0] * std::exp(p[0] * p[1]);
  }
};



void
divergence_is_kept()
{
  Triangulation<2> tria;
  tests::create_distorted(tria, 4);
  DoFHandler<2> dof_handler(tria);
  for (const char *name : {"FE_PiecewiseP2", "FE_LinTobiskaZhou"})
    {
      dof_handler.distribute_dofs(FESystem<2>(*make_element<2>(name), 2));
      tests::MPIVector vector = tests::owned_vector(dof_handler);
      interpolate_keeping_divergence(dof_handler, tests::Linear<2>(2), vector);
      expect_near(tests::distance(dof_handler, vector, tests::Linear<2>(2)),
                  0,
                  1e-12,
                  "a linear field's error");
      interpolate_keeping_divergence(dof_handler, Field(), vector);

      const auto         &fe = dof_handler.get_fe();
      FEValues<2>         values(default_mapping(fe),
                         fe,
                         default_quadrature(fe, 14),
                         update_gradients | update_quadrature_points |
                           update_JxW_values);
      std::vector<double> found(values.n_quadrature_points);
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          values.reinit(cell);
          values[FEValuesExtractors::Vector(0)].get_function_divergences(vector,
                                                                         found);
          Tensor<1, 3> moments;
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const Point<2> &x = values.quadrature_point(q);
              moments += (found[q] - Field::divergence(x)) * values.JxW(q) *
                         Point<3>(1, x[0], x[1]);
            }
          expect_near(moments.norm(), 0, 1e-12, name);
        }
    }

  dof_handler.distribute_dofs(FESystem<2>(*make_element<2>("FE_RotatedQ1"), 2));
  Vector<double> vector(dof_handler.n_dofs());
  expect_refusal("FE_PiecewiseP2", [&]() {
    interpolate_keeping_divergence(dof_handler, Field(), vector);
  });
}



void
fluxes_are_kept()
{
  Triangulation<2> tria;
  tests::create_distorted(tria, 3);
  DoFHandler<2>                    dof_handler(tria);
  const Field                      lid;
  const Functions::ZeroFunction<2> wall(2);
  for (const char *name : {"FE_RotatedQ1",
                           "FE_PiecewiseP2",
                           "FE_HuZhang(2)",
                           "FE_HuZhang(3)",
                           "FE_Q(2)"})
    {
      const FESystem<2> fe(*make_element<2>(name), 2);
      dof_handler.distribute_dofs(fe);
      AffineConstraints<double>  constraints;
      const BoundaryFunctions<2> data = {{0, &wall},
                                         {1, &wall},
                                         {2, &wall},
                                         {3, &lid}};
      interpolate_boundary_values_keeping_flux(dof_handler, data, constraints);
      constraints.close();
      Vector<double> vector(dof_handler.n_dofs());
      constraints.distribute(vector);

      FEFaceValues<2>           values(fe,
                             QGauss<1>(8),
                             update_values | update_quadrature_points |
                               update_JxW_values);
      std::vector<Tensor<1, 2>> found(values.n_quadrature_points);
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const auto &face : cell->face_iterators())
          for (unsigned int c = 0; c < 2 && face->at_boundary(); ++c)
            {
              values.reinit(cell, face);
              values[FEValuesExtractors::Vector(0)].get_function_values(vector,
                                                                        found);
              double error = 0;
              for (const unsigned int q : values.quadrature_point_indices())
                error +=
                  values.JxW(q) *
                  (found[q][c] - data.at(face->boundary_id())
                                   ->value(values.quadrature_point(q), c));
              expect_near(error, 0, 1e-13, name);
            }
    }
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(every_offered_pair_is_stable),
                     NCFE_CASE(published_constants),
                     NCFE_CASE(pressure_element),
                     NCFE_CASE(divergence_is_kept),
                     NCFE_CASE(fluxes_are_kept)});
}
