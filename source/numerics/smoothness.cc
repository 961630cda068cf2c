#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_series.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/numerics/smoothness_estimator.h>

#include <ncfe/fe/components.h>
#include <ncfe/numerics/change_element.h>
#include <ncfe/numerics/smoothness.h>

#include "../dofs/stock_view.h"

namespace ncfe::internal
{
  template <int dim>
  void
  legendre_decay(const Mapping<dim>    &mapping,
                 const DoFHandler<dim> &dof_handler,
                 const VectorReader    &solution,
                 Vector<float>         &indicators)
  {
    require_dofs(dof_handler);
    const auto &collection = dof_handler.get_fe_collection();
    AssertThrow(collection.n_components() == 1,
                ExcMessage("The smoothness is that of a scalar function. Copy "
                           "a component to a DoFHandler of its own."));

    hp::FECollection<dim> lagrange;
    for (unsigned int index = 0; index < collection.size(); ++index)
      lagrange.push_back(FE_DGQ<dim>(complete_degree_of(collection[index])));
    DoFHandler<dim> twin(dof_handler.get_triangulation());
    distribute_like(dof_handler, lagrange, twin);

    const MPI_Comm communicator = communicator_of(twin);
    LinearAlgebra::distributed::Vector<double> values(twin.locally_owned_dofs(),
                                                      communicator);
    write_values(change_element(mapping, dof_handler, solution, twin),
                 values,
                 communicator);

    // deal.II drops coefficients below a fixed size, whatever their unit.
    if (const double largest = values.linfty_norm(); largest > 0)
      values /= largest;
    auto series = SmoothnessEstimator::Legendre::default_fe_series(lagrange);
    SmoothnessEstimator::Legendre::coefficient_decay(series,
                                                     twin,
                                                     values,
                                                     indicators);
  }

  template void
  legendre_decay(const Mapping<2> &,
                 const DoFHandler<2> &,
                 const VectorReader &,
                 Vector<float> &);
  template void
  legendre_decay(const Mapping<3> &,
                 const DoFHandler<3> &,
                 const VectorReader &,
                 Vector<float> &);
} // namespace ncfe::internal
