"""JSON and gRPC-Web through the real Envoy, called with curl."""

import base64
import json
import re
import subprocess
import sys
from dataclasses import dataclass
from urllib.parse import unquote

import numpy as np
import pytest
import trustme
from google.protobuf import json_format

import rotamend
from rotamend._shared.rpcs import METHODS
from rotamend._shared.wire import SERVICE
from rotamend.v1 import algebra_pb2, common_pb2
from tests.failover import Cluster
from tests.servers import free_port, idle, scrape, wait_until
from tests.service.test_malformed import Composer
from tests.support import ROOT, close, documented, run, rz, tool

pytestmark = pytest.mark.integration

TOKEN, ORIGIN = "Authorization: Bearer secret", "https://app.example.com"
MATRIX = {"format": {"kind": "KIND_MATRIX"}, "values": [1, 0, 0, 0, 1, 0, 0, 0, 1]}


@dataclass
class Answer:
    code: int
    headers: dict
    body: bytes

    @property
    def json(self):
        assert self.headers["content-type"] == ["application/json"], self.body
        return json.loads(self.body)

    def detail(self, name):
        (found,) = (each for each in self.json["details"] if each["@type"].endswith(name))
        return found


def post(address, rpc, body, *headers, flags=(), kind="application/json"):
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    command = [tool("curl"), "-sS", "--noproxy", "*", "--data-binary", "@-", *map(str, flags)]
    command += [word for each in (f"Content-Type: {kind}", *headers) for word in ("-H", each)]
    command += ["-w", "%{stderr}%{http_code} %{header_json}", f"{address}/{SERVICE}/{rpc}"]
    done = subprocess.run(command, input=data, capture_output=True, timeout=60, check=True)
    code, _, found = done.stderr.partition(b" ")
    return Answer(int(code), json.loads(found), done.stdout)


@pytest.fixture(scope="module")
def cluster():
    settings = {"max_items": 500_000, "max_calls": 1, "metrics_listen": "127.0.0.1:0"}
    with Cluster(1, env={"ROTAMEND_TOKEN": "secret"}, **settings) as running:
        yield running


@pytest.fixture
def call(cluster):
    return lambda rpc, body, *more, **options: post(
        cluster.address, rpc, body, TOKEN, *more, **options
    )


@pytest.mark.parametrize("rpc", [each for each in METHODS if not each.endswith("Stream")])
def test_every_unary_rpc_answers_in_json_as_in_grpc(cluster, call, local, rpc):
    (request_type, reply_type), answered = METHODS[rpc], 0
    with cluster.channel() as channel:
        direct = channel.unary_unary(f"/{SERVICE}/{rpc}")
        for seed in range(300):
            composer = Composer(local, seed, likes_poses="Calibrate" in rpc)
            composer.mischief, composer.count = 0, 30 if rpc == "CalibrateMag" else 9
            request = request_type(**composer.fields(request_type.DESCRIPTOR))
            if rpc == "Random":
                request.seed = seed
            bearer = [("authorization", "Bearer secret")]
            sent = direct.future(request.SerializeToString(), metadata=bearer)
            if not sent.exception():
                text = json_format.MessageToJson(request, preserving_proto_field_name=answered > 0)
                reply = json_format.ParseDict(call(rpc, text.encode()).json, reply_type())
                assert str(reply) == str(reply_type.FromString(sent.result()))
                if (answered := answered + 1) == 2:
                    return
    pytest.fail("too few of the requests were valid")


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"matrices": MATRIX, "metod": "PROJECT_METHOD_SVD"}, "metod"),
        ({"matrices": MATRIX | {"format": {"kind": "KIND_MATRIX", "dimensions": 3}}}, "dimensions"),
        # Each is a field, but of another message.
        ({"matrices": MATRIX | {"kind": "KIND_MATRIX"}}, "kind"),
        ({"output": {"kind": "KIND_ROTVEC"}, "matrices": MATRIX, "values": [1]}, "values"),
        ({"matrices": MATRIX, '%s"\\': 1}, "?s????"),
    ],
)
def test_a_misspelt_field_is_an_error(call, body, field):
    found = call("Project", body)
    assert (found.code, found.json["code"]) == (400, 3)
    assert found.detail("ErrorInfo")["reason"] == "unknown_field"
    assert found.detail("BadRequest")["field_violations"][0]["field"] == field


