// The rest of DoFTools, VectorTools, MatrixCreator, FETools and MGTools, with
// each kind of element, on straight and on curved cells. It runs in release
// mode, where deal.II's own assertions are gone.

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/intergrid_map.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/multigrid/mg_tools.h>
#include <deal.II/numerics/derivative_approximation.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/element_names.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

using tests::Linear;

/**
 * A linear function on a distorted square, or on a curved piece of a ring.
 */
template <int dim>
struct Sample
{
  Sample(const FiniteElement<dim> &fe, const bool is_curved)
    : name(fe.get_name() + (is_curved ? ", curved" : ""))
    , mapping(default_mapping(fe, is_curved ? 2 : 1))
    , rule(default_quadrature(fe, 2 * fe.degree + 4))
    , tria(Triangulation<dim>::limit_level_difference_at_vertices)
    , linear(fe.n_components())
  {
    if (is_curved)
      GridGenerator::quarter_hyper_shell(
        tria, {}, 1, 2, dim == 2 ? 6 : 0, true);
    else
      tests::create_distorted(tria, 2);
    tria.refine_global(is_curved && dim == 3 ? 2 : 1);
    dofs.reinit(tria);
    dofs.distribute_dofs(fe);
    u.reinit(dofs.n_dofs());
    other = u;
    ncfe::interpolate(mapping, dofs, linear, u);
    DynamicSparsityPattern dynamic(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, dynamic);
    pattern.copy_from(dynamic);
  }

  double
  norm(const Vector<double> &vector, const VectorTools::NormType type) const
  {
    Vector<double> per_cell;
    VectorTools::integrate_difference(mapping,
                                      dofs,
                                      vector,
                                      Functions::ZeroFunction<dim>(
                                        linear.n_components),
                                      per_cell,
                                      rule,
                                      type);
    return per_cell.l2_norm();
  }

  /**
   * Of #other from the linear function.
   */
  double
  miss()
  {
    other -= u;
    return norm(other, VectorTools::L2_norm);
  }

  /**
   * @p work returns how far its result is off.
   */
  void
  right_or_refused(const std::string &what, const std::function<double()> &work)
  {
    try
      {
        other = 0;
        expect_near(work(), 0, 1e-9, what + " for " + name);
      }
    catch (const std::exception &exception)
      {
        const std::string message = message_of(exception);
        expect(message.find("ncfe::") != std::string::npos,
               what + " for " + name + " names no twin: " + message);
      }
  }

  const std::string     name;
  const Mapping<dim>   &mapping;
  const Quadrature<dim> rule;
  Triangulation<dim>    tria;
  const Linear<dim>     linear;
  DoFHandler<dim>       dofs;
  SparsityPattern       pattern;
  Vector<double>        u, other;
};

template <typename Check>
void
for_each_sample(const Check &check, const bool of_vectors = false)
{
  const auto run = [&](const auto &fe) {
    constexpr int dim = std::decay_t<decltype(*fe)>::dimension;
    for (const bool is_curved : {false, true})
      // On curved cells the brick does not hold the linear functions.
      if (!is_curved || (ncfe::internal::as_nonconforming(*fe)
                           ->get_definition()
                           .serves_curved_cells &&
                         !ncfe::internal::is_brick(*fe)))
        {
          Sample<dim> sample(*(of_vectors ? FESystem<dim>(*fe, dim).clone() :
                                            fe->clone()),
                             is_curved);
          check(sample, std::integral_constant<int, dim>());
        }
  };
  for (const char *name : {"FE_RotatedQ1",
                           "FE_LinTobiskaZhou",
                           "FE_ParkSheen",
                           "FE_Wilson",
                           "FE_QuadMorley",
                           "FE_PiecewiseP2",
                           "FE_HuZhang(2)",
                           "FE_HuZhang(3)",
                           "FE_HuZhangMoment(3)"})
    run(make_element<2>(name));
  for (const char *name : {"FE_RotatedQ1", "FE_Brick14"})
    run(make_element<3>(name));
}



