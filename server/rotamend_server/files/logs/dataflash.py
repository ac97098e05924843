"""Reads the series of an ArduPilot log, which pymavlink indexes."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymavlink.DFReader import DFReader_binary

from ..errors import FileError
from . import ardupilot
from .series import Series

_HEADER_BYTES = 3
# A logger that writes whole blocks leaves up to so many bytes after its last message.
_PADDING_BYTES = 528


class _Index(DFReader_binary):  # type: ignore[misc]
    def init_clock(self) -> None:
        """The stamps since boot are used, so the search for GPS time is left out."""


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """pymavlink prints a complaint for each damaged byte, in part from C."""
    kept = os.dup(2)
    try:
        with (
            open(os.devnull, "w") as nowhere,
            contextlib.redirect_stdout(nowhere),
            contextlib.redirect_stderr(nowhere),
        ):
            os.dup2(nowhere.fileno(), 2)
            yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


class DataFlashReader:
    def __init__(self, name: str, path: Path) -> None:
        try:
            with _silenced():
                log = _Index(str(path))
        except Exception as error:  # It raises the base class itself.
            raise FileError(name, f"is damaged in the formats of its messages ({error})") from None
        log.filehandle.close()
        self._bytes = np.frombuffer(log.data_map, np.uint8)
        self._kinds = {
            each.name: (each, np.array(log.offsets[each.type], np.int64))
            for each in log.formats.values()
            if len(log.offsets[each.type])
        }
        self.warnings = self._warnings()

    def _warnings(self) -> list[str]:
        read = sum(form.len * len(offsets) for form, offsets in self._kinds.values())
        if read > len(self._bytes):
            return ["the log is cut short; what it holds is used"]
        if (unread := len(self._bytes) - read) > _PADDING_BYTES:
            return [f"the log is damaged, and {unread} bytes of it are no messages"]
        return []

    def type_of(self, topic: str) -> str | None:
        return "kind of message" if topic.upper() in self._kinds else None

    def read(self, topic: str | None) -> list[Series]:
        kinds = list(self._kinds) if topic is None else [topic.upper().partition(":")[0]]
        parameters = self._parameters()
        return [
            series
            for kind in kinds
            if ardupilot.fields_of(kind)
            for series in ardupilot.series_of(kind, self._numbers(kind), parameters)
            if topic is None or series.topic == topic.upper().removesuffix(":0")
        ]

    def _parameters(self) -> dict[str, float]:
        """The last value of each."""
        fields = self._fields("PARM")
        pairs = zip(fields.get("Name", ()), fields.get("Value", ()), strict=False)
        return {bytes(name).decode("latin-1"): float(value) for name, value in pairs}

    def _numbers(self, kind: str) -> ardupilot.Messages:
        found = self._fields(kind)
        return {field: values for field, values in found.items() if values.dtype.kind == "f"}

    def _fields(self, kind: str) -> dict[str, NDArray[Any]]:
        """All messages of a kind at once, as a loop over them is slow. Numbers are scaled."""
        if kind not in self._kinds:
            return {}
        form, offsets = self._kinds[kind]
        codes = re.findall(r"(\d*)(\w)", form.msg_struct)
        layout = np.dtype([("", f"S{size}" if size else f"<{code}") for size, code in codes])
        offsets = offsets[offsets + _HEADER_BYTES + layout.itemsize <= len(self._bytes)]
        if not len(offsets) or form.len != _HEADER_BYTES + layout.itemsize:
            return {}
        windows = np.lib.stride_tricks.sliding_window_view(self._bytes, layout.itemsize)
        records = windows[offsets + _HEADER_BYTES].view(layout)[:, 0]
        columns = (records[each] for each in layout.names or ())
        with np.errstate(invalid="ignore"):  # A NaN may be a signalling one.
            return {
                field: values
                if values.dtype.kind == "S"
                else values.astype(np.float64) * (scale or 1)
                for field, values, scale in zip(form.columns, columns, form.msg_mults, strict=False)
            }
