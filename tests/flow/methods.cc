// What Navier-Stokes flow needs beyond a pair of elements, against closed
// forms.

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include "../solvers/problem.h"

template <int dim>
FESystem<dim>
pair_of(const std::string &name)
{
  const auto velocity = make_element<dim>(name);
  return FESystem<dim>(*velocity, dim, *make_pressure_element(*velocity), 1);
}

/**
 * The side with the last id is left open.
 */
template <int dim>
void
add_stokes(Problem<dim>        &problem,
           const double         viscosity,
           const Function<dim> &data)
{
  problem.form.cells().add(gradient(u), viscosity, gradient(u));
  problem.form.cells().add_with_transpose(
    flux_divergence(u), -1., value(FEValuesExtractors::Scalar(dim)));
  problem.prescribe(data, 2 * dim - 2, problem.dofs.get_fe().component_mask(u));
}

/**
 * A shear flow with a constant pressure, on which the open side has no
 * traction.
 */
const FunctionFromFunctionObjects<2>
  shear({[](const Point<2> &) { return 0.; },
         [](const Point<2> &x) { return 1 + x[0]; },
         [](const Point<2> &) { return 0.; }});

template <int dim>
double
largest_velocity(const Problem<dim> &problem)
{
  double largest = 0;
  for (const auto dof :
       DoFTools::extract_dofs(problem.dofs,
                              problem.dofs.get_fe().component_mask(u)))
    largest = std::max(largest, std::abs(problem.solution[dof]));
  return Utilities::MPI::max(largest, MPI_COMM_WORLD);
}



template <int dim>
void
expect_rest(const std::string &name)
{
  for (const bool is_robust : {true, false})
    {
      Problem<dim> problem(pair_of<dim>(name), 3 - dim);
      add_stokes(problem, 1, Functions::ZeroFunction<dim>(dim + 1));
      const Operator<1> tested = is_robust ? reconstruction(u) : value(u);
      problem.form.cells().add_load(tested, [](const Point<dim> &x) {
        Tensor<1, dim> of_potential;
        of_potential[0]       = 2 * x[0] * x[dim - 1];
        of_potential[dim - 1] = x[0] * x[0];
        return of_potential;
      });
      problem.form.boundary().add_load(tested, [](const Site<dim> &at) {
        return -at.point[0] * at.point[0] * at.point[dim - 1] * at.normal;
      });
      problem.assembler.set_quadrature(
        default_quadrature(problem.dofs.get_fe(), 9));
      problem.assembler.set_face_quadrature(QGauss<dim - 1>(5));
      problem.assemble();
      Factorization(problem.matrix).vmult(problem.solution, problem.rhs);
      const double speed = largest_velocity(problem);
      expect(is_robust ? speed < 1e-13 : speed > 1e-6,
             name + " moves at " + describe(speed));
    }
}

void
gradients_drive_no_flow()
{
  for (const char *name :
       {"FE_RotatedQ1", "FE_DSSY", "FE_LinTobiskaZhou", "FE_PiecewiseP2"})
    expect_rest<2>(name);
  for (const char *name : {"FE_RotatedQ1", "FE_LinTobiskaZhou", "FE_Brick14"})
    expect_rest<3>(name);
}



void
reconstruction_keeps_polynomials()
{
  const Functions::ConstantFunction<2> constant(std::vector{3., -4., 0.});
  const std::vector<std::tuple<const char *, const Function<2> *, double>>
    squares = {{"FE_RotatedQ1", &constant, 25.},
               {"FE_LinTobiskaZhou", &constant, 25.},
               {"FE_PiecewiseP2", &shear, 7. / 3}};
  for (const auto &[name, field, integral] : squares)
    {
      Problem<2> problem(pair_of<2>(name), 1);
      problem.form.cells().add(reconstruction(u), 1., reconstruction(u));
      problem.constraints.close();
      const MPIVector vector  = tests::interpolant(problem.dofs, *field);
      MPIVector       product = tests::owned_vector(problem.dofs);
      problem.assembler.linearize_at(vector);
      problem.assembler.assemble_product(product);
      expect_near(product * vector, integral, 1e-11, name);
    }

  Problem<2> problem(pair_of<2>("FE_HuZhang(3)"), 0);
  problem.form.cells().add_load(reconstruction(u), Tensor<1, 2>({1., 0.}));
  expect(!has_reconstruction(problem.dofs.get_fe().base_element(0)), "none");
  expect_refusal("reconstruction", [&]() { problem.assemble(); });
}



