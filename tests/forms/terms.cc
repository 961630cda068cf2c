// Each kind of term, against a loop over FEValues or FEInterfaceValues.

#include <deal.II/base/tensor_function.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/fe_wilson.h>
#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/fe/warp_correction.h>

#include "../linear_system.h"
#include "reference_loop.h"

using namespace Operators;
using tests::MPIVector;
using tests::ReferenceLoop;
using tests::wavy;
using Index = unsigned int;

const FEValuesExtractors::Scalar s(0);
const FEValuesExtractors::Vector u(0);

template <int dim>
struct Box : tests::Distributed<dim>
{
  explicit Box(const bool is_periodic = false)
    : tests::Distributed<dim>(MPI_COMM_WORLD)
  {
    tests::create_box<dim>(*this, 0, is_periodic);
  }
};

template <int dim>
Tensor<1, dim>
wind(const Point<dim> &x)
{
  Tensor<1, dim> w = x;
  w[0]             = wavy(x);
  return w;
}

template <int dim>
Tensor<2, dim>
skewed(const Point<dim> &x)
{
  return outer_product(wind(x), Tensor<1, dim>(x)) +
         Tensor<2, dim>(unit_symmetric_tensor<dim>());
}

/**
 * Some elements take no hanging nodes.
 */
void
create_plain(tests::Distributed<2> &tria)
{
  tests::create_distorted<2>(tria, 5);
}



template <int dim>
void
expect_transport(const Triangulation<dim> &tria, const FiniteElement<dim> &fe)
{
  ReferenceLoop<dim> loop(tria, fe);
  loop.form.cells().add(gradient(s), wavy<dim>, gradient(s));
  loop.cells([](const auto &v, Index i, Index j, Index q) {
    return wavy(v.quadrature_point(q)) * v.shape_grad(i, q) *
           v.shape_grad(j, q);
  });
  loop.expect_agreement("a scalar diffusion");

  loop.form.cells().add(gradient(s), skewed<dim>, gradient(s));
  loop.form.cells().add(value(s), wind<dim>, gradient(s));
  loop.form.cells({4}).add(value(s), 3., value(s)).set_factor(-2);
  loop.form.cells({1}).add_load(value(s), wavy<dim>);
  loop.form.cells().add_load(gradient(s), wind<dim>);
  loop.cells(
    [](const auto &v, Index i, Index j, Index q) {
      const Point<dim> &x = v.quadrature_point(q);
      return v.shape_grad(i, q) * skewed(x) * v.shape_grad(j, q) +
             v.shape_value(i, q) *
               (wind(x) * v.shape_grad(j, q) -
                6 * (v.get_cell()->material_id() == 4) * v.shape_value(j, q));
    },
    [](const auto &v, Index i, Index q) {
      const Point<dim> &x = v.quadrature_point(q);
      return (v.get_cell()->material_id() == 1) * wavy(x) *
               v.shape_value(i, q) +
             wind(x) * v.shape_grad(i, q);
    });
  loop.expect_agreement("transport by materials");

  loop.form.boundary({1, 3}).add(jump(value(s)), wavy<dim>, jump(value(s)));
  loop.form.boundary().add(
    jump(value(s)), [](const Site<dim> &at) { return at.normal; }, gradient(s));
  loop.form.boundary().add_load(jump(value(s)), [](const Site<dim> &at) {
    return at.boundary_id + at.face_no * at[0];
  });
  loop.boundary(
    [](const auto &v, Index i, Index j, Index q) {
      const auto id = v.get_cell()->face(v.get_face_number())->boundary_id();
      return v.shape_value(i, q) *
             ((id == 1 || id == 3) * wavy(v.quadrature_point(q)) *
                v.shape_value(j, q) +
              v.normal_vector(q) * v.shape_grad(j, q));
    },
    [](const auto &v, Index i, Index q) {
      const Index f = v.get_face_number();
      return v.shape_value(i, q) * (v.get_cell()->face(f)->boundary_id() +
                                    f * v.quadrature_point(q)[0]);
    });
  loop.expect_agreement("boundary terms");
}

void
scalar_terms_with_every_element()
{
  tests::Distributed<2> plain(MPI_COMM_WORLD);
  create_plain(plain);
  for (const ElementDescription &element : list_elements())
    if (const auto fe = make_element<2>(element.name);
        !element_traits(*fe).is_for_plates)
      expect_transport<2>(plain, *fe);

  for (const char *name : {"FE_RotatedQ1", "FE_LinTobiskaZhou", "FE_Q(2)"})
    {
      expect_transport<2>(Box<2>(), *make_element<2>(name));
      expect_transport<3>(Box<3>(), *make_element<3>(name));
    }
}



