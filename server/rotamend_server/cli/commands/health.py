"""`health`: ask whether a server is ready."""

import sys
import time
from typing import Annotated

import grpc
import typer
from grpc_health.v1 import health_pb2

from rotamend._shared.connection import Connection
from rotamend._shared.errors import from_rpc

from ...files.output import printing
from ..options import Remote


def health(
    remote: Remote,
    wait: Annotated[
        float, typer.Option(metavar="SECONDS", min=0, help="Keep asking for this long.")
    ] = 0,
) -> None:
    """Exit with 0 if the server is SERVING, and with 1 if not.

    Example: rotamend health --server 127.0.0.1:50051 --wait 60
    """
    connection = Connection(grpc, **remote.connection(_TIMEOUT_SECONDS), retries=0)
    deadline = time.monotonic() + wait
    while True:
        answers = [_ask(connection) for _ in connection.addresses]
        if (serving := set(answers) == {"SERVING"}) or time.monotonic() >= deadline:
            with printing():
                print("\n".join(answers), file=sys.stdout if serving else sys.stderr)
            raise typer.Exit(0 if serving else 1)
        time.sleep(_POLL_SECONDS)


_TIMEOUT_SECONDS = 5.0  # A server that is well answers at once,
_POLL_SECONDS = 0.1  # so a probe can ask often.


def _ask(connection: Connection) -> str:
    check, address = connection.method("/grpc.health.v1.Health/Check")
    try:
        reply = health_pb2.HealthCheckResponse.FromString(check(b"", connection.policy.timeout))
    except grpc.RpcError as error:
        return str(from_rpc(error, address))
    return str(reply.ServingStatus.Name(reply.status))