void
stabilization_spares_smooth_flows()
{
  Problem<2> problem(pair_of<2>("FE_RotatedQ1"), 1);
  JumpStabilization<2>(1e-4).add_to(problem.form, u);
  problem.constraints.close();
  const auto residual_at = [&](const MPIVector &iterate) {
    MPIVector residual = tests::owned_vector(problem.dofs);
    problem.assembler.linearize_at(iterate);
    problem.assembler.assemble_residual(residual);
    return residual;
  };
  MPIVector flow = tests::interpolant(problem.dofs, shear);
  expect_near(residual_at(flow).l2_norm(), 0, 1e-13, "the residual");

  // The matrix is the derivative, through the switch too.
  MPIVector wiggle = tests::owned_vector(problem.dofs), change(wiggle);
  for (const auto dof : problem.dofs.locally_owned_dofs())
    wiggle[dof] = std::sin(1. * dof * dof);
  wiggle.compress(VectorOperation::insert);
  problem.constraints.distribute(wiggle);
  flow.add(0.3, wiggle);
  problem.assembler.linearize_at(flow);
  problem.assembler.reinit_matrix(problem.matrix);
  problem.assembler.assemble_matrix(problem.matrix);
  problem.matrix.vmult(change, wiggle);
  problem.constraints.set_zero(change);
  const double size = change.l2_norm();
  for (const double step : {1e-6, -1e-6})
    {
      MPIVector moved(flow);
      moved.add(step, wiggle);
      change.add(-0.5 / step, residual_at(moved));
    }
  expect(change.l2_norm() < 1e-6 * size,
         "the derivative is off by " + describe(change.l2_norm() / size));
}



/**
 * On several ranks, terms on faces make the assembler copy the constraints.
 */
void
stabilization_can_be_dropped()
{
  Problem<2> problem(pair_of<2>("FE_RotatedQ1"), 1);
  add_stokes(problem, 1, Functions::ZeroFunction<2>(3));
  problem.form.interior_faces().add(jump(value(u)), 1., jump(value(u)));
  problem.assemble();

  problem.form = {};
  problem.assembler.reinit();
  reinit_constraints(problem.constraints, problem.dofs);
  ncfe::make_hanging_node_constraints(problem.dofs, problem.constraints);
  add_stokes(problem, 1, shear);
  problem.assemble();
  Factorization(problem.matrix).vmult(problem.solution, problem.rhs);
  problem.constraints.distribute(problem.solution);
  expect_near(tests::distance(problem.dofs, problem.solution, shear),
              0,
              1e-10,
              "the error");
}



void
vanka_with_convection()
{
  for (const char *name :
       {"FE_RotatedQ1", "FE_PiecewiseP2", "FE_HuZhangMoment(2)"})
    for (const unsigned int refinements : {2, 4})
      {
        Problem<2> problem(pair_of<2>(name), refinements);
        add_stokes(problem, 0.02, shear);
        problem.form.cells().add(value(u), Tensor<1, 2>({0., 1.}), gradient(u));
        problem.assemble();
        PreconditionVanka multigrid;
        multigrid.initialize(problem.matrix,
                             problem.assembler,
                             PreconditionVanka::AdditionalData(2, 200));
        const unsigned int n_steps = problem.steps_of_gmres(multigrid);
        expect(multigrid.n_levels() > 1 && n_steps <= 40,
               name + (" takes " + std::to_string(n_steps)));
        expect_near(tests::distance(problem.dofs, problem.solution, shear),
                    0,
                    1e-5,
                    "the error");
      }

  Problem<2> problem(pair_of<2>("FE_Q(2)"), 0);
  add_stokes(problem, 1, shear);
  problem.assemble();
  expect_refusal("PreconditionSaddlePoint", [&]() {
    PreconditionVanka().initialize(problem.matrix, problem.assembler);
  });
}



