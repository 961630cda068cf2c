#ifndef ncfe_tests_apps_forking_request_h
#define ncfe_tests_apps_forking_request_h

#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>

// See ../fork_server.py. The client sends a Request, then its arguments and its
// environment as strings that end in zero. It gets back a status of waitpid().

namespace forking
{
  /**
   * The three standard streams, and the working directory.
   */
  using Files = std::array<int, 4>;

  struct Request
  {
    Request()
    {
      message.msg_iov        = &part;
      message.msg_iovlen     = 1;
      message.msg_control    = control.data();
      message.msg_controllen = control.size();
    }

    Request(const Request &) = delete;

    struct
    {
      int         n_arguments = 0;
      std::size_t n_bytes     = 0;
    } sizes;

    iovec part = {&sizes, sizeof(sizes)};
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(Files))> control = {};
    msghdr message                                                       = {};
  };

  inline void
  require(const bool has_worked, const char *const what)
  {
    if (has_worked)
      return;
    std::perror(what);
    std::_Exit(125);
  }

  inline sockaddr_un
  address_of(const char *const path)
  {
    sockaddr_un address = {AF_UNIX, {}};
    require(std::strlen(path) < sizeof(address.sun_path), "a path is too long");
    std::memcpy(address.sun_path, path, std::strlen(path));
    return address;
  }
} // namespace forking

#endif
