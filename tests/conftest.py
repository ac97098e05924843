import os

# Before NumPy loads. Tests run side by side, and LAPACK's own threads would only fight them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import shutil
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings

import rotamend_server
from tests.servers import Server
from tests.support import ROOT, run

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def remote(server):
    with server.client() as client:
        yield client


@pytest.fixture(scope="session")
def local():
    return rotamend_server.embedded()


@pytest.fixture(params=["local", "remote"])
def client(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def source(tmp_path):
    """The tracked files as they are now, in a repository of their own."""
    copy = tmp_path / "source"
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).stdout.splitlines():
        if (ROOT / name).exists():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for step in (["init"], ["add", "."], [*identity, "commit", "-m", "copy"]):
        run("git", *step, cwd=copy)
    return copy


def pytest_terminal_summary(terminalreporter):
    """One line for each thing that is missing, however many tests need it."""
    skipped = terminalreporter.stats.get("skipped", [])
    for reason, count in Counter(each.longrepr[2] for each in skipped).items():
        terminalreporter.write_line(f"{count} skipped: {reason.removeprefix('Skipped: ')}")