void
integrals_are_right()
{
  for_each_sample([](auto &s, const auto dim) {
    SparseMatrix<double> matrix(s.pattern);
    const double square = std::pow(s.norm(s.u, VectorTools::L2_norm), 2);
    MatrixCreator::create_mass_matrix(s.mapping, s.dofs, s.rule, matrix);
    expect_near(matrix.matrix_norm_square(s.u) / square,
                1,
                1e-10,
                "mass of " + s.name);
    matrix = 0;
    MatrixCreator::create_laplace_matrix(s.mapping, s.dofs, s.rule, matrix);
    expect_near(std::sqrt(matrix.matrix_norm_square(s.u)),
                s.norm(s.u, VectorTools::H1_seminorm),
                1e-10,
                "energy of " + s.name);
    VectorTools::create_right_hand_side(
      s.mapping, s.dofs, s.rule, s.linear, s.other);
    expect_near(s.other * s.u / square, 1, 1e-10, "load of " + s.name);

    // A constant mode is the function 1.
    const auto modes = ncfe::internal::constant_modes_of(s.dofs);
    std::copy(modes[0].begin(), modes[0].end(), s.other.begin());
    expect_near(
      VectorTools::compute_mean_value(s.mapping, s.dofs, s.rule, s.other, 0),
      1,
      1e-10,
      "constant mode of " + s.name);

    DoFHandler<dim> stock(s.tria);
    stock.distribute_dofs(FE_Q<dim>(2));
    Vector<double> nodal(stock.n_dofs()), loads(nodal);
    VectorTools::interpolate(s.mapping, stock, s.linear, nodal);
    const QGauss<dim - 1> on_face(6);
    VectorTools::create_boundary_right_hand_side(
      s.mapping, stock, on_face, s.linear, loads);
    VectorTools::create_boundary_right_hand_side(
      s.mapping, s.dofs, on_face, s.linear, s.other);
    expect_near(s.other * s.u,
                loads * nodal,
                1e-9,
                "boundary load of " + s.name);
  });
}



void
derivatives_are_right()
{
  for_each_sample([](auto &s, const auto dim) {
    Vector<float> found(s.tria.n_active_cells());
    DerivativeApproximation::approximate_gradient(s.mapping,
                                                  s.dofs,
                                                  s.u,
                                                  found);
    DoFHandler<dim> stock(s.tria);
    stock.distribute_dofs(FE_DGQ<dim>(2));
    Vector<double> nodal(stock.n_dofs());
    VectorTools::interpolate(s.mapping, stock, s.linear, nodal);
    Vector<float> expected(found.size());
    DerivativeApproximation::approximate_gradient(s.mapping,
                                                  stock,
                                                  nodal,
                                                  expected);
    found -= expected;
    expect_near(found.linfty_norm(), 0, 1e-5, "the gradient of " + s.name);

    DerivativeApproximation::approximate_second_derivative(s.mapping,
                                                           s.dofs,
                                                           s.u,
                                                           found);
    expect_near(found.linfty_norm(),
                0,
                1e-8,
                "the second derivative of " + s.name);

    const Point<dim> point = s.tria.last_active()->center();
    Vector<double>   difference(1);
    VectorTools::point_difference(
      s.mapping, s.dofs, s.u, s.linear, difference, point);
    expect_near(difference[0], 0, 1e-10, "point_difference of " + s.name);
  });
}



void
index_sets_are_right()
{
  for_each_sample([](auto &s, const auto dim) {
    // The functions of all other DoFs vanish on the boundary.
    IndexSet                             near_boundary(s.dofs.n_dofs());
    std::vector<types::global_dof_index> dofs(
      s.dofs.get_fe().n_dofs_per_cell());
    for (const auto &cell : s.dofs.active_cell_iterators())
      if (cell->at_boundary())
        {
          cell->get_dof_indices(dofs);
          for (const auto dof : dofs)
            near_boundary.add_index(dof);
        }
    std::vector<bool> selected;
    DoFTools::extract_dofs_with_support_on_boundary(s.dofs,
                                                    ComponentMask(),
                                                    selected);
    expect(std::size_t(std::count(selected.begin(), selected.end(), true)) ==
             near_boundary.n_elements(),
           "support on the boundary of " + s.name);

    // The finest level is the active mesh.
    const unsigned int level = s.tria.n_levels() - 1;
    s.dofs.distribute_mg_dofs();
    DynamicSparsityPattern on_level(s.dofs.n_dofs(level));
    MGTools::make_sparsity_pattern(s.dofs, on_level, level);
    std::vector<IndexSet> on_boundary(level + 1);
    const auto            ids = s.tria.get_boundary_ids();
    MGTools::make_boundary_list<dim, dim>(
      s.dofs,
      std::set<types::boundary_id>(ids.begin(), ids.end()),
      on_boundary);
    expect(on_level.n_nonzero_elements() == s.pattern.n_nonzero_elements() &&
             on_boundary[level].n_elements() ==
               DoFTools::extract_boundary_dofs(s.dofs).n_elements(),
           "MGTools for " + s.name);
  });
}



