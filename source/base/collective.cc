#include <ncfe/base/collective.h>

#include <boost/algorithm/string/trim.hpp>
#include <boost/serialization/string.hpp>

#include <sstream>

namespace ncfe::internal
{
  std::string
  message_of(const std::exception &exception)
  {
    const auto *framed = dynamic_cast<const ExceptionBase *>(&exception);
    if (!framed)
      return exception.what();

    std::ostringstream text;
    framed->print_info(text);
    return boost::algorithm::trim_copy(text.str());
  }



  void
  throw_on_all_ranks(const MPI_Comm              &communicator,
                     const std::function<void()> &local_work)
  {
    const unsigned int n_ranks = internal::n_ranks(communicator);
    if (n_ranks == 1)
      return local_work();

    unsigned int failed_rank = n_ranks;
    std::string  message;
    try
      {
        local_work();
      }
    catch (const std::exception &exception)
      {
        failed_rank = Utilities::MPI::this_mpi_process(communicator);
        message     = message_of(exception);
      }

    failed_rank = Utilities::MPI::min(failed_rank, communicator);
    if (failed_rank == n_ranks)
      return;
    message = Utilities::MPI::broadcast(communicator, message, failed_rank);
    AssertThrow(false, ExcMessage(message));
  }
} // namespace ncfe::internal
