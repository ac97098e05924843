"""The gateway's Lua, as it is shipped, in the LuaJIT that Envoy has too."""

import base64
import json
import re

import pytest
from lupa.luajit21 import LuaRuntime

from tests.support import ROOT

SHIPPED = re.search(r"inline_bytes: (.*)", (ROOT / "deploy" / "envoy.yaml").read_text())[1]
LUA = LuaRuntime()
LUA.execute(base64.b64decode(SHIPPED).decode())
ASK = LUA.eval("""
function(path, kind, text)
  local answer
  local headers = {get = function(_, name) return name == ":path" and path or kind end}
  local body = {length = function() return #text end, getBytes = function() return text end}
  envoy_on_request({
    headers = function() return headers end,
    body = function() return body end,
    respond = function(_, _, refusal) answer = refusal end,
  })
  return answer
end
""")


def refusal(rpc, text, kind="application/json"):
    """The reason and the message, or None."""
    if answer := ASK(f"/rotamend.v1.RotationService/{rpc}", kind, text):
        return json.loads(answer)["details"][0]["reason"], json.loads(answer)["message"]
    return None


@pytest.mark.parametrize(
    ("rpc", "text"),
    [
        ("Fuse", '{"accel": [0, 0, 9.8, 0, 0, 9.8], "gyro": [[0, 0, 0], [0, "NaN", 1e-3]]}'),
        ("Fuse", '{"accel": [[0, 0, 9.8, 0, 0, 9.8]], "mag": null, "gnssVelocity": []}'),
        ("Fuse", '{"times": {"seconds": [[0, 1], [2]]}, "gyro": [[[0,0,0], [0,0,0]], [[0,0,0]]]}'),
        (
            "Align",
            '{"source": [[[1,0], [0,1]], [[1,1]]], "weights": [[1, 1], [1]], "counts": [2,1], '
            '"dimension": 2}',
        ),
        ("Project", '{"matrices": {"values": [\n[[1, 0],\n [0, 1]]\n]}, "onInvalid": 2}'),
        ("Convert", '{"world_axes": {"source": "ned", "target": "enu"}}'),
        ("Integrate", r'{"state": "a\"b\\", "frame": "FRAME_BODY"}'),
        ("Project", '{"matrices": {"values": [[1, 0]], "format": {"kind": 1, "dimension": 2}}}'),
        ("Convert", '{"rotations": {"format": {"kind": "KIND_POSE_3X4"}, "values": [[1,0,0,5]]}}'),
        ("Unknown", '{"anything": [[1], [1, 2]]}'),
    ],
)
def test_what_the_transcoder_reads_rightly_passes(rpc, text):
    assert refusal(rpc, text) is None


@pytest.mark.parametrize(
    ("rpc", "text", "message"),
    [
        ("Fuse", '{"accel": [[0,0],[9.8,0,0,9.8]]}', "accel: has rows of 2 and of 4 numbers"),
        ("Fuse", '{"accel": [[0,0,1],[],[0,0,1]]}', "accel: has rows of 3 and of 0 numbers"),
        (
            "Fuse",
            '{"gnssVelocity": [[0,0],[1,0],[0,1]]}',
            "gnss_velocity: has rows of 2 numbers, not 3",
        ),
        ("Apply", '{"vectors": [1, [2, 3, 4], 5, 6]}', "vectors: has numbers beside its rows"),
        (
            "Project",
            '{"matrices": {"values": [[[1,0,0],[0,1],[0,0,0,1]]]}}',
            "values: has rows of 3",
        ),
        (
            "Convert",
            '{"rotations": {"values": [[0,0,0,1]], "format": {"kind": "KIND_ROTVEC"}}}',
            "values: has rows of 4 numbers, but items of 3",
        ),
        (
            "Project",
            '{"matrices": {"format": {"kind": "KIND_MATRIX"}, "values": [[[1,0,0,5]]]}}',
            "values: has rows of 4 numbers, but items of 9",
        ),
        ("Align", '{"source": [[1,0], [0,1], [2,2]]}', "source: has rows of 2 numbers, but items"),
        ("Reconcile", '{"edges": [[0, 1, 2], [1, 2, 0]]}', "edges: has rows of 3 numbers, not 2"),
    ],
)
def test_rows_that_flattening_would_regroup_are_refused(rpc, text, message):
    reason, found = refusal(rpc, text)
    assert (reason, found[: len(message)]) == ("wrong_shape", message)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('{"vektors": []}', "unknown_field"),
        ('{"vectors": [[1, 2, 3], null]}', "wrong_type"),
        ('{"vectors": [1, {}]}', "wrong_type"),
        ('{"vectors": [1], "vectors": [2]}', "malformed_request"),
        ('{"on_invalid": "flag"}', "bad_option"),
        ('{"vectors', "malformed_request"),
        ("{'vectors': []}", "malformed_request"),
    ],
)
def test_other_slips_are_refused_in_json_but_grpc_is_not_read(text, reason):
    assert refusal("Apply", text)[0] == reason
    assert refusal("Apply", text, "application/grpc+proto") is None


def test_no_cut_of_a_request_breaks_the_script():
    text = r'{"rotations": {"format": {"kind": "KIND_ANGLE"}, "values": [[1], ["\u004e"]]}}'
    reasons = {(refusal("Apply", text[:end]) or [None])[0] for end in range(len(text))}
    assert reasons == {None, "malformed_request"}
