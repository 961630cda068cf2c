// EllipticAssembler gives what the textbook loop gives, at every instruction
// set.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/cell_values.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/grid/distorted_grid.h>

#include "../custom_elements.h"
#include "../tests.h"

double
wavy(const Point<2> &p)
{
  return 2 + std::sin(3 * p[0] + 5 * p[1]);
}

Tensor<2, 2>
varying_tensor(const Point<2> &p)
{
  return Tensor<2, 2>({{3 + p[0], p[1]}, {p[1], wavy(p)}});
}

/**
 * One set of data, both for the assembler and for the loop.
 */
struct Form
{
  Coefficient<2> diffusion, reaction, load;
  std::function<std::tuple<Tensor<2, 2>, double, double>(const Point<2> &)> at;
};

std::vector<Form>
forms()
{
  const Tensor<2, 2> one   = unit_symmetric_tensor<2>(),
                     fixed = varying_tensor({1., 0.5});
  using Values             = std::tuple<Tensor<2, 2>, double, double>;
  return {
    {1., 0., 0., [=](const auto &) { return Values(one, 0, 0); }},
    {2.5, 3., -1., [=](const auto &) { return Values(2.5 * one, 3, -1); }},
    {fixed,
     &wavy,
     0.,
     [=](const auto &p) { return Values(fixed, wavy(p), 0); }},
    {0., 1., &wavy, [=](const auto &p) { return Values({}, 1, wavy(p)); }},
    {&wavy,
     0.,
     &wavy,
     [=](const auto &p) { return Values(wavy(p) * one, 0, wavy(p)); }},
    {&varying_tensor, &wavy, &wavy, [](const auto &p) {
       return Values(varying_tensor(p), wavy(p), wavy(p));
     }}};
}



/**
 * Has boundary values, and in serial also a constraint between inner DoFs.
 */
template <typename MatrixType, typename VectorType>
struct System
{
  static constexpr bool is_serial = std::is_same_v<VectorType, Vector<double>>;

  System(const Triangulation<2> &tria, const FiniteElement<2> &fe)
    : dof_handler(tria)
  {
    dof_handler.distribute_dofs(fe);
    set_up();
  }

  void
  set_up()
  {
    const IndexSet relevant =
      DoFTools::extract_locally_relevant_dofs(dof_handler);
    ncfe::internal::reinit_constraints(constraints, dof_handler);
    ncfe::interpolate_boundary_values(dof_handler,
                                      0,
                                      ScalarFunctionFromFunctionObject<2>(wavy),
                                      constraints);
    if (const auto last = dof_handler.n_dofs() - 1;
        is_serial && last > 20 && !constraints.is_constrained(last))
      {
        constraints.add_line(last);
        constraints.add_entries(last, {{last - 7, 0.25}, {last - 13, 0.75}});
        constraints.set_inhomogeneity(last, 2);
      }
    constraints.close();

    DynamicSparsityPattern dynamic(relevant);
    DoFTools::make_sparsity_pattern(dof_handler, dynamic, constraints, false);
    if constexpr (is_serial)
      {
        matrix.clear();
        pattern.copy_from(dynamic);
        matrix.reinit(pattern);
        rhs.reinit(dof_handler.n_dofs());
      }
    else
      {
        const IndexSet &owned = dof_handler.locally_owned_dofs();
        SparsityTools::distribute_sparsity_pattern(dynamic,
                                                   owned,
                                                   MPI_COMM_WORLD,
                                                   relevant);
        matrix.reinit(owned, owned, dynamic, MPI_COMM_WORLD);
        rhs.reinit(owned, MPI_COMM_WORLD);
      }
  }

  FEValues<2>
  values_for(const Quadrature<2> &rule) const
  {
    return {default_mapping(dof_handler.get_fe()),
            dof_handler.get_fe(),
            rule,
            update_values | update_gradients | update_quadrature_points |
              update_JxW_values};
  }

  CellValues<2>
  values_for(const CellQuadrature &rule) const
  {
    return {dof_handler.get_fe(), rule};
  }

