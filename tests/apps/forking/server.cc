// Preloaded into a program, this takes the place of its main().

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <vector>

#include "request.h"

namespace
{
  using namespace forking;
  using Main = int (*)(int, char **, char **);

  Main real_main = nullptr;

  /**
   * A copy would lack the threads that a library started while it was loaded.
   * Some libraries end theirs at the first fork.
   */
  bool
  has_other_threads()
  {
    const pid_t child = fork();
    if (child == 0)
      _exit(0);
    waitpid(child, nullptr, 0);
    usleep(10000);
    const std::filesystem::directory_iterator threads("/proc/self/task");
    return std::distance(begin(threads), end(threads)) > 1;
  }



  int
  run_as(const Files &files, const int n_arguments, std::vector<char> &strings)
  {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int stream = 0; stream < 3; ++stream)
      dup2(files[stream], stream);
    require(fchdir(files[3]) == 0, "fchdir");
    for (const int file : files)
      close(file);

    static std::vector<char *> words;
    for (std::size_t k = 0; k < strings.size();
         k += std::strlen(&strings[k]) + 1)
      words.push_back(&strings[k]);
    words.insert(words.begin() + n_arguments, nullptr);
    words.push_back(nullptr);
    clearenv();
    for (char **variable = &words[n_arguments + 1]; *variable; ++variable)
      putenv(*variable);
    return real_main(n_arguments, words.data(), environ);
  }



  /**
   * Returns only in the process that ran main().
   */
  int
  attend(const int client)
  {
    Request request;
    require(recvmsg(client, &request.message, MSG_WAITALL) > 0, "receive");
    Files files;
    std::memcpy(files.data(),
                CMSG_DATA(CMSG_FIRSTHDR(&request.message)),
                sizeof(files));

    // The environment points into these until the very end.
    auto &strings = *new std::vector<char>(request.sizes.n_bytes);
    require(recv(client, strings.data(), strings.size(), MSG_WAITALL) ==
              ssize_t(strings.size()),
            "receive");

    // If the client is killed, SIGIO ends this process, and that the worker.
    fcntl(client, F_SETOWN, getpid());
    fcntl(client, F_SETFL, O_ASYNC);
    signal(SIGCHLD, SIG_DFL);
    const pid_t worker = fork();
    require(worker >= 0, "fork");
    if (worker == 0)
      {
        close(client);
        return run_as(files, request.sizes.n_arguments, strings);
      }

    int status = 0;
    require(waitpid(worker, &status, 0) == worker, "waitpid");
    send(client, &status, sizeof(status), MSG_NOSIGNAL);
    _exit(0);
  }



  int
  serve(int, char **, char **)
  {
    if (has_other_threads())
      return 0;
    const int         listener = socket(AF_UNIX, SOCK_STREAM, 0);
    const sockaddr_un address  = address_of(std::getenv("FORK_SOCKET"));
    require(bind(listener,
                 reinterpret_cast<const sockaddr *>(&address),
                 sizeof(address)) == 0 &&
              listen(listener, 16) == 0 && write(1, "waiting\n", 8) == 8,
            "listen");

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGCHLD, SIG_IGN);
    while (true)
      {
        const int client = accept(listener, nullptr, nullptr);
        require(client >= 0, "accept");
        if (fork() == 0)
          {
            close(listener);
            return attend(client);
          }
        close(client);
      }
  }
} // namespace



extern "C" int
__libc_start_main(const Main main,
                  const int  argc,
                  char     **argv,
                  void      *initialize,
                  void      *finalize,
                  void      *finalize_loader,
                  void      *stack_end)
{
  real_main        = main;
  const auto start = reinterpret_cast<decltype(&__libc_start_main)>(
    dlsym(RTLD_NEXT, "__libc_start_main"));
  return start(
    serve, argc, argv, initialize, finalize, finalize_loader, stack_end);
}