/**
 * The penalty, the consistency terms and the upwinding of a DG method.
 */
template <int dim>
void
expect_face_terms(const Triangulation<dim> &tria, const FiniteElement<dim> &fe)
{
  ReferenceLoop<dim> loop(tria, fe);
  const auto         faces = loop.form.interior_faces();
  faces.add(
    jump(value(s)),
    [](const Site<dim> &at) {
      return (at.material_id + at.neighbor->material_id()) / at.h;
    },
    jump(value(s)));
  faces.add_with_transpose(
    jump(value(s)),
    [](const Site<dim> &at) { return -at.normal; },
    average(gradient(s)));
  faces.add(
    jump(value(s)),
    [](const Site<dim> &at) { return at[1] * at.normal[0]; },
    average(value(s)));
  faces.add(jump(gradient(s)), 0.1, jump(gradient(s)));
  faces.add_load(average(value(s)), [](const Site<dim> &at) { return at[1]; });

  loop.interior_faces(
    [](const FEInterfaceValues<dim> &v, Index i, Index j, Index q) {
      const auto   here = v.get_cell(0), there = v.get_cell(1);
      const auto  &JxW = v.get_JxW_values();
      const double h = std::min(measure_of<dim>(here), measure_of<dim>(there)) /
                       std::accumulate(JxW.begin(), JxW.end(), 0.);
      const Tensor<1, dim> n = v.get_normal_vectors()[q];
      return v.jump_in_shape_values(i, q) *
               ((here->material_id() + there->material_id()) / h *
                  v.jump_in_shape_values(j, q) -
                n * v.average_of_shape_gradients(j, q) +
                v.get_quadrature_points()[q][1] * n[0] *
                  v.average_of_shape_values(j, q)) -
             n * v.average_of_shape_gradients(i, q) *
               v.jump_in_shape_values(j, q) +
             0.1 * v.jump_in_shape_gradients(i, q) *
               v.jump_in_shape_gradients(j, q);
    },
    [](const FEInterfaceValues<dim> &v, Index i, Index q) {
      return v.average_of_shape_values(i, q) * v.get_quadrature_points()[q][1];
    });
  loop.expect_agreement("terms on interior faces");
}

void
hanging_and_periodic_faces()
{
  for (const bool is_periodic : {false, true})
    for (const char *name : {"FE_RotatedQ1", "FE_DGQ(1)"})
      {
        expect_face_terms<2>(Box<2>(is_periodic), *make_element<2>(name));
        expect_face_terms<3>(Box<3>(is_periodic), *make_element<3>(name));
      }

  tests::Distributed<2> plain(MPI_COMM_WORLD);
  create_plain(plain);
  for (const char *name : {"FE_HuZhang", "FE_PiecewiseP2", "FE_Wilson"})
    expect_face_terms<2>(plain, *make_element<2>(name));
}



template <int dim>
void
expect_continuum(const Triangulation<dim> &tria, const char *const name)
{
  const auto          velocity = make_element<dim>(name);
  const FESystem<dim> fe(*velocity, dim, *make_pressure_element(*velocity), 1);
  const FEValuesExtractors::Scalar p(dim);
  const SymmetricTensor<4, dim>    hooke =
    2 * identity_tensor<dim>() +
    outer_product(unit_symmetric_tensor<dim>(),
                  symmetrize(skewed(Point<dim>::unit_vector(1))));
  const tests::Linear<dim> force(dim + 1);

  ReferenceLoop<dim> loop(tria, fe);
  loop.form.cells().add(gradient(u), 0.3, gradient(u));
  loop.form.cells().add(value(u), wind<dim>, gradient(u));
  loop.form.cells({4}).add(symmetric_gradient(u), hooke, symmetric_gradient(u));
  loop.form.cells().add_with_transpose(divergence(u), -1., value(p));
  loop.form.cells().add(value(p), wavy<dim>, value(p));
  loop.form.cells().add_load(value(u), force);
  loop.form.cells().add_load(value(p), force);
  loop.form.boundary().add(value(u), skewed<dim>, value(u));
  loop.form.interior_faces().add(jump(value(u)), 2., jump(value(u)));

  loop.cells(
    [&](const FEValues<dim> &v, Index i, Index j, Index q) {
      const Point<dim> &x = v.quadrature_point(q);
      return 0.3 * scalar_product(v[u].gradient(i, q), v[u].gradient(j, q)) +
             v[u].value(i, q) * (v[u].gradient(j, q) * wind(x)) +
             (v.get_cell()->material_id() == 4) *
               (v[u].symmetric_gradient(i, q) * hooke *
                v[u].symmetric_gradient(j, q)) -
             v[u].divergence(i, q) * v[p].value(j, q) -
             v[p].value(i, q) * v[u].divergence(j, q) +
             wavy(x) * v[p].value(i, q) * v[p].value(j, q);
    },
    [&](const FEValues<dim> &v, Index i, Index q) {
      return v.shape_value(i, q) *
             force.value(v.quadrature_point(q),
                         fe.system_to_component_index(i).first);
    });
  loop.boundary([](const FEFaceValues<dim> &v, Index i, Index j, Index q) {
    return v[u].value(i, q) * skewed(v.quadrature_point(q)) * v[u].value(j, q);
  });
  loop.interior_faces(
    [](const FEInterfaceValues<dim> &v, Index i, Index j, Index q) {
      return 2 * v[u].jump_in_values(i, q) * v[u].jump_in_values(j, q);
    });
  loop.expect_agreement("a continuum");
}

