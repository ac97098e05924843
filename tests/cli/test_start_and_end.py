"""What a command loads, and what it leaves when it is cut off."""

import signal
import sys

import pytest

from tests.cli.support import ESTIMATE
from tests.servers import patched
from tests.support import run

LIST_MODULES = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
UNUSED = "scipy.sparse", "scipy.linalg", "scipy.special", ".fusion", ".graphs", ".calibration"


def test_a_repair_loads_no_other_topic(server, tmp_path):
    program = f"{LIST_MODULES}\nimport rotamend_server as s; s.embedded().repair([[1, 0], [0, 1]])"
    command = [*patched(LIST_MODULES), "repair", ESTIMATE, "-o", tmp_path / "out"]
    for done in run(sys.executable, "-c", program), run(*command):
        loaded = [each for each in done.stderr.split() if each.startswith(("scipy", "rotamend_s"))]
        assert "rotamend_server.core.projection" in loaded
        assert [each for each in loaded if each.endswith(UNUSED) and ".files." not in each] == []


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_during_a_write_leaves_only_the_old_file(tmp_path, number):
    (out := tmp_path / "out.txt").write_text("old")
    cut_off = f"import os\nos.fsync = lambda _: os.kill(os.getpid(), {int(number)})"
    done = run(*patched(cut_off), "repair", ESTIMATE, "-o", out, check=False)
    assert (done.returncode, done.stderr) == (-number, "")
    assert (list(tmp_path.iterdir()), out.read_text()) == ([out], "old")
