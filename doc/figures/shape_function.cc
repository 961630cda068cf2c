// Prints x, y and the value of a global shape function on a lattice in each of
// four distorted cells. Usage: shape_function ELEMENT LOCAL_DOF

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/vector.h>

#include <ncfe/fe/element_names.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/distorted_grid.h>

#include <iostream>

using namespace dealii;

int
main(int argc, char **argv)
{
  if (argc != 3)
    return 2;

  Triangulation<2> mesh;
  ncfe::DistortedGrid{ncfe::MeshFamily::trapezoid, 1}.create(mesh);
  const auto    fe = ncfe::make_element<2>(argv[1]);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(*fe);

  std::vector<types::global_dof_index> indices(fe->n_dofs_per_cell());
  dofs.begin_active()->get_dof_indices(indices);
  Vector<double> coefficients(dofs.n_dofs());
  coefficients[indices.at(std::stoul(argv[2]))] = 1;

  FEValues<2>         lattice(ncfe::default_mapping(*fe),
                      *fe,
                      QIterated<2>(QTrapezoid<1>(), 16),
                      update_values | update_quadrature_points);
  std::vector<double> values(lattice.n_quadrature_points);
  for (const auto &cell : dofs.active_cell_iterators())
    {
      lattice.reinit(cell);
      lattice.get_function_values(coefficients, values);
      for (const unsigned int q : lattice.quadrature_point_indices())
        std::cout << lattice.quadrature_point(q) << ' ' << values[q] << '\n';
    }
}
