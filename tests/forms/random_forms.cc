// Seeded random forms, elements and meshes. The reference applies each operator
// entry by entry, as the documentation of WeakForm defines it.

#include <deal.II/base/multithread_info.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/base/threads.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_rotated_q1.h>

#include <random>

#include "../linear_system.h"
#include "reference_loop.h"

using namespace Operators;
using tests::ReferenceLoop;
using Index   = unsigned int;
using Entries = std::array<double, 9>;

enum class Kind
{
  value,
  gradient,
  symmetric_gradient,
  divergence
};

enum class Where
{
  cells,
  boundary,
  faces
};

struct DrawnOperator
{
  Kind  kind;
  Index first_component;
  bool  is_vector, is_jump;

  int
  rank() const
  {
    return kind == Kind::divergence ? 0 : is_vector + (kind != Kind::value);
  }
};



template <int dim>
std::pair<double, Tensor<1, dim>>
shape(const FEValuesBase<dim> &v, bool, Index i, Index q, Index c)
{
  return {v.shape_value_component(i, q, c), v.shape_grad_component(i, q, c)};
}

template <int dim>
std::pair<double, Tensor<1, dim>>
shape(const FEInterfaceValues<dim> &v, bool is_jump, Index i, Index q, Index c)
{
  if (is_jump)
    return {v.jump_in_shape_values(i, q, c),
            v.jump_in_shape_gradients(i, q, c)};
  return {v.average_of_shape_values(i, q, c),
          v.average_of_shape_gradients(i, q, c)};
}

template <int dim, typename Values>
Entries
entries_of(const DrawnOperator &op, const Values &v, Index i, Index q)
{
  Entries entries{};
  for (Index c = 0; c < (op.is_vector ? dim : 1); ++c)
    {
      const auto [height, slope] =
        shape<dim>(v, op.is_jump, i, q, op.first_component + c);
      if (op.kind == Kind::value)
        entries[c] = height;
      else if (op.kind == Kind::divergence)
        entries[0] += slope[c];
      else
        for (Index d = 0; d < dim; ++d)
          {
            entries[c * dim + d] += slope[d] / 2;
            entries[op.kind == Kind::gradient ? c * dim + d : d * dim + c] +=
              slope[d] / 2;
          }
    }
  return entries;
}



template <int dim>
class RandomForm
{
public:
  RandomForm(ReferenceLoop<dim> &loop, std::mt19937 &random)
    : loop(loop)
    , random(random)
  {}

  void
  add_term()
  {
    where = Where(random() % 3);
    test  = draw_operator();
    trial = draw_operator();
    with_operator(test, [&](const auto &v) {
      with_operator(trial, [&](const auto &u) { this->add_between(v, u); });
    });
  }

private:
  DrawnOperator
  draw_operator()
  {
    const bool is_vector = random() % 2;
    return {Kind(random() % (is_vector ? 4 : 2)),
            Index(random() % (is_vector ? 2 : dim + 1)),
            is_vector,
            random() % 2 == 0};
  }

  template <typename Work>
  void
  with_operator(const DrawnOperator &op, const Work &work) const
  {
    const FEValuesExtractors::Scalar scalar(op.first_component);
    const FEValuesExtractors::Vector vector(op.first_component);
    const auto                       on_side = [&](const auto &inside) {
      work(where != Where::faces ? inside :
           op.is_jump            ? jump(inside) :
                                   average(inside));
    };
    if (op.rank() == 0)
      on_side(op.is_vector ? divergence(vector) : value(scalar));
    else if (op.rank() == 1)
      on_side(op.is_vector ? value(vector) : gradient(scalar));
    else
      on_side(op.kind == Kind::gradient ?
                gradient(vector) :
                Operator<2>(symmetric_gradient(vector)));
  }

  template <int r, int s>
  void
  add_between(const Operator<r> &v, const Operator<s> &u)
  {
    const Index choice = random() % 3;
    if constexpr (r == s && r > 0)
      if (choice == 0)
        return add_with_rank<0>(v, u);
    if constexpr (r > 0 && s > 0 && r + s > 2)
      if (choice == 1 && test.is_vector && trial.is_vector)
        return add_with_rank<r + s - 2>(v, u);
    add_with_rank<r + s>(v, u);
  }

