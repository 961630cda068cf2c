// Defines an element: P1 plus x^4 - y^4 in a cell's midline coordinates.

#include <deal.II/grid/grid_generator.h>

#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/fe/element_checker.h>

#include <iostream>

using namespace ncfe;

struct FE_Quartic : FE_Nonconforming<2>
{
  FE_Quartic()
    : FE_Nonconforming(ElementDefinition<2>::with_face_means("FE_Quartic", 4))
  {}

  std::unique_ptr<FiniteElement<2>>
  clone() const override
  {
    return std::make_unique<FE_Quartic>();
  }

  void
  evaluate_span(const CellGeometry<2>   &cell,
                const Point<2>          &unit_point,
                const ArrayView<Jet<2>> &span) const override
  {
    const auto [x, y] = cell.midline_coordinates(unit_point);
    span[0]           = 1.;
    span[1]           = x;
    span[2]           = y;
    span[3]           = x * x * x * x - y * y * y * y;
  }
};

int
main()
{
  for (const ElementCheck &check : check_element(FE_Quartic()))
    AssertThrow(check.passed(), ExcMessage(check.property + " fails"));

  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 2);
  mesh.begin_active()->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FE_Quartic());
  AffineConstraints<double> constraints;
  ncfe::make_hanging_node_constraints(dofs, constraints);
  constraints.print(std::cout);
  return constraints.n_constraints() == 2 ? 0 : 1;
}