void
schur_complement_for_any_time_step()
{
  const FEValuesExtractors::Scalar p(2);
  for (const char *name : {"FE_RotatedQ1", "FE_HuZhangMoment(2)", "FE_Q(2)"})
    for (const double rate : {1., 1e6})
      {
        Problem<2> problem(pair_of<2>(name), 4);
        add_stokes(problem, 1, shear);
        WeakForm<2> schur, inertia;
        schur.cells().add(value(p), 1., value(p));
        for (WeakForm<2> *form : {&inertia, &problem.form})
          form->cells().add(value(u), rate, value(u));
        problem.form.cells().add_load(value(u), [rate](const Point<2> &x) {
          return Tensor<1, 2>({0., rate * shear.value(x, 1)});
        });
        problem.assemble();

        PreconditionElliptic velocity;
        velocity.initialize(problem.assembler, u);
        PreconditionSaddlePoint block;
        block.initialize(problem.matrix,
                         Assembler<2>(schur, problem.dofs, problem.constraints),
                         p,
                         velocity);
        block.add_inertia(problem.matrix,
                          Assembler<2>(inertia,
                                       problem.dofs,
                                       problem.constraints));
        const unsigned int n_steps = problem.steps_of_gmres(block);
        expect(n_steps <= 50, name + (" takes " + std::to_string(n_steps)));

        // The pressure's error is the residual over a cell's area.
        problem.steps_of_gmres(block, 1e-13);
        expect_near(tests::distance(problem.dofs, problem.solution, shear),
                    0,
                    1e-5 * rate,
                    "the error");
      }
}



/**
 * $u = e^{-t}(1 + 2x - y)$ has no error in space, and the steps alternate.
 */
void
time_steps_of_second_order()
{
  const tests::Linear<2> shape;
  std::vector<double>    errors;
  for (const unsigned int n_steps : {16, 32})
    {
      Problem<2>                problem(FE_RotatedQ1<2>(), 0);
      TimeStepper<2, MPIVector> stepper(problem.dofs);
      stepper.add_derivative(problem.form.cells(),
                             value(s),
                             [](const Site<2> &) { return 3.; });
      problem.form.cells().add(value(s), 3., value(s));
      expect_refusal("start()", [&]() { stepper.begin_step(1); });

      stepper.start(0, tests::interpolant(problem.dofs, shape));
      for (unsigned int n = 1; n <= n_steps; ++n)
        {
          stepper.begin_step((n + 0.2 * (n % 2)) / n_steps);
          problem.assemble();
          Factorization(problem.matrix).vmult(problem.solution, problem.rhs);
          problem.constraints.distribute(problem.solution);
          stepper.end_step(problem.solution);
        }
      expect_refusal("later", [&]() { stepper.begin_step(1); });
      problem.solution *= std::exp(1.);
      errors.push_back(tests::distance(problem.dofs, problem.solution, shape));
    }
  expect_near(std::log2(errors[0] / errors[1]), 2, 0.15, "the order");
}



/**
 * The solutions are cubic in time, so four of them span the next.
 */
void
initial_guess()
{
  const auto solution_at = [](const double t) {
    Vector<double> x(9);
    for (unsigned int i = 0; i < x.size(); ++i)
      x[i] = std::pow(t + std::sin(i), 3);
    return x;
  };
  InitialGuess<Vector<double>> guess;
  for (unsigned int n = 0; n < 6; ++n)
    guess.remember(solution_at(0.1 * n));

  FullMatrix<double> matrix = IdentityMatrix(9);
  matrix(2, 5)              = 7;
  Vector<double> rhs(9), x(9);
  matrix.vmult(rhs, solution_at(0.65));
  guess.improve(matrix, x, rhs);
  x -= solution_at(0.65);
  expect_near(x.l2_norm(), 0, 1e-10, "the error");
}