@pytest.mark.parametrize(
    ("more", "reason", "cause"),
    [
        # JavaScript and MATLAB write NaN like this. Dropped, these would leave one whole vector.
        ('"vectors": [1, null, 3, null, null, 6]', "wrong_type", "vectors: has a null in a list"),
        ('"vectors": [[1, 2, 3], null]', "wrong_type", "vectors: has a null in a list"),
        ('"vectors": [null, null, null, 1, 2, 3]', "wrong_type", "vectors: has a null in a list"),
        ('"vectors": [[1, 2], [3, 4, 5, 6]]', "wrong_shape", "vectors: has rows of 2 and of 4"),
        ('"vectors": [1, {}, 2, 3]', "wrong_type", "vectors: cannot be an object"),
        ('"vectors": [1, 2], "vectors": [3]', "malformed_request", "vectors: is given twice"),
        ('"on_invalid": 1, "onInvalid": 2', "malformed_request", "on_invalid: is given twice"),
        (
            '"onInvalid": "flag"',
            "bad_option",
            "on_invalid: is not a known value; choose from ON_INVALID_UNSPECIFIED, ON_INVALID_",
        ),
    ],
)
def test_what_the_transcoder_would_misread_is_refused(call, more, reason, cause):
    found = call("Apply", f'{{"rotations": {json.dumps(MATRIX)}, {more}}}'.encode())
    assert (found.code, found.detail("ErrorInfo")["reason"]) == (400, reason)
    assert found.json["message"].startswith(cause)


def test_a_missing_number_is_a_text_and_a_null_field_is_unset(call):
    vectors = [[1, 2, 3], [1, "NaN", 3], ["Infinity", 2, 3]]
    body = {
        "rotations": MATRIX | {"format": {"kind": "KIND_MATRIX", "euler": None}},
        "vectors": vectors,
        "on_invalid": "ON_INVALID_FLAG",
    }
    assert call("Apply", body).json["status"] == ["STATUS_OK", *["STATUS_INVALID"] * 2]


def test_a_caller_may_set_a_deadline(call):
    assert call("Random", {"count": 200_000}, "grpc-timeout: 1m").code == 504


def test_a_state_resumes_however_its_text_is_escaped(call):
    def sample(time):
        return {
            "times": {"seconds": time},
            "samples": [[0, 0, 1]],
            "output": {"kind": "KIND_ROTVEC"},
        }

    state = call("Integrate", sample(0)).json["state"]
    escaped = "".join(f"\\u{ord(each):04x}" for each in state)
    text = json.dumps({"state": "STATE"} | sample(0.5)).replace("STATE", escaped)
    close(call("Integrate", text.encode()).json["rotation"]["values"], [0, 0, 0.5])


@pytest.mark.parametrize(
    "body",
    [
        b'{"count": 1, "seed": 1, dimensions: 2}',
        b'{"count": 1, "seed": 1, "output": {"kind": "KIND_QUAT"}}',
        b'{"count": "many", "seed": 1}',
        b'{"count": 1, "seed": 1, "dimension": {"a": 1}}',
        b'{"count": 1, "seed": 1',
        b'{"count": 1, "seed": 1, "dimension": NaN}',
        b'{"count": 1, "seed": 1} {"count": 2}',
    ],
)
def test_no_other_slip_is_passed_over(call, body):
    assert call("Random", b'{"count": 1, "seed": 1}').code == 200
    assert call("Random", body).code == 400


@pytest.mark.parametrize("entry", ["", '""', "true", '"x"', "NaN", "undefined", "1e999"])
def test_no_entry_of_a_list_is_dropped(call, entry):
    body = f'{{"rotations": {json.dumps(MATRIX)}, "vectors": [1, {entry}, 2, 3]}}'
    assert call("Apply", body.encode()).code == 400


def test_only_the_rpcs_are_there(call):
    assert call("Projekt", {}).code == 404
    assert call("Project?metod=1", {"matrices": MATRIX}).code == 400


def test_tokens_limits_and_shedding_hold_and_keep_their_details(cluster, call):
    found = post(cluster.address, "Project", {"matrices": MATRIX})
    assert (found.code, found.detail("ErrorInfo")["reason"]) == (401, "unauthenticated")
    found = call("Random", {"count": 500_001})
    facts = {"setting": "max_items", "allowed": "500000", "requested": "500001"}
    assert (found.code, found.detail("ErrorInfo")["metadata"]) == (429, facts)
    with cluster.channel() as channel:
        holding, request = idle(channel, "Random", metadata=[("authorization", "Bearer secret")])
        wait_until(lambda: scrape(cluster.replicas[0], "calls_in_flight"))
        found = call("Project", {"matrices": MATRIX})
        request.put(b"")
        request.put(None)
        list(holding)
    assert found.code == 503
    assert 0 < float(found.detail("RetryInfo")["retry_delay"].removesuffix("s")) < 2


