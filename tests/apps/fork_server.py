"""Starts an application many times for the price of once.

Loading the 200 libraries of Debian's deal.II takes longer than most test runs. So the program is
loaded once, with forking/server.cc preloaded, and waits in front of main(). forking/client.cc then
stands in for it, under mpiexec too: a copy of the waiting process runs main() with the client's
arguments, environment, directory and streams, and the client ends as that does.
"""
import atexit
import functools
import os
import subprocess
import tempfile

SOCKETS = tempfile.TemporaryDirectory()


@functools.cache
def fast_start(program):
    """The start of a command line. Where forking is not possible, that is the program itself."""
    if "NCFE_FORK_SERVER" not in os.environ:
        return [program]
    socket = os.path.join(SOCKETS.name, os.path.basename(program))
    settings = {"LD_PRELOAD": os.environ["NCFE_FORK_SERVER"], "LD_BIND_NOW": "1", "FORK_SOCKET": socket}
    # Linux schedules by session. So a waiting rank yields to its own ranks, and not to another test.
    server = subprocess.Popen([program, "--help"], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              env=os.environ | settings, start_new_session=True)
    atexit.register(server.communicate)
    atexit.register(server.kill)
    if server.stdout.readline() != b"waiting\n":
        return [program]
    return [os.environ["NCFE_FORK_CLIENT"], socket, program]