  template <typename Values>
  void
  assemble_by_loop(const Form &form, Values &&values)
  {
    std::vector<types::global_dof_index> dofs(values.dofs_per_cell);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          FullMatrix<double> A(dofs.size());
          Vector<double>     b(dofs.size());
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const auto [kappa, alpha, f] =
                form.at(values.quadrature_point(q));
              for (const unsigned int i : values.dof_indices())
                {
                  b(i) += f * values.shape_value(i, q) * values.JxW(q);
                  for (const unsigned int j : values.dof_indices())
                    A(i, j) += (values.shape_grad(i, q) * kappa *
                                  values.shape_grad(j, q) +
                                alpha * values.shape_value(i, q) *
                                  values.shape_value(j, q)) *
                               values.JxW(q);
                }
            }
          cell->get_dof_indices(dofs);
          constraints.distribute_local_to_global(A, b, dofs, matrix, rhs);
        }
    matrix.compress(VectorOperation::add);
    rhs.compress(VectorOperation::add);
  }

  /**
   * The owned entries of matrix and right-hand side, which are then zeroed.
   */
  Vector<double>
  take_entries()
  {
    std::vector<double> entries;
    for (const auto row : dof_handler.locally_owned_dofs())
      {
        entries.push_back(rhs[row]);
        for (auto entry = matrix.begin(row); entry != matrix.end(row); ++entry)
          entries.push_back(entry->value());
      }
    matrix = 0;
    rhs    = 0;
    return Vector<double>(entries.begin(), entries.end());
  }

  template <typename Rule>
  void
  expect_agreement(EllipticAssembler<2> &assembler,
                   const Form           &form,
                   const Rule           &rule)
  {
    assemble_by_loop(form, values_for(rule));
    const Vector<double> expected = take_entries();
    assembler.set_diffusion(form.diffusion);
    assembler.set_reaction(form.reaction);
    assembler.set_load(form.load);

    const double tolerance =
      std::is_same_v<MatrixType, SparseMatrix<float>> ? 1e-6 : 1e-12;
    for (const InstructionSet set : available_instruction_sets())
      for (const bool together : {true, false})
        {
          assembler.set_instruction_set(set);
          if (together)
            assembler.assemble(matrix, rhs);
          else
            {
              assembler.assemble_matrix(matrix);
              assembler.assemble_rhs(rhs);
            }
          Vector<double> difference = take_entries();
          if (difference.size() == 0)
            continue;
          difference -= expected;
          expect_near(difference.linfty_norm(),
                      0,
                      tolerance * expected.linfty_norm(),
                      dof_handler.get_fe().get_name() + " with " +
                        to_string(set) + ": the difference");
        }
  }

  template <typename Rule>
  void
  expect_agreement(const std::vector<Form> &all, const Rule &rule)
  {
    EllipticAssembler<2> assembler(dof_handler, constraints, rule);
    // A mass matrix alone is refused unless the rule gives it full rank.
    for (const Form &form : all)
      if (!form.diffusion.is_zero() ||
          rule.size() >= dof_handler.get_fe().n_dofs_per_cell())
        expect_agreement(assembler, form, rule);
  }

  DoFHandler<2>             dof_handler;
  AffineConstraints<double> constraints;
  SparsityPattern           pattern;
  MatrixType                matrix;
  VectorType                rhs;
};

using Serial = System<SparseMatrix<double>, Vector<double>>;
using Trilinos =
  System<TrilinosWrappers::SparseMatrix, TrilinosWrappers::MPI::Vector>;



void
all_elements_and_forms()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 0, {{7, 3}}}.create(tria);
  for (const ElementDescription &element : list_elements())
    for (const unsigned int degree : {2, 4, 8})
      if (const auto fe = make_element<2>(element.name);
          element.name != "FE_QuadMorley" &&
          (degree >= 4 || fe->n_dofs_per_cell() < 12))
        Serial(tria, *fe).expect_agreement(forms(),
                                           default_quadrature(*fe, degree));
  for (const char *name :
       {"FE_HuZhang(2)", "FE_HuZhang(5)", "FE_HuZhangMoment(4)"})
    Serial(tria, *make_element<2>(name))
      .expect_agreement(forms(), QGauss<2>(6));
  Serial(tria, FE_Q<2>(2)).expect_agreement(forms(), QGauss<2>(3));
  Serial(tria, tests::five_dof()).expect_agreement(forms(), QGauss<2>(3));
  Serial(tria, FE_RotatedQ1<2>()).expect_agreement(forms(), QTrapezoid<2>());
}



