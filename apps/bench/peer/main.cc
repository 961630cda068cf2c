// The peers as a program of their own, which ncfe-bench --peer runs.

#include <deal.II/base/mpi.h>

#include <iostream>

#include "race.h"

int
main(int argc, char **argv)
{
  using namespace ncfe::bench;
  try
    {
      const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
      AssertThrow(argc == 4,
                  ExcMessage("Usage: ncfe-peer NAME CELLS_PER_DIRECTION RUNS"));
      std::cout.precision(10);
      std::cout << simd_width_of_peer() << '\n';
      for (int run = 0; run < std::stoi(argv[3]); ++run)
        {
          const Lap lap = run_peer(argv[1], std::stoul(argv[2]), run == 0);
          std::cout << lap.seconds << ' ' << lap.error << ' ' << lap.n_steps
                    << '\n';
        }
      return 0;
    }
  catch (const std::exception &exception)
    {
      std::cerr << exception.what() << '\n';
      return 1;
    }
}
