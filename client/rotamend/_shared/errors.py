"""The errors that a client raises, and their form on the wire."""

import re
from contextlib import suppress
from typing import Any, TypeVar

import grpc
from google.protobuf.message import DecodeError

from ..v1 import common_pb2
from .reasons import Reason
from .wire import ERROR_TRAILER, PUSHBACK_TRAILER

_Error = TypeVar("_Error", bound="RotamendError")
# No pushback comes from an older server, for a message that is cut off, or from gRPC or Envoy.
_OVERLOAD = re.compile("(envoy )?overloaded|Too many pending requests")
_BUSY = grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.RESOURCE_EXHAUSTED


class RotamendError(Exception):
    """The base of every error that a client raises.

    `reason` is a stable code for the cause, such as "drift_too_large". The manual lists them.
    """

    reason = "unspecified"


class InvalidInputError(RotamendError, ValueError):
    """The input cannot be used.

    `field` names the argument. `reason` says what is wrong to a program, and `cause` to people. If
    particular items are at fault, `index` is the first one's index into the argument's batch axes
    and `count` is how many there are; otherwise they are None and 0.
    """

    def __init__(
        self, field: str, cause: str, index: tuple[int, ...] | None = None, count: int = 0
    ) -> None:
        super().__init__(field, cause, index, count)
        self.field, self.cause, self.index, self.count = field, cause, index, count

    def __str__(self) -> str:
        place = f"[{', '.join(map(str, self.index))}]" if self.index else ""
        others = f" ({self.count} items are invalid)" if self.count > 1 else ""
        return f"{self.field}{place}: {self.cause}{others}"


class LimitError(RotamendError):
    """The call needs `requested` where the server's `setting` gives `allowed`, even in pieces."""

    reason = "limit_exceeded"

    def __init__(self, setting: str, allowed: int, requested: int) -> None:
        super().__init__(setting, allowed, requested)
        self.setting, self.allowed, self.requested = setting, allowed, requested

    def __str__(self) -> str:
        what, less = "the request", "send less"
        if self.setting == "max_devices":
            what, less = "the fleet", "drop devices, split the fleet"
        return (
            f"{what} needs {self.requested}, over the limit {self.setting} = {self.allowed}; "
            f"{less}, or raise the server's {setting_names(self.setting)}"
        )


class UnavailableError(RotamendError, ConnectionError):
    """No server took the call, in spite of retries: none is reachable, or all are overloaded."""

    reason = "unavailable"
    _pushback: float | None = None


class DeadlineError(RotamendError, TimeoutError):
    """The call did not finish within its timeout."""

    reason = "deadline_exceeded"


class AuthenticationError(RotamendError):
    """The server did not accept the token."""

    reason = "unauthenticated"


def _because(reason: str, error: _Error) -> _Error:
    error.reason = reason
    return error


def invalid_input(
    reason: Reason, field: str, cause: str, index: tuple[int, ...] | None = None, count: int = 0
) -> InvalidInputError:
    return _because(reason, InvalidInputError(field, cause, index, count))


def with_index(error: InvalidInputError, index: tuple[int, ...], count: int) -> InvalidInputError:
    return _because(error.reason, InvalidInputError(error.field, error.cause, index, count))


def closed(what: str) -> RotamendError:
    return _because("closed", RotamendError(f"the {what} is closed"))


def forked(circumstance: str) -> RotamendError:
    advice = (
        f"this process was forked while {circumstance}, which gRPC does not survive; "
        'start processes with multiprocessing.get_context("spawn"), or fork before that'
    )
    return _because("forked", RotamendError(advice))


def queue_full(size: int) -> RotamendError:
    advice = f"{size:,} items are waiting in this feed; await some results before submitting more"
    return _because("queue_full", RotamendError(advice))


def overloaded(text: str, pushback: float = 0.0) -> UnavailableError:
    """A server that is alive, and should be asked again after `pushback` seconds."""
    error = UnavailableError(text)
    error._pushback = pushback
    return error