void
systems()
{
  expect_continuum<2>(Box<2>(true), "FE_RotatedQ1");
  expect_continuum<2>(Box<2>(), "FE_Q(2)");
  expect_continuum<3>(Box<3>(), "FE_RotatedQ1");

  tests::Distributed<2> plain(MPI_COMM_WORLD);
  create_plain(plain);
  for (const char *name : {"FE_LinTobiskaZhou", "FE_PiecewiseP2", "FE_HuZhang"})
    expect_continuum<2>(plain, name);
}



void
functions_with_several_components()
{
  tests::Distributed<2> plain(MPI_COMM_WORLD);
  create_plain(plain);
  const FEValuesExtractors::Scalar p(2);
  const FESystem<2> fe(FE_RaviartThomas<2>(0), 1, FE_DGQ<2>(0), 1);
  ReferenceLoop<2>  loop(plain, fe, false);
  loop.form.cells().add(value(u), skewed<2>, value(u));
  loop.form.cells().add_with_transpose(divergence(u), -1., value(p));
  loop.cells([&](const FEValues<2> &v, Index i, Index j, Index q) {
    return v[u].value(i, q) * skewed(v.quadrature_point(q)) * v[u].value(j, q) -
           v[u].divergence(i, q) * v[p].value(j, q) -
           v[p].value(i, q) * v[u].divergence(j, q);
  });
  loop.expect_agreement("Darcy flow");
}



void
divergence_across_warped_faces()
{
  const Box<3>                     tria;
  const FE_RotatedQ1<3>            scalar;
  const FESystem<3>                fe(scalar, 3, FE_DGQ<3>(0), 1);
  const FEValuesExtractors::Scalar p(3);
  ReferenceLoop<3>                 loop(tria, fe);
  loop.form.cells().add(value(p), 1., flux_divergence(u));

  FEValues<3> shapes(scalar, loop.rule, update_gradients | update_JxW_values);
  std::vector<Tensor<1, 3>> corrections;
  loop.cells([&](const FEValues<3> &v, Index i, Index j, Index q) {
    if (i + j + q == 0)
      {
        shapes.reinit(v.get_cell());
        compute_warp_corrections(shapes, corrections);
      }
    const auto [c, k] = fe.system_to_component_index(j);
    return v[p].value(i, q) *
           (v[u].divergence(j, q) + (c < 3 ? corrections[k][c] : 0));
  });
  loop.expect_agreement("the flux divergence");
}



void
second_derivatives()
{
  const Box<2>           tria;
  const FE_QuadMorley<2> morley;
  const FE_Q<2>          lagrange(2);
  for (const FiniteElement<2> *fe :
       std::array<const FiniteElement<2> *, 2>{{&morley, &lagrange}})
    {
      ReferenceLoop<2> loop(tria, *fe);
      loop.more_flags = update_hessians;
      loop.form.cells().add(hessian(s), wavy<2>, hessian(s));
      loop.form.cells().add(laplacian(s), 0.3, laplacian(s));
      loop.form.cells().add(value(s), skewed<2>, hessian(s));
      loop.form.interior_faces().add(average(laplacian(s)),
                                     1.,
                                     average(value(s)));
      loop.cells([](const FEValues<2> &v, Index i, Index j, Index q) {
        const Tensor<2, 2> a = v.shape_hessian(i, q), b = v.shape_hessian(j, q);
        const Point<2>    &x = v.quadrature_point(q);
        return wavy(x) * scalar_product(a, b) + 0.3 * trace(a) * trace(b) +
               v.shape_value(i, q) * scalar_product(skewed(x), b);
      });
      loop.interior_faces(
        [](const FEInterfaceValues<2> &v, Index i, Index j, Index q) {
          return trace(v.average_of_shape_hessians(i, q)) *
                 v.average_of_shape_values(j, q);
        });
      loop.expect_agreement("Hessians");
    }
}



