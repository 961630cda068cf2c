// Usage: fork-client SOCKET PROGRAM [ARGUMENT]...

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <string>

#include "request.h"

int
main(int argc, char **argv)
{
  using namespace forking;
  require(argc > 2, "arguments");
  const int         server  = socket(AF_UNIX, SOCK_STREAM, 0);
  const sockaddr_un address = address_of(argv[1]);
  require(connect(server,
                  reinterpret_cast<const sockaddr *>(&address),
                  sizeof(address)) == 0,
          "connect");

  std::string strings;
  for (char **list : {argv + 2, environ})
    for (; *list; ++list)
      strings.append(*list, std::strlen(*list) + 1);

  Request request;
  request.sizes         = {argc - 2, strings.size()};
  const Files    files  = {{0, 1, 2, open(".", O_PATH)}};
  cmsghdr *const header = CMSG_FIRSTHDR(&request.message);
  header->cmsg_len      = CMSG_LEN(sizeof(files));
  header->cmsg_level    = SOL_SOCKET;
  header->cmsg_type     = SCM_RIGHTS;
  std::memcpy(CMSG_DATA(header), files.data(), sizeof(files));
  require(sendmsg(server, &request.message, 0) > 0 &&
            send(server, strings.data(), strings.size(), 0) ==
              ssize_t(strings.size()),
          "send");

  int status = 0;
  require(recv(server, &status, sizeof(status), MSG_WAITALL) == sizeof(status),
          "receive");
  if (WIFSIGNALED(status))
    raise(WTERMSIG(status));
  return WIFEXITED(status) ? WEXITSTATUS(status) : 125;
}
