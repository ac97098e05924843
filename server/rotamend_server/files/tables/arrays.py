"""NumPy's and MATLAB's files as tables."""

import copy
import io
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import FileError
from .dialect import Dialect
from .headings import Name, parse_name
from .table import Array, Rows

MATLAB = "MATLAB"
MATRIX_SHAPES = (4, 4), (3, 4), (3, 3)
_NUMERIC = "fiu"
# A variable with more numbers to a row than a quaternion, in one dimension, is a table itself.
_WIDEST_VECTOR = 4


class ArrayTable:
    """Its columns keep their own types, so that whole stamps stay exact.

    `array` is the file's only one, each item of whose first axis is a row.
    """

    def __init__(
        self, name: str, variables: Mapping[str, NDArray[Any]], array: NDArray[Any] | None = None
    ) -> None:
        """Each of the `variables` has a row for each of the table's. That of "" is not named."""
        self.name, self.dialect, self.kind, self.array = name, Dialect(None), "", array
        labels = [
            key + "".join(f"[{k}]" for k in index)
            for key, values in variables.items()
            for index in np.ndindex(values.shape[1:])
        ]
        self.names: list[Name] | None = None if "" in variables else list(map(parse_name, labels))
        self.preamble: list[str] = []
        self.ignored: list[int] = []
        self.units: dict[int, str] = {}
        self.notes: list[str] = []
        self._set([c for each in variables.values() for c in each.reshape(len(each), -1).T])

    def _set(self, columns: list[NDArray[Any]]) -> None:
        self._columns, self.width = columns, len(columns)
        self.lines, self.numeric = np.arange(1, len(columns[0]) + 1), list(range(self.width))

    def take(self, rows: Rows) -> "ArrayTable":
        part = copy.copy(self)
        part._columns, part.lines = [each[rows] for each in self._columns], self.lines[rows]
        return part

    def as_one_row(self, names: list[Name]) -> "ArrayTable":
        whole = copy.copy(self)
        whole.kind, whole.names = "one matrix", names
        whole._set(list(np.column_stack(self._columns).reshape(-1, 1)))
        return whole

    def narrow_column(self, column: int) -> NDArray[np.floating] | None:
        """The column in its own type, if that is a float of fewer than 64 bits."""
        values = self._columns[column]
        return values if values.dtype.kind == "f" and values.itemsize < 8 else None

    def read(
        self, columns: Sequence[int], texts: Sequence[int] = (), limit: int | None = None
    ) -> tuple[Array, list[list[str]]]:
        numbers = np.empty((len(self.lines[:limit]), len(columns)))
        for at, column in enumerate(columns):
            numbers[:, at] = self._columns[column][:limit]
        return numbers, [list(map(repr, self._columns[k][:limit].tolist())) for k in texts]

    def rewritten(
        self, columns: Sequence[int], rows: NDArray[np.int64], values: Array
    ) -> Iterator[bytes]:
        """As float64: narrower numbers would drift again as they were saved."""
        if self.array is None or self.array.dtype.names or self.preamble:
            advice = "convert it first, with `rotamend convert`, which also removes drift"
            raise FileError(self.name, f"has named variables, and cannot be rewritten; {advice}")
        changed, output = self.read(self.numeric)[0], io.BytesIO()
        cells = np.ix_(rows, np.array(columns))
        changed[cells] = np.where(np.isnan(values), changed[cells], values)
        np.save(output, changed.reshape(self.array.shape))
        return iter([output.getvalue()])


def from_bytes(name: str, data: bytes) -> ArrayTable | None:
    if data.startswith(b"\x93NUMPY"):
        return _from_npy(name, data)
    return (
        _from_mat(name, data) if data[:6] == b"MATLAB" and data[126:128] in (b"IM", b"MI") else None
    )


def _from_npy(name: str, data: bytes) -> ArrayTable:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # A damaged header raises anything up to the tokenizer's own kind.
        raise FileError(name, f"is not a readable .npy file: {error}") from None
    if not (array.ndim and (variables := dict(_fields("", array)))):
        raise FileError(name, f"holds no rows of numbers ({array.dtype}, shape {array.shape})")
    return ArrayTable(name, variables, array)


def _fields(path: str, value: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    """The arrays of numbers in a nest of structures, by their paths."""
    if isinstance(value, dict):
        members = {key: each for key, each in value.items() if not key.startswith("__")}
    elif isinstance(value, np.ndarray) and value.dtype.names:
        members = {key: value[key] for key in value.dtype.names}
    else:
        if not isinstance(value, list) and (found := np.asarray(value)).dtype.kind in _NUMERIC:
            yield from [(path, found)] * bool(found.size)
        return
    for key, each in members.items():
        yield from _fields(f"{path}.{key}".lstrip("."), each)


def _from_mat(name: str, data: bytes) -> ArrayTable:
    """Its rows run along the length that most numbers share, on whichever axis that lies."""
    from scipy.io import loadmat  # Slow to import, and seldom needed.

    try:
        stream: Any = io.BytesIO(data)
        variables = dict(_fields("", loadmat(stream, simplify_cells=True)))
    except NotImplementedError:
        raise FileError(name, "is a MATLAB 7.3 file; save it again with the flag -v7") from None
    except Exception as error:  # Damaged bytes raise anything from IndexError to zlib's own kind.
        raise FileError(name, f"is not a readable MATLAB file: {error}") from None
    # MATLAB stacks matrices along the last axis.
    stacks = {
        key for key, each in variables.items() if each.shape[:2] in MATRIX_SHAPES and each.ndim == 3
    }
    variables |= {key: np.moveaxis(variables[key], 2, 0) for key in stacks}
    lengths = Counter[int]()
    for key, values in variables.items():
        if values.ndim:
            lengths[len(values) if key in stacks else max(values.shape)] += values.size
    if not lengths:
        raise FileError(name, "holds no rows of numbers")
    rows = lengths.most_common(1)[0][0]
    columns = {
        key: np.moveaxis(values, values.shape.index(rows), 0)
        for key, values in variables.items()
        if rows in values.shape[: 1 if key in stacks else None]
    }
    others = {key: values for key, values in variables.items() if key not in columns}
    first, *more = columns.values()
    if not more and (whole := variables[next(iter(columns))]).shape in MATRIX_SHAPES:
        table = ArrayTable(name, {"": whole}, whole)
    elif not more and first.ndim == 2 and first.shape[1] > _WIDEST_VECTOR:
        table = ArrayTable(name, {"": first})
    else:
        table = ArrayTable(name, columns)
    table.kind = MATLAB
    table.preamble = [f"{MATLAB} variables"]
    table.preamble += [f"{key} = {values}" for key, values in others.items() if not values.ndim]
    if left_out := [key for key, values in others.items() if values.ndim]:
        table.notes.append(f"not used, as their lengths differ: {', '.join(left_out)}")
    return table