/**
 * The bubbles of Wilson's element must not feel a natural condition.
 */
void
natural_traces()
{
  tests::Distributed<2> plain(MPI_COMM_WORLD);
  create_plain(plain);
  ReferenceLoop<2> loop(plain, FE_Wilson<2>());
  loop.form.boundary().add(value(s), 2., value(s));
  loop.form.boundary().add_load(value(s), wavy<2>);

  const FE_Q<2> bilinear(1);
  const auto    trace = [&](const FEFaceValues<2> &v, Index i, Index q) {
    const auto rule = project_to_face<2>(loop.face_rule, v.get_face_number());
    return i < 4 ? bilinear.shape_value(i, rule.point(q)) : 0;
  };
  loop.boundary([&](const auto &v,
                    Index       i,
                    Index       j,
                    Index q) { return 2 * trace(v, i, q) * trace(v, j, q); },
                [&](const auto &v, Index i, Index q) {
                  return trace(v, i, q) * wavy(v.quadrature_point(q));
                });
  loop.expect_agreement("a Robin condition");
}



template <int dim>
void
expect_known_fields(const FiniteElement<dim> &carrier)
{
  const Box<dim>      tria;
  const FESystem<dim> flow_element(carrier, dim);
  DoFHandler<dim>     flow_dofs(tria);
  flow_dofs.distribute_dofs(flow_element);
  ReferenceLoop<dim> loop(tria, FE_RotatedQ1<dim>());

  MPIVector flow = tests::owned_vector(flow_dofs),
            old  = tests::rough_vector(loop.dof_handler);
  loop.form.cells().add(value(s),
                        KnownField<dim>(flow_dofs, flow)[value(u)],
                        gradient(s));
  loop.form.cells().add_load(gradient(s),
                             KnownField<dim>(loop.dof_handler,
                                             old)[gradient(s)]);

  // It is read at the time of assembly.
  flow = tests::rough_vector(flow_dofs, 2);

  const MPIVector ghosted_flow = tests::with_ghosts(flow_dofs, flow),
                  ghosted_old  = tests::with_ghosts(loop.dof_handler, old);
  FEValues<dim> flow_values(flow_element, loop.rule, update_values);
  std::vector<Tensor<1, dim>> winds(loop.rule.size()), slopes(winds);
  loop.cells(
    [&](const FEValues<dim> &v, Index i, Index j, Index q) {
      return v.shape_value(i, q) * (winds[q] * v.shape_grad(j, q));
    },
    [&](const FEValues<dim> &v, Index i, Index q) {
      if (i + q == 0)
        {
          flow_values.reinit(typename DoFHandler<dim>::active_cell_iterator(
            &tria, v.get_cell()->level(), v.get_cell()->index(), &flow_dofs));
          flow_values[u].get_function_values(ghosted_flow, winds);
          v.get_function_gradients(ghosted_old, slopes);
        }
      return v.shape_grad(i, q) * slopes[q];
    });
  loop.expect_agreement("known fields");
}

void
known_fields()
{
  expect_known_fields<2>(FE_RotatedQ1<2>());
  expect_known_fields<2>(FE_Q<2>(2));
  expect_known_fields<3>(FE_RotatedQ1<3>());
}