  template <int rank>
  auto
  draw_tensor(std::vector<double> &entries)
  {
    if constexpr (rank == 0)
      return entries.emplace_back(double(random() % 9) - 3);
    else
      {
        Tensor<rank, dim> tensor;
        for (Index d = 0; d < dim; ++d)
          tensor[d] = draw_tensor<rank - 1>(entries);
        return tensor;
      }
  }

  template <int k, int r, int s>
  void
  add_with_rank(const Operator<r> &v, const Operator<s> &u)
  {
    std::vector<double> entries;
    const auto          tensor = draw_tensor<k>(entries);
    const bool is_odd  = where == Where::faces && test.is_jump != trial.is_jump;
    const bool varies  = is_odd || random() % 2;
    const bool has_ids = where != Where::faces && random() % 2;
    const bool has_transpose = random() % 3 == 0;
    const double factor      = 0.5 + random() % 3;

    // It is periodic, and with one jump changes its sign with the sides.
    const auto scale = [=](const Point<dim> &x, const Tensor<1, dim> &normal) {
      return varies ? (2 + std::sin(5 * x[1])) * (is_odd ? normal[0] : 1) : 1;
    };
    WeakForm<dim> &form = loop.form;
    const auto     region =
      where == Where::faces ? form.interior_faces() :
          where == Where::cells ? (has_ids ? form.cells({4}) : form.cells()) :
                                  (has_ids ? form.boundary({3}) : form.boundary());
    const auto add = [&](const auto &coefficient) {
      (has_transpose ? region.add_with_transpose(v, coefficient, u) :
                       region.add(v, coefficient, u))
        .set_factor(factor);
    };
    if (varies)
      add([=](const Site<dim> &at) {
        return tensor * scale(at.point, at.normal);
      });
    else
      add(tensor);

    add_to_reference(
      entries, (r + s - k) / 2, has_ids, has_transpose, factor, scale);
  }

  /**
   * The operators share their first @p n_shared indices.
   */
  void
  add_to_reference(const std::vector<double> &coefficient,
                   const int                  n_shared,
                   const bool                 has_ids,
                   const bool                 has_transpose,
                   const double               factor,
                   const std::function<double(const Point<dim> &,
                                              const Tensor<1, dim> &)> &scale)
  {
    const Index n = Utilities::pow(dim, test.rank() - n_shared),
                m = Utilities::pow(dim, trial.rank() - n_shared);
    std::vector<Entries> tests, trials;
    const auto           product = [&](const Index i, const Index j) {
      double sum = 0;
      for (int c = 0; c < Utilities::pow(dim, n_shared); ++c)
        for (Index k = 0; k < n * m; ++k)
          sum +=
            tests[i][c * n + k / m] * coefficient[k] * trials[j][c * m + k % m];
      return sum;
    };
    const auto integrand = [&](const auto           &v,
                               const Index           n_dofs,
                               const Tensor<1, dim> &normal,
                               const Index           i,
                               const Index           j,
                               const Index           q) {
      tests.resize(n_dofs);
      trials.resize(n_dofs);
      for (Index k = 0; i + j == 0 && k < n_dofs; ++k)
        {
          tests[k]  = entries_of<dim>(test, v, k, q);
          trials[k] = entries_of<dim>(trial, v, k, q);
        }
      return factor * scale(v.get_quadrature_points()[q], normal) *
             (product(i, j) + (has_transpose ? product(j, i) : 0));
    };

    if (where == Where::cells)
      loop.cells([&](const FEValues<dim> &v, Index i, Index j, Index q) {
        return (!has_ids || v.get_cell()->material_id() == 4) *
               integrand(v, v.dofs_per_cell, {}, i, j, q);
      });
    else if (where == Where::boundary)
      loop.boundary([&](const FEFaceValues<dim> &v, Index i, Index j, Index q) {
        return (!has_ids ||
                v.get_cell()->face(v.get_face_number())->boundary_id() == 3) *
               integrand(v, v.dofs_per_cell, {}, i, j, q);
      });
    else
      loop.interior_faces(
        [&](const FEInterfaceValues<dim> &v, Index i, Index j, Index q) {
          return integrand(v,
                           v.n_current_interface_dofs(),
                           v.get_normal_vectors()[q],
                           i,
                           j,
                           q);
        });
  }