void
rules_that_depend_on_the_cell()
{
  // With these parameters, some cells fall back.
  parallel::distributed::Triangulation<2> tria(MPI_COMM_WORLD);
  DistortedGrid{MeshFamily::random, 0, {{9, 5}}}.create(tria);
  for (const char *name :
       {"FE_RotatedQ1", "FE_DSSY_1p5", "FE_ChoSheenAsLabelled"})
    for (const unsigned int n_points : {2, 3})
      Trilinos(tria, *make_element<2>(name))
        .expect_agreement(forms(), QChoSheen(n_points));
  for (const char *name :
       {"FE_MengCuiLuo", "FE_LinTobiskaZhou", "FE_Wilson", "FE_ParkSheen"})
    Trilinos(tria, *make_element<2>(name))
      .expect_agreement(forms(), QMengCuiLuo());

  Trilinos             system(tria, FE_RotatedQ1<2>());
  EllipticAssembler<2> centroid(system.dof_handler,
                                system.constraints,
                                QChoSheen(1));
  expect_refusal("stiffness matrix of FE_RotatedQ1<2>(1) is singular",
                 [&]() { centroid.assemble_matrix(system.matrix); });
  expect_refusal("diffusion set to zero",
                 [&]() { centroid.assemble_rhs(system.rhs); });
}



void
any_number_of_cells()
{
  for (const unsigned int n_cells : {1, 2, 3, 7, 8, 9, 17, 63, 64, 65, 300})
    {
      const DistortedGrid grid{MeshFamily::smooth, 0, {{n_cells, 1}}};
      Triangulation<2>    tria;
      grid.create(tria);
      Serial(tria, FE_RotatedQ1<2>())
        .expect_agreement({forms().front(), forms().back()}, QGauss<2>(2));
    }
}



void
trilinos_matrices()
{
  // With one cell, some ranks own nothing.
  for (const unsigned int refinements : {0, 3})
    {
      parallel::distributed::Triangulation<2> tria(MPI_COMM_WORLD);
      DistortedGrid{MeshFamily::random, refinements}.create(tria);
      for (const char *name : {"FE_RotatedQ1", "FE_DSSY", "FE_Q(1)"})
        Trilinos(tria, *make_element<2>(name))
          .expect_agreement(forms(), QGauss<2>(3));
    }
}



void
changes_between_assemblies()
{
  DistortedGrid    grid{MeshFamily::random, 2};
  Triangulation<2> tria;
  grid.create(tria);
  Serial               system(tria, FE_RotatedQ1<2>());
  const QGauss<2>      rule(2);
  EllipticAssembler<2> assembler(system.dof_handler, system.constraints, rule);
  const auto           compare = [&]() {
    system.set_up();
    system.expect_agreement(assembler, forms().back(), rule);
  };

  compare();
  tria.begin_active()->vertex(3)[0] += 0.01;
  compare();
  DoFRenumbering::Cuthill_McKee(system.dof_handler, true);
  compare();
  tria.refine_global();
  system.dof_handler.distribute_dofs(FE_RotatedQ1<2>());
  compare();
  system.dof_handler.distribute_dofs(*make_element<2>("FE_DSSY"));
  compare();
}



void
refusals_reach_all_ranks()
{
  parallel::distributed::Triangulation<2> tria(MPI_COMM_WORLD);
  DistortedGrid{MeshFamily::uniform, 3}.create(tria);
  const auto refuse =
    [&](const std::string                                 &phrase,
        const std::function<void(EllipticAssembler<2> &)> &spoil) {
      Trilinos             system(tria, FE_RotatedQ1<2>());
      EllipticAssembler<2> assembler(system.dof_handler, system.constraints);
      expect_refusal(phrase, [&]() {
        spoil(assembler);
        assembler.assemble(system.matrix, system.rhs);
      });
    };

  refuse("load is inf", [](auto &assembler) {
    assembler.set_load(
      [](const Point<2> &p) { return p[0] + p[1] > 1.9 ? HUGE_VAL : 0.; });
  });
  refuse("not symmetric", [](auto &assembler) {
    assembler.set_diffusion(Tensor<2, 2>({{1, 0.5}, {0, 1}}));
  });
  refuse("Only the diffusion",
         [](auto &assembler) { assembler.set_reaction(&varying_tensor); });
  refuse("not convex", [&](auto &) {
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_locally_owned() && cell->vertex(3) == Point<2>(1, 1))
        cell->vertex(3) = {0.9, 0.9};
  });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(all_elements_and_forms),
                     NCFE_CASE(rules_that_depend_on_the_cell),
                     NCFE_CASE(any_number_of_cells),
                     NCFE_CASE(trilinos_matrices),
                     NCFE_CASE(changes_between_assemblies),
                     NCFE_CASE(refusals_reach_all_ranks)});
}