void
checkpoints()
{
  Problem<2> problem(pair_of<2>("FE_HuZhang(3)"), 1),
    other(pair_of<2>("FE_HuZhang(3)"), 2);
  const MPIVector  saved = tests::interpolant(problem.dofs, shear);
  const Checkpoint file("checkpoint", MPI_COMM_WORLD);
  file.save("t = 1\n", problem.dofs, {&saved});

  MPIVector loaded;
  file.load(problem.dofs, {&loaded});
  expect(file.exists() && file.load_text() == "t = 1\n", "the text");
  expect_near(tests::distance(problem.dofs, loaded, shear),
              0,
              1e-12,
              "the error");
  expect_refusal("mesh", [&]() { file.load(other.dofs, {&loaded}); });

  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::fstream("checkpoint").seekp(-3, std::ios::end) << "bad";
  MPI_Barrier(MPI_COMM_WORLD);
  expect_refusal("damaged", [&]() { file.load(problem.dofs, {&loaded}); });
}



void
signals()
{
  std::vector<Sample> samples;
  for (unsigned int n = 0; n < 200; ++n)
    samples.push_back({0.01 * n, 5 + std::sin(6 * numbers::PI * 0.01 * n)});
  expect_near(find_frequency(samples).value_or(0), 3, 1e-3, "the frequency");
  samples.resize(30);
  expect(!find_frequency(samples), "no whole period");
  expect_near(find_maximum(samples).time, 1. / 12, 1e-4, "the time");
  expect_near(find_maximum(samples).value, 6, 1e-4, "the maximum");
}



/**
 * That of the shear flow is $-x - x^2/2$.
 */
void
stream_function()
{
  const Problem<2>     problem(pair_of<2>("FE_RotatedQ1"), 1, false);
  const StreamFunction psi(
    default_mapping(problem.dofs.get_fe()),
    problem.dofs,
    tests::with_ghosts(problem.dofs, tests::interpolant(problem.dofs, shear)));
  expect_near(psi.minimum, -1.5, 1e-8, "the minimum");
  expect_near(psi.maximum, 0, 1e-8, "the maximum");
}



/**
 * The root of $(1 - \theta)x/20 + \theta\arctan(x - 20)$ moves from 0 to 20.
 * From 0, a quarter of Newton's step overshoots it.
 */
void
newton_with_continuation()
{
  double                       value = 0, slope = 0;
  SolverNewton<Vector<double>> newton;
  newton.linearize = [&](const Vector<double> &x, const double theta) {
    value = (1 - theta) * x[0] / 20 + theta * std::atan(x[0] - 20);
    slope = (1 - theta) / 20 + theta / (1 + (x[0] - 20) * (x[0] - 20));
    return std::abs(value);
  };
  newton.solve_step   = [&](Vector<double> &x) { x[0] -= value / slope; };
  newton.is_converged = [](const Vector<double> &, const double residual) {
    return residual < 1e-12;
  };

  Vector<double> x(1);
  newton.solve(x);
  expect_near(x[0], 20, 1e-11, "the root");
  newton.max_steps = 2;
  expect_refusal("in 2 steps", [&]() { newton.solve(x); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(gradients_drive_no_flow),
                     NCFE_CASE(reconstruction_keeps_polynomials),
                     NCFE_CASE(stabilization_spares_smooth_flows),
                     NCFE_CASE(stabilization_can_be_dropped),
                     NCFE_CASE(vanka_with_convection),
                     NCFE_CASE(schur_complement_for_any_time_step),
                     NCFE_CASE(time_steps_of_second_order),
                     NCFE_CASE(initial_guess),
                     NCFE_CASE(checkpoints),
                     NCFE_CASE(signals),
                     NCFE_CASE(stream_function),
                     NCFE_CASE(newton_with_continuation)});
}