  ReferenceLoop<dim> &loop;
  std::mt19937       &random;

  Where         where = Where::cells;
  DrawnOperator test{}, trial{};
};



template <int dim>
void
expect_random_form(const Index seed)
{
  std::mt19937 random(seed);
  const auto   draw_element = [&]() {
    const std::vector<std::string> names = {"FE_RotatedQ1",
                                            "FE_LinTobiskaZhou",
                                            "FE_RotatedQ1Parametric",
                                            "FE_Q(1)",
                                            "FE_DGQ(0)",
                                            "FE_DGQ(1)",
                                            "FE_DGPUnmapped(1)"};
    return make_element<dim>(names[random() % names.size()]);
  };
  const auto              first = draw_element(), second = draw_element();
  tests::Distributed<dim> tria(MPI_COMM_WORLD);
  tests::create_box(tria, seed, random() % 2);
  ReferenceLoop<dim> loop(tria, FESystem<dim>(*first, dim, *second, 1));

  loop.form.cells().add(value(FEValuesExtractors::Scalar(0)),
                        1.,
                        value(FEValuesExtractors::Scalar(0)));
  loop.cells([](const FEValues<dim> &v, Index i, Index j, Index q) {
    return v.shape_value_component(i, q, 0) * v.shape_value_component(j, q, 0);
  });
  RandomForm<dim> form(loop, random);
  for (Index n = 1 + random() % 5; n > 0; --n)
    form.add_term();
  loop.expect_agreement("the seed " + std::to_string(seed));
}

void
random_forms_agree()
{
  for (Index seed = 0; seed < 40; ++seed)
    expect_random_form<2>(seed);
  for (Index seed = 40; seed < 50; ++seed)
    expect_random_form<3>(seed);
}



void
threads_change_nothing()
{
  tests::Distributed<2> tria(MPI_COMM_WORLD);
  tests::create_box(tria, 1, true);
  tria.refine_global(4);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FESystem<2>(FE_RotatedQ1<2>(), 2));
  AffineConstraints<double> constraints;
  reinit_constraints(constraints, dof_handler);
  ncfe::make_hanging_node_constraints(dof_handler, constraints);
  ncfe::make_periodicity_constraints(dof_handler, 0, 1, 0, constraints);
  ncfe::interpolate_boundary_values(dof_handler,
                                    2,
                                    tests::Linear<2>(2),
                                    constraints);
  constraints.close();

  const FEValuesExtractors::Vector u(0);
  WeakForm<2>                      form;
  form.cells().add(symmetric_gradient(u), tests::wavy<2>, gradient(u));
  form.interior_faces().add(
    jump(value(u)), [](const Site<2> &at) { return 1 / at.h; }, jump(value(u)));
  Assembler<2> assembler(form, dof_handler, constraints);

  std::array<TrilinosWrappers::SparseMatrix, 2> matrices;
  std::vector<tests::MPIVector> vectors(2, tests::owned_vector(dof_handler));
  for (const Index k : {1, 0})
    {
      MultithreadInfo::set_thread_limit(1 + k);
      expect(ncfe::internal::ThreadPlan(tria.n_locally_owned_active_cells())
                 .n_parts() == 1 + k,
             "the cells are split among the threads");
      assembler.reinit_matrix(matrices[k]);
      assembler.assemble(matrices[k], vectors[k]);
    }
  matrices[1].add(-1, matrices[0]);
  vectors[1] -= vectors[0];
  expect_near(matrices[1].linfty_norm() / matrices[0].linfty_norm(),
              0,
              1e-14,
              "the matrix");
  expect_near(vectors[1].linfty_norm() / vectors[0].linfty_norm(),
              0,
              1e-14,
              "the vector");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(random_forms_agree),
                     NCFE_CASE(threads_change_nothing)});
}
