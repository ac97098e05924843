"""What a failed call carries beside its code: our own `Error`, and gRPC's standard details."""

import grpc
from google.protobuf.message import Message
from google.rpc import error_details_pb2 as standard
from google.rpc import status_pb2

from rotamend import InvalidInputError, LimitError, RotamendError
from rotamend._shared.errors import to_detail
from rotamend._shared.wire import ERROR_TRAILER, PUSHBACK_TRAILER

_STANDARD_TRAILER, _DOMAIN = "grpc-status-details-bin", "rotamend"


def trailers_of(
    error: Exception, code: grpc.StatusCode, text: str, pushback: float | None
) -> tuple[tuple[str, str | bytes], ...]:
    """`text` is the call's own message. `pushback` asks for a retry after so many seconds."""
    reason = error.reason if isinstance(error, RotamendError) else RotamendError.reason
    info = standard.ErrorInfo(reason=reason, domain=_DOMAIN, metadata=_facts(error))
    details: list[Message] = [info]
    found: list[tuple[str, str | bytes]] = []
    if isinstance(error, InvalidInputError | LimitError):
        found.append((ERROR_TRAILER, to_detail(error).SerializeToString()))
    if isinstance(error, InvalidInputError):
        details.append(request := standard.BadRequest())
        request.field_violations.add(field=error.field, description=error.cause)
    if pushback is not None:
        found.append((PUSHBACK_TRAILER, f"{1000 * pushback:.0f}"))
        details.append(retry := standard.RetryInfo())
        retry.retry_delay.FromMilliseconds(round(1000 * pushback))
    status = status_pb2.Status(code=code.value[0], message=text)
    for each in details:
        status.details.add().Pack(each)
    return (*found, (_STANDARD_TRAILER, status.SerializeToString()))


def _facts(error: Exception) -> dict[str, str]:
    facts: dict[str, object] = {}
    if isinstance(error, InvalidInputError):
        facts = {"field": error.field}
        if error.index:
            facts |= {"index": error.index[0], "count": error.count}
    elif isinstance(error, LimitError):
        facts = {"setting": error.setting, "allowed": error.allowed, "requested": error.requested}
    return {name: str(value) for name, value in facts.items()}
