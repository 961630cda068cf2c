#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_lin_tobiska_zhou.h>
#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/numerics/discrete_curl.h>

#include "mass_system.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The curl and the velocity's shape functions on one cell after the other.
     */
    class CellCurl
    {
    public:
      CellCurl(const DoFHandler<2> &morley_dofs,
               const VectorReader  &stream_function,
               const DoFHandler<2> &velocity_dofs)
        : leaves(leaves_of(velocity_dofs.get_fe()))
        , shapes(*leaves[0].element,
                 QGauss<2>(3),
                 update_values | update_JxW_values)
        , curl(shapes.n_quadrature_points)
        , morley_dofs(morley_dofs)
        , velocity_dofs(velocity_dofs)
        , stream_function(stream_function)
        , morley(morley_dofs.get_fe(), QGauss<2>(3), update_gradients)
      {}

      /**
       * Calls @p work with each component and its DoFs, on each owned cell.
       */
      template <typename Work>
      void
      loop(const Work &work)
      {
        MassSystem::DoFs source(8),
          all(velocity_dofs.get_fe().n_dofs_per_cell()),
          dofs(shapes.dofs_per_cell);
        std::array<double, 8> psi{};

        throw_on_all_ranks(communicator_of(morley_dofs), [&]() {
          for (auto cell = morley_dofs.begin_active(),
                    twin = velocity_dofs.begin_active();
               cell != morley_dofs.end();
               ++cell, ++twin)
            if (cell->is_locally_owned())
              {
                morley.reinit(cell);
                shapes.reinit(Triangulation<2>::cell_iterator(cell));
                cell->get_dof_indices(source);
                twin->get_dof_indices(all);
                stream_function(source, psi.data());
                for (const unsigned int q : shapes.quadrature_point_indices())
                  {
                    curl[q] = 0;
                    for (const unsigned int i : morley.dof_indices())
                      curl[q] +=
                        psi[i] * cross_product_2d(morley.shape_grad(i, q));
                  }
                for (const unsigned int component : {0, 1})
                  {
                    for (const unsigned int i : shapes.dof_indices())
                      dofs[i] = all[leaves[component].cell_dofs[i]];
                    work(component, dofs);
                  }
              }
        });
      }

      void
      integrate(const unsigned int  component,
                FullMatrix<double> &mass,
                Vector<double>     &rhs) const
      {
        mass.reinit(shapes.dofs_per_cell, shapes.dofs_per_cell);
        rhs.reinit(shapes.dofs_per_cell);
        for (const unsigned int q : shapes.quadrature_point_indices())
          for (const unsigned int i : shapes.dof_indices())
            {
              const double v = shapes.shape_value(i, q) * shapes.JxW(q);
              rhs(i) += v * curl[q][component];
              for (const unsigned int j : shapes.dof_indices())
                mass(i, j) += v * shapes.shape_value(j, q);
            }
      }

      const std::vector<Leaf<2>> leaves;
      FEValues<2>                shapes;
      std::vector<Tensor<1, 2>>  curl;

    private:
      const DoFHandler<2> &morley_dofs, &velocity_dofs;
      const VectorReader  &stream_function;
      FEValues<2>          morley;
    };

    void
    require_curl_space(const DoFHandler<2> &morley_dofs,
                       const DoFHandler<2> &velocity_dofs)
    {
      require_morley(morley_dofs, "discrete_curl()");
      require_dofs(velocity_dofs);
      AssertThrow(&morley_dofs.get_triangulation() ==
                    &velocity_dofs.get_triangulation(),
                  ExcMessage("discrete_curl() needs both DoFHandlers on one "
                             "triangulation."));
      const auto leaves = leaves_of(velocity_dofs.get_fe());
      AssertThrow(velocity_dofs.get_fe_collection().size() == 1 &&
                    leaves.size() >= 2 &&
                    *leaves[0].element == *leaves[1].element &&
                    (*leaves[0].element == FE_LinTobiskaZhou<2>() ||
                     *leaves[0].element == FE_ParkSheen<2>()),
                  ExcMessage(velocity_dofs.get_fe().get_name() +
                             " does not hold the curl. Use an FESystem that "
                             "starts with two copies of FE_LinTobiskaZhou or "
                             "FE_ParkSheen."));
    }
  } // namespace



  DoFValues
  curl_values(const DoFHandler<2> &morley_dofs,
              const VectorReader  &stream_function,
              const DoFHandler<2> &velocity_dofs,
              const double         tolerance)
  {
    require_curl_space(morley_dofs, velocity_dofs);
    const MPI_Comm  communicator = communicator_of(morley_dofs);
    const IndexSet &owned        = velocity_dofs.locally_owned_dofs();

    // A projection gives what lies in the space, whatever the coefficients of
    // a frame have to be.
    CellCurl           cells(morley_dofs, stream_function, velocity_dofs);
    MassSystem         system(owned,
                      DoFTools::extract_locally_relevant_dofs(velocity_dofs),
                      communicator,
                      AffineConstraints<double>(),
                      {});
    FullMatrix<double> mass;
    Vector<double>     rhs;
    cells.loop([&](unsigned int, const auto &dofs) { system.reserve(dofs); });
    cells.loop([&](const unsigned int component, const auto &dofs) {
      cells.integrate(component, mass, rhs);
      system.add(mass, rhs, dofs);
    });
    system.solve();

    double size = 0, defect = 0;
    cells.loop([&](const unsigned int component, const auto &dofs) {
      for (const unsigned int q : cells.shapes.quadrature_point_indices())
        {
          double value = cells.curl[q][component];
          size += value * value * cells.shapes.JxW(q);
          for (const unsigned int i : cells.shapes.dof_indices())
            value -=
              system.solution_at(dofs[i]) * cells.shapes.shape_value(i, q);
          defect += value * value * cells.shapes.JxW(q);
        }
    });
    size   = std::sqrt(Utilities::MPI::sum(size, communicator));
    defect = std::sqrt(Utilities::MPI::sum(defect, communicator));
    AssertThrow(defect <= tolerance * size,
                ExcCurlOutsideSpace(
                  "The curl lies outside the space of " +
                  cells.leaves[0].element->get_name() + ", by " +
                  describe(defect / size) +
                  " of its norm. FE_ParkSheen needs a function of the "
                  "reduced Morley space, and may miss it at holes and "
                  "hanging nodes. Use FE_LinTobiskaZhou."));

    DoFValues result{owned, {}};
    for (const auto dof : owned)
      result.values.push_back(system.solution_at(dof));
    return result;
  }
} // namespace ncfe::internal