template <int dim>
void
expect_newton_step()
{
  const Box<dim>     tria;
  ReferenceLoop<dim> loop(
    tria, FESystem<dim>(FE_RotatedQ1<dim>(), dim, FE_DGQ<dim>(0), 1));
  loop.iterate = tests::rough_vector(loop.dof_handler);
  loop.form.cells().add_nonlinear(value(u),
                                  std::tuple(value(u), gradient(u)),
                                  [](const Site<dim> &,
                                     const Tensor<1, dim> &w,
                                     const Tensor<2, dim> &grad_w) {
                                    return std::tuple(grad_w * w, grad_w, w);
                                  });

  const MPIVector ghosted = tests::with_ghosts(loop.dof_handler, loop.iterate);
  std::vector<Tensor<1, dim>> w(loop.rule.size());
  std::vector<Tensor<2, dim>> grad_w(w.size());
  loop.cells(
    [&](const FEValues<dim> &v, Index i, Index j, Index q) {
      return v[u].value(i, q) *
             (grad_w[q] * v[u].value(j, q) + v[u].gradient(j, q) * w[q]);
    },
    [&](const FEValues<dim> &v, Index i, Index q) {
      if (i + q == 0)
        {
          v[u].get_function_values(ghosted, w);
          v[u].get_function_gradients(ghosted, grad_w);
        }
      return v[u].value(i, q) * (grad_w[q] * w[q]);
    });
  loop.expect_agreement("a Newton step");
}

void
nonlinear_terms()
{
  expect_newton_step<2>();
  expect_newton_step<3>();
}



/**
 * Also, the system of a Newton step has the residual of the form.
 */
template <int dim>
void
expect_jacobian(const FiniteElement<dim> &fe)
{
  const Box<dim>        tria(true);
  ReferenceLoop<dim>    loop(tria, fe);
  const MPIVector       weights = tests::rough_vector(loop.dof_handler, 3);
  const KnownField<dim> known(loop.dof_handler, weights);

  loop.form.cells().add(value(s), wind<dim>, gradient(s));
  loop.form.cells().add_load(value(s), wavy<dim>);
  loop.form.cells({1}).add_nonlinear(
    gradient(s),
    std::tuple(value(s), known[value(s)], gradient(s)),
    [](const Site<dim> &, double w, double k, const Tensor<1, dim> &slope) {
      return std::tuple((k + w * w) * slope, 2 * w * slope, k + w * w);
    });
  loop.form.boundary({3})
    .add_nonlinear(value(s),
                   value(s),
                   [](const Site<dim> &, const double w) {
                     return std::pair(std::exp(w), std::exp(w));
                   })
    .set_factor(5);
  loop.form.interior_faces().add_nonlinear(
    jump(value(s)),
    std::tuple(jump(value(s)), average(value(s))),
    [](const Site<dim> &at, const double step, const double mean) {
      return std::tuple(step * std::cos(mean) / at.h,
                        std::cos(mean) / at.h,
                        -step * std::sin(mean) / at.h);
    });

  Assembler<dim> assembler   = loop.make_assembler();
  const auto     residual_at = [&](MPIVector w) {
    MPIVector residual = tests::owned_vector(loop.dof_handler);
    loop.constraints.distribute(w);
    assembler.linearize_at(w);
    assembler.assemble_residual(residual);
    return residual;
  };
  MPIVector w         = tests::rough_vector(loop.dof_handler),
            direction = tests::rough_vector(loop.dof_handler, 2);
  loop.constraints.set_zero(w);
  loop.constraints.set_zero(direction);

  constexpr double step = 1e-5;
  MPIVector        ahead(w), behind(w), rhs(w), found(w);
  ahead.add(step, direction);
  behind.add(-step, direction);
  MPIVector difference = residual_at(ahead);
  difference.sadd(0.5 / step, -0.5 / step, residual_at(behind));

  const MPIVector                residual = residual_at(w);
  TrilinosWrappers::SparseMatrix jacobian;
  assembler.reinit_matrix(jacobian);
  rhs = 0;
  assembler.assemble(jacobian, rhs);
  jacobian.vmult(found, direction);
  found -= difference;
  expect_near(found.l2_norm() / difference.l2_norm(), 0, 1e-8, "the Jacobian");

  jacobian.residual(found, w, rhs);
  found += residual;
  expect_near(found.l2_norm() / residual.l2_norm(), 0, 1e-12, "the residual");
}

void
jacobians_agree_with_differences()
{
  expect_jacobian<2>(FE_RotatedQ1<2>());
  expect_jacobian<2>(FE_Q<2>(2));
  expect_jacobian<3>(FE_RotatedQ1<3>());
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(scalar_terms_with_every_element),
                     NCFE_CASE(hanging_and_periodic_faces),
                     NCFE_CASE(systems),
                     NCFE_CASE(functions_with_several_components),
                     NCFE_CASE(divergence_across_warped_faces),
                     NCFE_CASE(second_derivatives),
                     NCFE_CASE(natural_traces),
                     NCFE_CASE(known_fields),
                     NCFE_CASE(nonlinear_terms),
                     NCFE_CASE(jacobians_agree_with_differences)});
}
