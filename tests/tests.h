#ifndef ncfe_tests_tests_h
#define ncfe_tests_tests_h

// A test program is a list of named cases. It judges each itself, and writes
// one verdict per case to the file that the harness compares.

#include <deal.II/base/mpi.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include <fstream>

using namespace ncfe;
using ncfe::internal::describe;

namespace tests
{
  inline unsigned int n_expectations = 0;
  inline std::string  failures;

  inline void
  expect(const bool condition, const std::string &what)
  {
    ++n_expectations;
    if (!condition && failures.size() < 2000)
      failures += "\n  " + what;
  }

  inline void
  expect_near(const double       found,
              const double       expected,
              const double       tolerance,
              const std::string &what)
  {
    expect(std::abs(found - expected) <= tolerance,
           what + " is " + describe(found) + ", off by " +
             describe(found - expected));
  }

  /**
   * Expects an exception whose message contains @p phrase.
   */
  inline void
  expect_refusal(const std::string &phrase, const std::function<void()> &work)
  {
    std::string message = "nothing";
    try
      {
        work();
      }
    catch (const std::exception &exception)
      {
        message = ncfe::internal::message_of(exception);
      }
    expect(message.find(phrase) != std::string::npos,
           "expected '" + phrase + "', but got: " + message);
  }

  using Cases = std::vector<std::pair<std::string, std::function<void()>>>;

  inline int
  run(int argc, char **argv, const Cases &cases)
  {
    const char *const  requested = std::getenv("TEST_N_THREADS");
    const unsigned int n_threads =
      requested ? std::max(1, std::stoi(requested)) : 1;
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, n_threads);

    std::ostringstream verdicts;
    for (const auto &[name, work] : cases)
      {
        n_expectations = 0;
        failures.clear();
        work();
        if (Utilities::MPI::sum(n_expectations, MPI_COMM_WORLD) == 0)
          failures = "\n  the case expects nothing";
        std::string all;
        for (const auto &part :
             Utilities::MPI::all_gather(MPI_COMM_WORLD, failures))
          all += part;
        verdicts << name << (all.empty() ? ": OK" : ": FAILED") << all << "\n";
      }
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::ofstream("output") << verdicts.str();
    return 0;
  }
} // namespace tests

using tests::expect;
using tests::expect_near;
using tests::expect_refusal;

#define NCFE_CASE(function) tests::Cases::value_type(#function, function)

#endif
