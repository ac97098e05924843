from collections import Counter

import pytest
from hypothesis import HealthCheck, settings

import rotamend_server
from tests.servers import Server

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


def pytest_terminal_summary(terminalreporter):
    """One line for each thing that is missing, however many tests need it."""
    skipped = terminalreporter.stats.get("skipped", [])
    for reason, count in Counter(each.longrepr[2] for each in skipped).items():
        terminalreporter.write_line(f"{count} skipped: {reason.removeprefix('Skipped: ')}")