def test_what_is_too_large_for_json_is_refused_in_json(call):
    assert len(call("Random", {"count": 200_000}).json["status"]) == 200_000
    many = {"matrices": MATRIX | {"values": MATRIX["values"] * 400_000}}
    for found, what in (
        (call("Random", {"count": 300_000}), "reply"),
        (call("Project", many), "request"),
    ):
        assert (found.code, found.detail("ErrorInfo")["reason"]) == (413, "limit_exceeded")
        assert found.json["message"].startswith(f"the {what} is over")


def test_grpc_web_gives_replies_and_errors(call):
    def framed(**fields):
        data = algebra_pb2.RandomRequest(**fields).SerializeToString()
        return b"\0" + len(data).to_bytes(4, "big") + data

    body = call("Random", framed(count=2), kind="application/grpc-web+proto").body
    end = 5 + int.from_bytes(body[1:5], "big")
    assert len(algebra_pb2.RandomResponse.FromString(body[5:end]).status) == 2
    assert b"grpc-status:0" in body[end:]
    text = base64.b64encode(framed(count=1, dimension=1))
    headers = call("Random", text, kind="application/grpc-web-text").headers
    assert (headers["grpc-status"], unquote(headers["grpc-message"][0])[:9]) == (["3"], "dimension")
    detail = common_pb2.Error.FromString(base64.b64decode(headers["rotamend-error-bin"][0] + "=="))
    assert detail.invalid_input.field == "dimension"


def allowed(address, origin):
    """What a browser is told before a call, after one, and after those that Envoy refuses."""
    asking = f"Origin: {origin}", "Access-Control-Request-Method: POST"
    answers = [post(address, "Random", b"", *asking, flags=["-X", "OPTIONS"])]
    bodies = {}, {"cont": 1}, {"count": 300_000}, b"{%s}" % (b" " * 9_000_000)
    answers += [post(address, "Random", body, asking[0], TOKEN) for body in bodies]
    assert [each.code for each in answers[-2:]] == [413, 413]
    return [each.headers.get("access-control-allow-origin") for each in answers]


def test_no_origin_may_call_until_it_is_named(cluster):
    assert allowed(cluster.address, ORIGIN) == [None] * 5
    with Cluster(1, origins=[ORIGIN]) as named:
        assert allowed(named.address, ORIGIN) == [[ORIGIN]] * 5
        assert allowed(named.address, f"{ORIGIN}.example.org") == [None] * 5


class Gateway(subprocess.Popen):
    """What `make gateway` runs."""

    def __init__(self, *flags):
        tool("envoy")
        command = [sys.executable, ROOT / "tools/gateway.py", "--port", free_port(), *flags]
        super().__init__(list(map(str, command)), stdout=subprocess.PIPE, text=True)
        self.url = re.search(r"http\S+", self.stdout.readline())[0]

    def __exit__(self, *error):
        self.terminate()
        super().__exit__(*error)


def test_the_manuals_calls_work_with_make_gateway():
    with Gateway() as gateway:
        good, bad = (
            json.loads(run("sh", "-c", each.replace("http://127.0.0.1:8080", gateway.url)).stdout)
            for heading in ("JSON over HTTP", "Errors")
            for each in documented("languages.md", heading)
        )
    assert gateway.returncode == 0
    close(good["rotation"]["values"], rz(-np.degrees(np.arctan(0.25))).ravel())
    info, request = bad["details"]
    assert (info["reason"], info["metadata"]["index"]) == ("zero_quaternion", "1")
    assert request["field_violations"][0]["field"] == "rotations"


def test_tls_ends_at_envoy_for_grpc_and_json(tmp_path):
    authority, ca, both = trustme.CA(), tmp_path / "ca", tmp_path / "both"
    authority.cert_pem.write_to_path(ca)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(both)
    with Gateway("--tls", both, both) as gateway:
        address = gateway.url.removeprefix("https://")
        with rotamend.Client(address, tls=rotamend.Tls(ca=ca)) as client:
            close(client.project(2 * np.eye(3)).rotation, np.eye(3))
        for version in ("--http1.1", "--http2"):
            found = post(
                gateway.url, "Project", {"matrices": MATRIX}, flags=["--cacert", ca, version]
            )
            assert found.json["status"] == ["STATUS_OK"]
        with pytest.raises(subprocess.CalledProcessError):
            post(f"http://{address}", "Project", {"matrices": MATRIX})
