"""A fork, with the client in each state that a program may have it in."""

import sys

import pytest

from tests.forking import CASES
from tests.support import ROOT, run


@pytest.mark.parametrize("case", CASES)
def test_both_processes_go_on_or_the_child_names_the_fork(server, case):
    done = run(sys.executable, ROOT / "tests" / "forking.py", server.address, case)
    assert done.stdout.split() == CASES[case]
