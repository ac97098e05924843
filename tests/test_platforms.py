"""With the parts of POSIX hidden that Windows lacks, and as far as a test can, as macOS."""

import sys

import numpy as np
import pytest

from rotamend import Status
from tests.cli.support import ESTIMATE, GYRO, REFERENCE
from tests.servers import Server, patched
from tests.support import data, run

# Libraries choose their ways when they are imported, and are not what is tested here.
WITHOUT_POSIX = """
import ctypes, functools, multiprocessing.connection, os, pathlib, signal, socket, sys
import grpc, numba, prometheus_client
# Windows makes its pairs of sockets in another way.
socket.socketpair = functools.partial(socket.socketpair, socket.AF_UNIX)
for module, names in {
    os: "fork register_at_fork sched_getaffinity sysconf set_blocking getuid geteuid chown fchmod",
    signal: "SIGHUP SIGQUIT SIGUSR1 SIGALRM SIGPIPE alarm setitimer",
    socket: "AF_UNIX SO_REUSEPORT",
}.items():
    for name in names.split():
        delattr(module, name)
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios"]))
def refuse(event, arguments):
    if event == "os.symlink":
        raise OSError(1314, "A required privilege is not held by the client")
    if event == "ctypes.dlopen" and arguments[0] is None:
        raise TypeError("LoadLibrary() argument 1 must be str, not None")
    if event in ("open", "os.listdir") and str(arguments[0]).startswith("/proc"):
        raise FileNotFoundError(2, "No such file or directory")
sys.addaudithook(refuse)
"""
# The same choice, but only in our own modules that make it.
ELSEWHERE = """
sys.platform = {!r}
import rotamend_server.runtime.admission.heap
import rotamend_server.runtime.processes.platforms as platforms, types
platforms.sys, sys.platform = types.SimpleNamespace(platform=sys.platform), "linux"
"""
WINDOWS = WITHOUT_POSIX + ELSEWHERE.format("win32")
MACOS = "import sys, grpc, numba, prometheus_client" + ELSEWHERE.format("darwin")


def test_the_client_and_embedded_need_nothing_of_posix(server):
    program = """
import asyncio, numpy as np, rotamend, rotamend_server
async def later():
    async with rotamend.AsyncClient(sys.argv[1]) as client:
        return await client.project(np.eye(3))
for client in rotamend_server.embedded(), rotamend.Client(sys.argv[1]):
    with client, client.integrator() as feed, client.fleet(world="enu") as fleet:
        fleet.send([1], [0], [[0, 0, 0]], [[0, 0, 9.8]])
        print(feed.send([0], [[0, 0, 1]]).ok[0], client.reconcile([[0, 1]], [np.eye(3)]).certified)
print(asyncio.run(later()).status)
"""
    done = run(sys.executable, "-c", WITHOUT_POSIX + program, server.address)
    assert done.stdout.split() == ["True"] * 4 + ["OK"]


def test_the_file_commands_need_nothing_of_posix(tmp_path):
    commands = [
        ["repair", ESTIMATE, "-o", "repaired.txt"],
        ["align", "repaired.txt", REFERENCE, "--model", "similarity", "-o", "repaired.csv"],
        ["integrate", GYRO, "-o", "turned.csv"],
        ["smooth", "repaired.txt", "-o", "turned.csv"],
    ]
    for arguments in commands:
        assert "wrote" in run(*patched(WITHOUT_POSIX), *arguments, cwd=tmp_path).stdout


def test_a_bag_in_sqlite_is_read_without_a_link():
    bag = next(data("logs").rglob("*.db3"))
    plain, hidden = (
        run(*patched(each), "inspect", bag, check=False) for each in ("", WITHOUT_POSIX)
    )
    assert (hidden.stdout, hidden.stderr) == (plain.stdout, plain.stderr)
    assert "/" in (plain.stdout + plain.stderr).replace(str(bag), "")


def test_the_server_runs_and_names_what_it_lacks():
    with Server(command=patched(WINDOWS)) as server, server.client() as client:
        assert client.project(np.eye(3)).status == Status.OK
    assert [len(server.events(f"has no {each}")) for each in ("/proc", "SIGHUP")] == [1, 1]
    assert server.process.returncode == 0


@pytest.mark.parametrize(
    ("flag", "cause"),
    [("--workers=2", "has no SO_REUSEPORT"), ("--listen=unix:socket", "has no Unix sockets")],
)
def test_a_setting_that_cannot_work_is_refused(tmp_path, flag, cause):
    command = [*patched(WINDOWS), "serve", "--listen=127.0.0.1:0", flag]
    done = run(*command, check=False, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


def test_workers_warn_where_connections_are_not_shared_out():
    with Server(command=patched(MACOS), workers=2) as server:
        assert server.events("only Linux shares out")
