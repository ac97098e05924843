"""That the lint step sees a wrong field. This needs mypy."""

import re

import pytest

from tests.support import ROOT, run, tool

pytestmark = pytest.mark.integration

PROGRAM = """
import numpy as np
from rotamend import _arguments as arguments
from rotamend._batches import Batch
from rotamend._plans import Reply
from rotamend._shared import fields
from rotamend._shared.wire import Parcel
from rotamend.v1 import calibration_pb2 as pb
from rotamend.v1 import series_pb2
from rotamend_server.core.foundations.items import Array, all_ok
from rotamend_server.service.call import Call

field, out = fields.CalibrateRequest, fields.CalibrateResponse

def handler(
    call: Call[pb.CalibrateRequest], reply: Parcel[pb.CalibrateResponse], numbers: Array
) -> None:
    call.stored(field.rotations_a)
    call.stored(field.rotation_a)  # misspelt
    call.stored("rotations_a")  # unchecked
    call.stored(field.times_a)  # holds something else
    call.amount(fields.AlignRequest.sigma)  # of another message
    call.check(out.inliers, all_ok(1))  # of the reply
    reply.put(out.weak_axis, numbers)
    reply.put(out.inliers, numbers)  # of another type
    call.reply(fields.DistanceResponse, all_ok(1), {out.weak_axis: numbers})  # of another reply

def choices(call: Call[series_pb2.IntegrateRequest]) -> None:
    call.choice(fields.IntegrateRequest.kind, "rate")
    call.choice(fields.IntegrateRequest.kind, "rates")  # no such value

def operation(reply: Reply[pb.CalibrateResponse]) -> Batch[pb.CalibrateRequest]:
    arguments.request(pb.CalibrateRequest, max_offset=1.0)
    arguments.request(pb.CalibrateRequest, max_ofset=1.0)  # misspelt
    arguments.request(pb.CalibrateRequest, max_offset="1")  # of another type
    reply.get(fields.AlignResponse.weak_axis)  # of another reply
    return Batch(1, arguments.times([], fields.IntegrateRequest.times, "s"))  # of another request
"""


def test_mypy_refuses_each_wrong_use_and_no_other(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    ran = run(tool("mypy"), "--cache-dir", tmp_path, program, cwd=ROOT, check=False)
    refused = {int(line) for line in re.findall(r"program\.py:(\d+): error", ran.stdout)}
    marked = {k for k, line in enumerate(PROGRAM.splitlines(), 1) if "#" in line}
    assert refused == marked, ran.stdout + ran.stderr