void
interpolation_is_right_or_refused()
{
  for_each_sample([](auto &s, const auto dim) {
    s.right_or_refused("interpolate", [&]() {
      VectorTools::interpolate(s.mapping, s.dofs, s.linear, s.other);
      return s.miss();
    });
    s.right_or_refused("interpolate_based_on_material_id", [&]() {
      VectorTools::interpolate_based_on_material_id<dim, dim, Vector<double>>(
        s.mapping,
        s.dofs,
        {{s.tria.begin_active()->material_id(), &s.linear}},
        s.other);
      return s.miss();
    });
    s.right_or_refused("interpolate_boundary_values", [&]() {
      std::map<types::global_dof_index, double> values;
      VectorTools::interpolate_boundary_values(
        s.mapping, s.dofs, 0, s.linear, values);
      s.other = s.u;
      for (const auto &[dof, value] : values)
        s.other[dof] = value;
      return s.miss();
    });
    s.right_or_refused("interpolate_to_different_mesh", [&]() {
      Triangulation<dim> finer;
      finer.copy_triangulation(s.tria);
      finer.refine_global();
      DoFHandler<dim> target(finer);
      target.distribute_dofs(s.dofs.get_fe());
      Vector<double> found(target.n_dofs());
      VectorTools::interpolate_to_different_mesh(s.dofs, s.u, target, found);
      return 1;
    });

    const FE_Q<dim>           lagrange(1);
    const FiniteElement<dim> &fe = s.dofs.get_fe();
    FullMatrix<double> matrix(lagrange.n_dofs_per_cell(), fe.n_dofs_per_cell());
    const auto refused = [&](const std::string &what, const auto &work) {
      s.right_or_refused(what, [&]() { return work(), 1; });
    };
    refused("get_interpolation_matrix",
            [&]() { FETools::get_interpolation_matrix(fe, lagrange, matrix); });
    refused("back_interpolate", [&]() {
      FETools::back_interpolate(s.dofs, s.u, lagrange, s.other);
    });
    refused("interpolation_difference", [&]() {
      FETools::interpolation_difference(s.dofs, s.u, lagrange, s.other);
    });
    refused("compute_node_matrix", [&]() { FETools::compute_node_matrix(fe); });
    refused("compute_interpolation_to_quadrature_points_matrix", [&]() {
      FETools::compute_interpolation_to_quadrature_points_matrix(fe,
                                                                 QGauss<dim>(2),
                                                                 matrix);
    });
  });
}



void
vector_constraints_are_right_or_refused()
{
  for_each_sample(
    [](auto &s, const auto dim) {
      const std::map<types::boundary_id, const Function<dim> *> data = {
        {0, &s.linear}};
      const auto violation = [&](AffineConstraints<double> &constraints) {
        constraints.close();
        s.other = s.u;
        constraints.distribute(s.other);
        return s.miss();
      };
      s.right_or_refused("compute_nonzero_normal_flux_constraints", [&]() {
        AffineConstraints<double> constraints;
        VectorTools::compute_nonzero_normal_flux_constraints(
          s.dofs, 0, {0}, data, constraints, s.mapping);
        return violation(constraints);
      });

      // With FE_Q too, the rest is exact only for straight sides along the
      // axes.
      if (s.tria.get_manifold_ids() != std::vector{numbers::flat_manifold_id})
        return;
      s.right_or_refused("compute_nonzero_tangential_flux_constraints", [&]() {
        AffineConstraints<double> constraints;
        VectorTools::compute_nonzero_tangential_flux_constraints(
          s.dofs, 0, {0}, data, constraints, s.mapping);
        return violation(constraints);
      });
      s.right_or_refused("get_position_vector", [&]() {
        VectorTools::get_position_vector(s.dofs, s.other);
        const VectorFunctionFromScalarFunctionObject<dim> first(
          [](const auto &p) { return p[0]; }, 0, dim);
        Vector<double> expected = s.other;
        ncfe::interpolate(s.dofs,
                          first,
                          expected,
                          s.dofs.get_fe().component_mask(
                            FEValuesExtractors::Scalar(0)));
        return (expected -= s.other).linfty_norm();
      });
    },
    true);
}