def pushback_of(error: Exception) -> float | None:
    return error._pushback if isinstance(error, UnavailableError) else None


def timed_out() -> DeadlineError:
    return DeadlineError("the call did not finish in time; pass a longer timeout=")


def refuse_ignored(field: str, value: object) -> None:
    """For a reply from a server that is older than this field: fail if it was given."""
    if value is not None:
        advice = f"the server is too old to know {field}, and ignored it; upgrade it"
        raise _because("server_too_old", RotamendError(advice))


def setting_names(setting: str) -> str:
    return f"--{setting.replace('_', '-')} (ROTAMEND_{setting.upper()})"


def to_detail(error: InvalidInputError | LimitError) -> common_pb2.Error:
    detail = common_pb2.Error(message=str(error))
    if isinstance(error, LimitError):
        limit = detail.limit_exceeded
        limit.setting, limit.allowed = error.setting, error.allowed
        limit.reason = error.reason
        limit.requested = min(error.requested, 2**64 - 1)
    else:
        invalid = detail.invalid_input
        invalid.field, invalid.cause, invalid.count = error.field, error.cause, error.count
        invalid.reason = error.reason
        if error.index:
            invalid.index = error.index[0]
    return detail


def from_detail(detail: common_pb2.Error) -> RotamendError:
    if detail.HasField("limit_exceeded"):
        limit = detail.limit_exceeded
        return LimitError(limit.setting, limit.allowed, limit.requested)
    if detail.HasField("invalid_input"):
        invalid = detail.invalid_input
        index = (invalid.index,) if invalid.HasField("index") else None
        error = InvalidInputError(invalid.field, invalid.cause, index, invalid.count)
        return _because(invalid.reason or error.reason, error)
    return RotamendError(detail.message)


def from_rpc(error: Any, address: str) -> RotamendError:
    """Translate the error of a sync or an asyncio call."""
    trailers: dict[str, Any] = dict(list(error.trailing_metadata() or ()))
    if ERROR_TRAILER in trailers:
        with suppress(DecodeError):
            return from_detail(common_pb2.Error.FromString(trailers[ERROR_TRAILER]))
    code, text = error.code(), error.details() or ""
    if code == grpc.StatusCode.DEADLINE_EXCEEDED:
        return DeadlineError(f"{address} did not answer in time; pass a longer timeout=")
    if code == grpc.StatusCode.UNAUTHENTICATED:
        return AuthenticationError(f"{address}: {text}")
    if code == grpc.StatusCode.UNIMPLEMENTED:
        advice = f"{address} does not know this call; if it is a Rotamend server, upgrade it"
        return _because("server_too_old", RotamendError(f"{advice} (UNIMPLEMENTED: {text})"))
    if sizes := re.search(r"larger than max \((\d+) vs\. (\d+)\)", text):
        return LimitError("max_message_bytes", int(sizes[2]), int(sizes[1]))
    pushback = trailers.get(PUSHBACK_TRAILER, "0" if _OVERLOAD.match(text) else "")
    if code in _BUSY and pushback.isdecimal():
        return overloaded(f"{address} is unavailable: {text}", int(pushback) / 1000)
    # A connection that breaks during a message is reported as INTERNAL.
    broken = code == grpc.StatusCode.INTERNAL and re.search("RST_STREAM|error from Core", text)
    if broken or code in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED):
        return UnavailableError(f"{address} is unavailable: {_advice(text)}{text}")
    return RotamendError(f"{address} failed with {code.name}: {text}")


def _advice(text: str) -> str:
    if re.search("refused|No such file|resol", text, re.IGNORECASE):
        return "check that `rotamend serve` is running and that its --listen is this address. "
    if re.search(
        "ssl|tls|handshake|certificate|verification|closed|reset|pipe", text, re.IGNORECASE
    ):
        return "if it is running, check that both sides agree on TLS and on certificates. "
    return ""
