import numpy as np

from tests.cli.support import ESTIMATE, command, facts
from tests.support import qz


def test_inspect_finds_each_fault_on_its_line():
    times, quaternions = np.arange(60.0), qz(np.arange(60) + 90.0 * (np.arange(60) >= 50))
    times[10], times[20], times[30:] = 9, 18.5, times[30:] + 5
    quaternions[40:] *= -1
    quaternions[3] *= 1.01
    quaternions[5], quaternions[7] = 0, np.nan
    np.savetxt("in", np.column_stack([times / 10, np.zeros((60, 3)), quaternions]))
    assert facts("inspect", "in", "--check", code=1)["findings"] == {
        "drift": [4, 6],
        "invalid": [6],
        "missing": [8],
        "duplicate_stamps": [11],
        "backward_stamps": [21],
        "gaps": [31],
        "sign_flips": [41],
        "jumps": [51],
    }
    np.save("mirror.npy", [np.eye(3), np.diag([1, 1, -1])])
    assert "1 mirror image: line 2" in command("inspect", "mirror.npy")
    command("inspect", ESTIMATE, "--check", code=1)
    command("inspect", ESTIMATE, "--check", "--ignore", "drift")
