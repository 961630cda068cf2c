#ifndef ncfe_tests_forms_reference_loop_h
#define ncfe_tests_forms_reference_loop_h

#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/meshworker/mesh_loop.h>

#include <ncfe/assembly/assembler.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/fe_dgp_unmapped.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

namespace tests
{
  /**
   * A distorted box with two materials and hanging nodes. If it is periodic,
   * it is so in x, and a hanging face lies there.
   */
  template <int dim>
  void
  create_box(Distributed<dim>  &tria,
             const unsigned int seed        = 0,
             const bool         is_periodic = false)
  {
    Triangulation<dim> coarse;
    GridGenerator::subdivided_hyper_cube(coarse, dim == 2 ? 4 : 2, 0, 1, true);
    for (auto v = coarse.begin_vertex(); v != coarse.end_vertex(); ++v)
      {
        const Point<dim> x = v->vertex();
        for (unsigned int d = 0; d < dim; ++d)
          v->vertex()[d] +=
            0.04 * std::sin(seed + 2 * d + 2 * numbers::PI * x[0] +
                            7 * x[1] * (1 + d * x[dim - 1])) +
            0.1 * x[0] * (1 - x[0]) * std::cos(seed + 5 * x[1] + d);
      }
    for (const auto &cell : coarse.active_cell_iterators())
      cell->set_material_id((cell->index() + seed) % 3 == 1 ? 4 : 1);
    tria.copy_triangulation(coarse);
    if (is_periodic)
      {
        std::vector<GridTools::PeriodicFacePair<
          typename Triangulation<dim>::cell_iterator>>
          pairs;
        GridTools::collect_periodic_faces(tria, 0, 1, 0, pairs);
        tria.add_periodicity(pairs);
      }
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_locally_owned() &&
          (cell->index() == 0 || (dim == 2 && chance_of(cell, seed) < 0.3)))
        cell->set_refine_flag();
    tria.execute_coarsening_and_refinement();
  }



  /**
   * Integrates with deal.II's classes into a dense system, which all ranks sum.
   * An integrand takes the values, the test and perhaps the trial function, and
   * the point.
   */
  template <int dim>
  class ReferenceLoop
  {
  public:
    using DoFs = std::vector<types::global_dof_index>;

    template <typename Values>
    using Bilinear = std::function<
      double(const Values &, unsigned int, unsigned int, unsigned int)>;

    template <typename Values>
    using Linear =
      std::function<double(const Values &, unsigned int, unsigned int)>;

    /**
     * Boundary values go onto the id 2.
     */
    ReferenceLoop(const Triangulation<dim> &tria,
                  const FiniteElement<dim> &fe,
                  const bool                has_boundary_values = true)
      : dof_handler(tria)
      , rule(default_quadrature(fe, 2 * fe.degree))
      , face_rule(fe.degree + 1)
    {
      dof_handler.distribute_dofs(fe);
      reinit_constraints(constraints, dof_handler);
      ncfe::make_hanging_node_constraints(dof_handler, constraints);
      if (!tria.get_periodic_face_map().empty())
        ncfe::make_periodicity_constraints(dof_handler, 0, 1, 0, constraints);
      if (has_boundary_values && fe.n_dofs_per_face() > 0)
        ncfe::interpolate_boundary_values(dof_handler,
                                          2,
                                          tests::Linear<dim>(fe.n_components()),
                                          constraints);
      constraints.close();
      clear();
    }

    void
    clear()
    {
      matrix.reinit(dof_handler.n_dofs(), dof_handler.n_dofs());
      rhs.reinit(dof_handler.n_dofs());
      form = {};
    }

    void
    cells(const Bilinear<FEValues<dim>> &a, const Linear<FEValues<dim>> &l = {})
    {
      FEValues<dim> values(mapping(), dof_handler.get_fe(), rule, flags());
      DoFs          dofs(values.dofs_per_cell);
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            cell->get_dof_indices(dofs);
            add(values, dofs, a, l);
          }
    }

    void
    boundary(const Bilinear<FEFaceValues<dim>> &a,
             const Linear<FEFaceValues<dim>>   &l = {})
    {
      FEFaceValues<dim> values(mapping(),
                               dof_handler.get_fe(),
                               face_rule,
                               flags() | update_normal_vectors);
      DoFs              dofs(values.dofs_per_cell);
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && cell->at_boundary(f) &&
              !cell->has_periodic_neighbor(f))
            {
              values.reinit(cell, f);
              cell->get_dof_indices(dofs);
              add(values, dofs, a, l);
            }
    }

    /**
     * At a hanging face, the first side is the finer one.
     */
    void
    interior_faces(const Bilinear<FEInterfaceValues<dim>> &a,
                   const Linear<FEInterfaceValues<dim>>   &l = {})
    {
      FEInterfaceValues<dim> values(mapping(),
                                    dof_handler.get_fe(),
                                    face_rule,
                                    flags() | update_normal_vectors);
      using Cell = typename DoFHandler<dim>::active_cell_iterator;
      MeshWorker::mesh_loop<Cell, int, int>(
        dof_handler.begin_active(),
        dof_handler.end(),
        {},
        [](const int &) {},
        0,
        0,
        MeshWorker::assemble_own_interior_faces_once |
          MeshWorker::assemble_ghost_faces_both,
        {},
        [&](const Cell        &cell,
            const unsigned int f,
            const unsigned int sf,
            const Cell        &other,
            const unsigned int of,
            const unsigned int osf,
            int &,
            int &) {
          if (sf == numbers::invalid_unsigned_int)
            values.reinit(cell, f, sf, other, of, osf);
          else
            values.reinit(other, of, osf, cell, f, sf);
          add(values,
              values.get_interface_dof_indices(),
              a,
              l,
              cell->is_locally_owned() && other->is_locally_owned() ? 1 : 0.5);
        });
    }

    Assembler<dim>
    make_assembler() const
    {
      Assembler<dim> assembler(form, dof_handler, constraints);
      assembler.set_quadrature(rule);
      assembler.set_face_quadrature(face_rule);
      if (iterate.size() > 0)
        assembler.linearize_at(iterate);
      return assembler;
    }

    /**
     * Compares #form on each instruction set, and starts anew.
     */
    void
    expect_agreement(const std::string &what)
    {
      condense();
      Assembler<dim>                 assembler = make_assembler();
      TrilinosWrappers::SparseMatrix found;
      MPIVector                      vector = owned_vector(dof_handler);
      assembler.reinit_matrix(found);
      for (const InstructionSet set : available_instruction_sets())
        {
          found  = 0;
          vector = 0;
          assembler.set_instruction_set(set);
          assembler.assemble(found, vector);
          const std::string name = what + " with " +
                                   dof_handler.get_fe().get_name() + " on " +
                                   to_string(set);
          compare(found, vector, name);
          expect(assembler.get_instruction_set() == set || !has_kernel(),
                 name + " left the SIMD path");
        }

      found  = 0;
      vector = 0;
      assembler.assemble_matrix(found);
      assembler.assemble_rhs(vector);
      compare(found, vector, what + ", one after the other");

      if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1)
        {
          DynamicSparsityPattern dynamic(dof_handler.n_dofs());
          assembler.make_sparsity_pattern(dynamic);
          SparsityPattern pattern;
          pattern.copy_from(dynamic);
          SparseMatrix<double> serial(pattern);
          Vector<double>       serial_vector(rhs.size());
          assembler.assemble(serial, serial_vector);
          compare(serial, serial_vector, what + " in a SparseMatrix");
        }
      clear();
    }

    DoFHandler<dim>           dof_handler;
    AffineConstraints<double> constraints;
    Quadrature<dim>           rule;
    QGauss<dim - 1>           face_rule;
    UpdateFlags               more_flags = update_default;

    WeakForm<dim> form;
    MPIVector     iterate;

  private:
    bool
    has_kernel() const
    {
      const FiniteElement<dim> &first = dof_handler.get_fe().base_element(0);
      return element_traits(first).is_from_library &&
             !dynamic_cast<const FE_DGPUnmapped<dim> *>(&first);
    }

    const Mapping<dim> &
    mapping() const
    {
      return default_mapping(dof_handler.get_fe());
    }

    UpdateFlags
    flags() const
    {
      return update_values | update_gradients | update_quadrature_points |
             update_JxW_values | more_flags;
    }

    template <typename Values>
    void
    add(const Values           &values,
        const DoFs             &dofs,
        const Bilinear<Values> &a,
        const Linear<Values>   &l,
        const double            share = 1)
    {
      for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
        for (unsigned int i = 0; i < dofs.size(); ++i)
          {
            const double weight = share * values.JxW(q);
            if (l)
              rhs[dofs[i]] += weight * l(values, i, q);
            for (unsigned int j = 0; a && j < dofs.size(); ++j)
              matrix(dofs[i], dofs[j]) += weight * a(values, i, j, q);
          }
    }

    /**
     * With $u = Cx + g$, the system becomes $C^TACx = C^T(b - Ag)$.
     */
    void
    condense()
    {
      const unsigned int n = rhs.size();
      Utilities::MPI::sum(FullMatrix<double>(matrix), MPI_COMM_WORLD, matrix);
      Utilities::MPI::sum(Vector<double>(rhs), MPI_COMM_WORLD, rhs);
      sizes = {{matrix.linfty_norm(), rhs.linfty_norm()}};

      FullMatrix<double> lines(n, n + 1);
      Vector<double>     marks(n);
      for (const auto dof : dof_handler.locally_owned_dofs())
        if (constraints.is_constrained(dof))
          {
            marks[dof]    = 1;
            lines(dof, n) = constraints.get_inhomogeneity(dof);
            for (const auto &[other, weight] :
                 *constraints.get_constraint_entries(dof))
              lines(dof, other) = weight;
          }
      Utilities::MPI::sum(FullMatrix<double>(lines), MPI_COMM_WORLD, lines);
      Utilities::MPI::sum(Vector<double>(marks), MPI_COMM_WORLD, marks);

      for (unsigned int k = 0; k < n; ++k)
        for (unsigned int i = 0; marks[k] != 0 && i < n; ++i)
          rhs[i] -= matrix(i, k) * lines(k, n);
      sizes[1] = std::max(sizes[1], rhs.linfty_norm());

      // Ag may cancel, as the jump of a continuous function does, and leave
      // only its rounding errors.
      for (unsigned int k = 0; k < n; ++k)
        sizes[1] = std::max(sizes[1], 0.01 * sizes[0] * std::abs(lines(k, n)));
      for (unsigned int k = 0; k < n; ++k)
        if (marks[k] != 0)
          {
            for (unsigned int m = 0; m < n; ++m)
              if (lines(k, m) != 0)
                {
                  matrix.add_row(m, lines(k, m), k);
                  matrix.add_col(m, lines(k, m), k);
                  rhs[m] += lines(k, m) * rhs[k];
                }
            rhs[k] = 0;
            for (unsigned int m = 0; m < n; ++m)
              matrix(k, m) = matrix(m, k) = 0;
          }
    }

    /**
     * The diagonal of a constrained row may be any number that is not negative.
     */
    template <typename MatrixType, typename VectorType>
    void
    compare(const MatrixType  &found,
            const VectorType  &vector,
            const std::string &what) const
    {
      std::array<double, 2> errors{};
      std::vector<double>   row(rhs.size());
      for (const auto i : dof_handler.locally_owned_dofs())
        {
          std::copy_n(&matrix(i, 0), row.size(), row.begin());
          for (auto entry = found.begin(i); entry != found.end(i); ++entry)
            row[entry->column()] -= entry->value();
          if (constraints.is_constrained(i) && row[i] < 0)
            row[i] = 0;
          for (const double difference : row)
            errors[0] = worse(errors[0], difference);
          errors[1] = worse(errors[1], vector(i) - rhs[i]);
        }
      expect(sizes[0] + sizes[1] > 0, what + " is zero");
      expect_near(errors[0], 0, 1e-12 * sizes[0], "the matrix of " + what);
      expect_near(errors[1], 0, 1e-12 * sizes[1], "the vector of " + what);
    }

    static double
    worse(const double error, const double difference)
    {
      return std::isnan(difference) ? HUGE_VAL :
                                      std::max(error, std::abs(difference));
    }

    FullMatrix<double>    matrix;
    Vector<double>        rhs;
    std::array<double, 2> sizes{};
  };



  /**
   * Some function of the space, without ghost entries.
   */
  template <int dim>
  MPIVector
  rough_vector(const DoFHandler<dim> &dof_handler, const double frequency = 1)
  {
    MPIVector vector = owned_vector(dof_handler);
    for (const auto dof : dof_handler.locally_owned_dofs())
      vector[dof] = std::sin(frequency * dof * dof);
    vector.compress(VectorOperation::insert);
    return vector;
  }
} // namespace tests

#endif
