// The first release wrote the vectors and the checkpoint in version-1/, when it
// ran this program with NCFE_WRITE_SAMPLES set. They must keep their meaning.

#include <deal.II/distributed/tria.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <ncfe/ncfe.h>

#include <iomanip>

#include "../tests.h"

const std::string samples = SOURCE_DIR "/version-1/";
const bool        writes  = std::getenv("NCFE_WRITE_SAMPLES");

/**
 * No element holds it, so each DoF has a value of its own.
 */
template <int dim>
struct Wave : Function<dim>
{
  const Tensor<1, dim> k = Point<dim>::unit_vector(0) * 1.3 +
                           Point<dim>::unit_vector(dim - 1) * 0.7 +
                           Point<dim>::unit_vector(1) * 0.4;

  double
  value(const Point<dim> &p, const unsigned int) const override
  {
    return std::sin(k * p + 0.2);
  }

  Tensor<1, dim>
  gradient(const Point<dim> &p, const unsigned int) const override
  {
    return std::cos(k * p + 0.2) * k;
  }
};



template <int dim>
void
compare_vectors(const std::string &mesh, const std::vector<std::string> &names)
{
  Triangulation<dim> tria;
  read_mesh(samples + mesh, tria);
  std::fstream file(samples + mesh + ".vectors",
                    writes ? std::ios::out : std::ios::in);
  for (const std::string &name : names)
    {
      DoFHandler<dim> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<dim>(name));
      Vector<double> now(dof_handler.n_dofs());
      ncfe::interpolate(dof_handler, Wave<dim>(), now);
      std::string stored_name = name;
      writes ? void(file << '\n' << name) : void(file >> stored_name);
      for (const double value : now)
        {
          double stored = value;
          writes ? void(file << ' ' << std::setprecision(10) << value) :
                   void(file >> stored);
          expect(file && stored_name == name && std::abs(stored - value) < 1e-9,
                 "a DoF of " + name);
        }
    }
}



void
order_and_meaning_of_dofs()
{
  if (writes && Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
    return;
  std::vector<std::string> names = {"FE_RotatedQ1",
                                    "FE_RotatedQ1Parametric",
                                    "FE_RotatedQ1MidpointParametric",
                                    "FE_DSSYParametric",
                                    "FE_LinTobiskaZhou"};
  compare_vectors<3>("bricks.inp", names);
  names.insert(names.end(),
               {"FE_DSSY",
                "FE_MengCuiLuo",
                "FE_ChoSheen",
                "FE_ParkSheen",
                "FE_Wilson",
                "FE_QuadMorley",
                "FE_PiecewiseP2",
                "FE_PiecewiseP2Conforming",
                "FE_DGPUnmapped(2)"});
  for (const std::string family :
       {"", "Parametric", "Moment", "MomentParametric"})
    for (const char *degree : {"(2)", "(3)", "(4)"})
      names.push_back("FE_HuZhang" + family + degree);
  names.emplace_back("FE_HuZhangPointParametric(3)");
  compare_vectors<2>("blocks.msh", names);
}



void
checkpoint()
{
  using WorkVector = LinearAlgebra::distributed::Vector<double>;
  parallel::distributed::Triangulation<2> tria(MPI_COMM_WORLD);
  read_mesh(samples + "blocks.msh", tria);
  if (writes)
    for (int round = 0; round < 2; ++round)
      {
        for (const auto &cell : tria.active_cell_iterators())
          if (cell->is_locally_owned() && cell->center()[0] < 0.6)
            cell->set_refine_flag();
        tria.execute_coarsening_and_refinement();
      }
  else
    tria.load(samples + "checkpoint");

  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FE_HuZhangMoment<2>(2));
  WorkVector now(dof_handler.locally_owned_dofs(),
                 DoFTools::extract_locally_relevant_dofs(dof_handler),
                 MPI_COMM_WORLD),
    stored(now);
  ncfe::interpolate(dof_handler, Wave<2>(), now);

  ncfe::SolutionTransfer<2, WorkVector> transfer(dof_handler);
  if (writes)
    {
      now.update_ghost_values();
      transfer.prepare_for_serialization(now);
      return tria.save(samples + "checkpoint");
    }
  transfer.deserialize(stored);
  stored -= now;
  expect_near(stored.linfty_norm(), 0, 1e-13, "the change");
  expect(tria.has_hanging_nodes(), "the mesh is refined");
}



void
vectors_and_checkpoint()
{
  order_and_meaning_of_dofs();
  // deal.II 9.4 wrote it, and later versions have another format.
  if (!DEAL_II_VERSION_GTE(9, 5, 0))
    checkpoint();
}



int
main(int argc, char **argv)
{
  return tests::run(argc, argv, {NCFE_CASE(vectors_and_checkpoint)});
}
