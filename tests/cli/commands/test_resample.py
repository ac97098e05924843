import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import cells, command, facts
from tests.support import close, qz


def test_resample_sorts_and_keeps_stamps_exact(tmp_path):
    rows = [
        f"1700000000.{t} {x} 0 0 {' '.join(map(str, qz(10.0 * x)))}"
        for t, x in ((0, 0), (4, 4), (2, 2), (2, 9))
    ]
    (tmp_path / "in").write_text("\n".join(rows))
    assert "1 duplicate stamp (line 4): rows sorted" in command(
        "resample", "in", "--rate", 10, "-o", "out"
    )
    written = cells("out")
    assert written[:, 0].tolist() == [f"1700000000.{t}" for t in range(5)]
    close(written[:, 1].astype(float), np.arange(5))
    close(written[:, 4:].astype(float), qz(np.arange(5) * 10.0))
    (tmp_path / "at").write_text("1700000000100000001\n1700000001000000000\n")
    assert facts("resample", "in", "--at", "at", "-o", "out")["extrapolated"] == 1
    assert cells("out")[0] == "1700000000.100000001"
    with pytest.raises(FileError, match="at:2: is outside in"):
        command("resample", "in", "--at", "at", "-o", "out", "--outside", "raise")
