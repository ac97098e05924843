"""The Spark example, stopped and started again, with Spark itself on loopback."""

import importlib
import os
import sys

import numpy as np
import pandas as pd
import pytest

from rotamend import Status
from tests.fleets import SETTINGS, devices, interleaved, joined
from tests.servers import Server
from tests.support import ROOT, lacking, run, same_bits, tool

pytestmark = pytest.mark.integration
SPARK = ROOT / ".venv" / "spark"


@pytest.fixture
def parquet(monkeypatch):
    tool("java")
    if not SPARK.exists():
        lacking("Spark, which `make .venv/spark` installs,")
    monkeypatch.syspath_prepend(SPARK)
    return importlib.import_module("pyarrow.parquet")


def test_a_restarted_job_gives_the_bits_of_fuse(parquet, local, tmp_path):
    table = interleaved(devices([f"imu-{k}" for k in range(12)], seconds=6)).but(mag=None)
    table.times = (table.times * 1e9).astype(np.int64)
    # The second run begins with rows that the first has had.
    parts = [table[:3000], table[2900:]]
    arrived = joined(parts)
    columns = {"offset": np.arange(len(arrived)), "device": arrived.devices, "time": arrived.times}
    columns |= zip(["gx", "gy", "gz"], arrived.gyro.T, strict=True)
    columns |= zip(["ax", "ay", "az"], arrived.accel.T, strict=True)
    rows = importlib.import_module("pyarrow").table(columns)
    folders = source, sink, _ = [tmp_path / name for name in ("in", "out", "checkpoint")]
    source.mkdir()
    env = {"PYTHONPATH": str(SPARK), "PYSPARK_PYTHON": sys.executable}
    env |= {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_DIRS": str(tmp_path)}
    for k, part in enumerate([rows[:3000], rows[3000:]]):
        parquet.write_table(part, source / f"{k}.parquet")
        with Server() as server:
            example = ROOT / "examples" / "spark" / "fleet.py"
            run(
                sys.executable,
                example,
                server.address,
                *folders,
                env=os.environ | env,
                cwd=tmp_path,
            )

    found = pd.DataFrame(parquet.read_table(sink).to_pydict()).sort_values("offset")
    assert found["offset"].tolist() == list(range(len(arrived)))
    assert found["offset"][found["status"] == Status.SKIPPED].tolist() == list(range(3000, 3100))
    for name, own in found[found["status"] != Status.SKIPPED].groupby("device"):
        alone = table[table.devices == name].fused(local, time_unit="ns", **SETTINGS)
        same_bits(np.ascontiguousarray(own[["qx", "qy", "qz", "qw"]]), alone.rotation)
        assert own["status"].tolist() == alone.status.tolist()
