#ifndef ncfe_base_collective_h
#define ncfe_base_collective_h

#include <deal.II/base/mpi.h>

#include <ncfe/base/compatibility.h>

#include <exception>
#include <functional>
#include <string>

namespace ncfe::internal
{
  /**
   * The text of an exception, without deal.II's frame and stack trace.
   */
  std::string
  message_of(const std::exception &exception);

  /**
   * One if MPI was not initialized.
   */
  inline unsigned int
  n_ranks(const MPI_Comm &communicator)
  {
    return Utilities::MPI::job_supports_mpi() ?
             Utilities::MPI::n_mpi_processes(communicator) :
             1;
  }

  /**
   * Whether @p condition holds on some rank. MPI need not be initialized.
   */
  inline bool
  on_any_rank(const bool condition, const MPI_Comm &communicator)
  {
    return n_ranks(communicator) == 1 ?
             condition :
             Utilities::MPI::max(int(condition), communicator) > 0;
  }

  inline bool
  on_all_ranks(const bool condition, const MPI_Comm &communicator)
  {
    return !on_any_rank(!condition, communicator);
  }

  /**
   * Runs @p local_work, which must not communicate. If it throws on some rank,
   * all ranks throw the message of the lowest one, and none is left waiting.
   */
  void
  throw_on_all_ranks(const MPI_Comm              &communicator,
                     const std::function<void()> &local_work);
} // namespace ncfe::internal

namespace ncfe
{
  using internal::message_of;
  using internal::throw_on_all_ranks;
} // namespace ncfe

#endif
