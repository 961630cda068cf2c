#include <ncfe/base/collective.h>

#include <chrono>
#include <iostream>
#include <thread>

#include "../input/command_line.h"
#include "../input/parameter_file.h"
#include "../output/report.h"
#include "../setup/discretization.h"
#include "application.h"
#include "linear_solver.h"
#include "simulation.h"
#include "version.h"

namespace ncfe::apps
{
  namespace
  {
    void
    obey(const Application &application, const CommandLine &command_line)
    {
      const auto print = [](const std::string &text) {
        if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
          std::cout << text << std::flush;
      };

      using Action = CommandLine::Action;
      if (command_line.action == Action::help)
        return print(CommandLine::help(application.name, application.purpose));
      if (command_line.action == Action::version)
        return print(application.name + " " NCFE_VERSION
                                        " (deal.II " DEAL_II_PACKAGE_VERSION
                                        ")\n");
      if (command_line.action == Action::list_elements)
        return print(element_list(application.equation));

      Parameters parameters;
      Simulation<2>::declare_parameters(parameters, application.equation);
      application.declare_parameters(parameters);
      Report::declare_parameters(parameters);
      throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
        if (!command_line.parameter_file.empty())
          read_parameter_file(command_line.parameter_file, parameters);
        for (const std::string &assignment : command_line.assignments)
          read_assignment(assignment, parameters);
      });
      parameters.close();
      if (command_line.action == Action::print_parameters)
        return print(parameters.to_text());

      const Schedule schedule(parameters);
      if (!schedule.is_steady())
        parameters.start_clock();
      Report report(parameters, command_line.output_directory);
      if (command_line.resumes)
        report.resume(schedule.end);
      application.run(parameters, report);
      report.print_table();
    }



    /**
     * Whether the other ranks get here too. They do not if a failure, such as a
     * lack of memory, struck inside a collective call.
     */
    bool
    all_ranks_arrive(const MPI_Comm &unused_communicator)
    {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Ibarrier(unused_communicator, &request);
      int arrived = 0;
      for (unsigned int attempt = 0; attempt < 3000 && !arrived; ++attempt)
        {
          std::this_thread::sleep_for(std::chrono::milliseconds(10));
          MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
        }
      return arrived;
    }
  } // namespace



  int
  run_application(const Application &application, int argc, char **argv)
  {
    // PETSc would act on options such as --help.
    int                                          n_passed = 1;
    Utilities::MPI::MPI_InitFinalize             mpi(n_passed, argv);
    const Utilities::MPI::DuplicatedCommunicator for_failures(MPI_COMM_WORLD);

    const auto fail = [&](const int status, const std::string &message) {
      const bool together = all_ranks_arrive(*for_failures);
      if (!together || Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        std::cerr << application.name + ": error: " + message + "\n";
      if (!together)
        MPI_Abort(MPI_COMM_WORLD, status);
      return status;
    };

    try
      {
        obey(application, CommandLine(argc, argv));
        return 0;
      }
    catch (const SolverFailure &failure)
      {
        return fail(1, message_of(failure));
      }
    catch (const std::bad_alloc &)
      {
        return fail(1, "Out of memory. Use a coarser mesh or more machines.");
      }
    catch (const std::exception &exception)
      {
        return fail(2, message_of(exception));
      }
  }
} // namespace ncfe::apps
