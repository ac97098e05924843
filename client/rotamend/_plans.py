"""How to ask for one operation, and how to read its answer."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arguments import Operand
from ._batches import Batch
from ._formats import Format, format_of, item_shape
from ._results import RotationResult
from ._shared import fields
from ._shared.field_types import (
    Element,
    Field,
    Nested,
    Packed,
    Request,
    Response,
    RotationFields,
    Rpc,
)
from ._shared.wire import Parcel
from .v1 import common_pb2, fusion_pb2, series_pb2

Result = TypeVar("Result")
_Resumable = TypeVar("_Resumable", series_pb2.IntegrateRequest, fusion_pb2.FuseRequest)


class Reply(Generic[Response]):
    """The replies to all pieces, joined, and shaped as the caller's batch.

    Without batch axes, a field of single numbers comes out as a NumPy scalar.
    """

    def __init__(
        self, last: Parcel[Response], arrays: dict[str, NDArray[Any]], shape: tuple[int, ...]
    ) -> None:
        self.message, self._last, self._arrays, self.shape = last.message, last, arrays, shape

    def has(self, field: Field[Response]) -> bool:
        """False if a server that does not know this field answered any piece."""
        return field in self._arrays or not math.prod(self.shape)

    def flat(self, field: Packed[Response, Element]) -> NDArray[Element]:
        return self._found(field).reshape(-1)

    def _found(self, field: Packed[Response, Element]) -> NDArray[Element]:
        found = self._arrays.get(field)
        return self._last.array(field).copy() if found is None else found

    def get(self, field: Packed[Response, Element], *item: int) -> NDArray[Element]:
        return self._found(field).reshape(self.shape + item)[()]

    def rotations(self, field: Nested[Response, common_pb2.Rotations]) -> NDArray[np.float64]:
        item = item_shape(self._last.child(field).message.format)
        found = self._arrays.get(field)
        return (np.empty(0) if found is None else found).reshape(self.shape + item)[()]

    def format(self, field: Nested[Response, common_pb2.Rotations]) -> Format:
        return format_of(self._last.child(field).message.format)

    def rotation_result(self, out: RotationFields[Response]) -> RotationResult:
        found = self.get(out.status), self.rotations(out.rotation)
        return RotationResult(*found, _format=self.format(out.rotation))


@dataclass(slots=True)
class Plan(Generic[Request, Response, Result]):
    """`shared` goes whole into every piece.

    If each piece needs the reply before it, `link` completes the request for items `start` to
    `stop` from that reply. `check` sees the reply to each piece, as replicas may differ in age.
    """

    rpc: Rpc[Request, Response]
    message: Request
    batch: Batch[Request]
    read: Callable[[Reply[Response]], Result]
    timeout: float | None
    shared: Sequence[Operand[Request]] = ()
    link: Callable[[Parcel[Request], int, int, Response | None], None] | None = None
    check: Callable[[Response], None] | None = None


def link_by_state(
    request: Parcel[_Resumable],
    start: int,
    stop: int,
    previous: series_pb2.IntegrateResponse | fusion_pb2.FuseResponse | None,
) -> None:
    """A later piece goes on from the state of the one before, which holds the attitude."""
    if previous:
        request.message.state = previous.state
        request.parts.pop(fields.IntegrateRequest.initial, None)