// If one of these cases fails, deal.II has changed, and the manual's warning
// can go.
void
wrong_without_a_hook()
{
  Sample<2>  s(*make_element<2>("FE_HuZhangMoment(2)"), false);
  const auto is_wrong = [](const double miss, const char *what) {
    expect(std::abs(miss) > 1e-4, what);
  };

  Vector<double> ones(s.tria.n_active_cells());
  ones = 1;
  DoFTools::distribute_cell_to_dof_vector(s.dofs, ones, s.other);
  is_wrong(s.norm(s.other, VectorTools::H1_seminorm),
           "distribute_cell_to_dof_vector");

  // It should change the function by a constant.
  s.other = s.u;
  VectorTools::subtract_mean_value(s.other);
  is_wrong(s.norm(s.other -= s.u, VectorTools::H1_seminorm),
           "subtract_mean_value");

  const Sample<2> rotated(*make_element<2>("FE_RotatedQ1"), false);
  DoFHandler<2>   discontinuous(rotated.tria);
  discontinuous.distribute_dofs(FE_DGQ<2>(2));
  Vector<double> found(discontinuous.n_dofs()), expected(found);
  FETools::project_dg(rotated.dofs, rotated.u, discontinuous, found);
  VectorTools::interpolate(discontinuous, s.linear, expected);
  is_wrong((found -= expected).linfty_norm(), "project_dg");

  // Matrices of the reference cell, on a cell that is no parallelogram.
  const auto     cell = rotated.dofs.begin_active();
  Vector<double> local(4), projected(9), wanted(9);
  cell->get_dof_values(rotated.u, local);
  discontinuous.begin_active()->get_dof_values(expected, wanted);
  FullMatrix<double> projection(9, 4);
  FETools::get_projection_matrix(cell->get_fe(),
                                 discontinuous.get_fe(),
                                 projection);
  projection.vmult(projected, local);
  is_wrong((projected -= wanted).linfty_norm(), "get_projection_matrix");

  std::vector<types::global_dof_index> numbers;
  DoFTools::map_dof_to_boundary_indices(s.dofs, {0}, numbers);
  const auto      n = s.dofs.n_boundary_dofs(std::set<types::boundary_id>{0});
  SparsityPattern full(n, n, n);
  for (unsigned int k = 0; k < n * n; ++k)
    full.add(k / n, k % n);
  full.compress();
  SparseMatrix<double> mass(full);
  Vector<double>       loads(n), trace(n);
  MatrixCreator::create_boundary_mass_matrix<2, 2, double>(
    s.dofs, QGauss<1>(4), mass, {{0, &s.linear}}, loads, numbers);
  for (unsigned int i = 0; i < numbers.size(); ++i)
    if (numbers[i] < n)
      trace[numbers[i]] = s.u[i];
  is_wrong(mass.matrix_norm_square(trace) - loads * trace,
           "create_boundary_mass_matrix");

  s.tria.begin_active()->set_refine_flag();
  s.tria.execute_coarsening_and_refinement();
  s.dofs.distribute_dofs(*make_element<2>("FE_HuZhangMoment(2)"));
  expect(DoFTools::extract_hanging_node_dofs(s.dofs) !=
           ncfe::extract_hanging_node_dofs(s.dofs),
         "extract_hanging_node_dofs");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(integrals_are_right),
                     NCFE_CASE(derivatives_are_right),
                     NCFE_CASE(index_sets_are_right),
                     NCFE_CASE(interpolation_is_right_or_refused),
                     NCFE_CASE(vector_constraints_are_right_or_refused),
                     NCFE_CASE(wrong_without_a_hook)});
}
