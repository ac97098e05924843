"""The state of Fuse. This is the payload of "RMFU" 1, inside what `sealing.py` adds:

uint8      world (0 enu, 1 ned)
uint8      motion (0 free, 1 vehicle)
uint8      clock (0 float64 seconds, 1 int64 nanoseconds)
uint8      how many of the two stamps are in use
16 bytes   the last stamp, and the one before it if it leapt
float64    the seconds before the last stamp
float64    the lower triangle of the covariance by rows, and then the other fields of `State` in
           `kernels/fusion/state.py`, in their order
"""

import math
import struct

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input

from ..core.foundations.costs import NUMBER_BYTES
from ..core.foundations.items import Integers, are_finite
from ..core.fusion.estimate import FILTER, Settings, State
from .sealing import LENGTH_TOLERANCE, damaged, seal, unseal

_MAGIC, _HEAD = b"RMFU", struct.Struct("<BBBB16sd")
_WORLDS, _MOTIONS, _CLOCKS = ("enu", "ned"), ("free", "vehicle"), (np.float64, np.int64)


def _places() -> tuple[Integers, Integers]:
    """Which of the filter's numbers are stored, and for each number its place among those.

    The covariance's padding takes the place after the last, which holds a zero.
    """
    rows, width = FILTER["covariance"].shape
    row, column = np.tril_indices(rows)
    count = FILTER.itemsize // NUMBER_BYTES
    stored = np.concatenate((row * width + column, np.arange(rows * width, count)))
    places = np.full(count, len(stored))
    places[stored] = np.arange(len(stored))
    places[column * width + row] = places[row * width + column]
    return stored, places


_STORED, _PLACES = _places()
_SIZES = {1: (_HEAD.size + NUMBER_BYTES * len(_STORED),)}
_ZERO = bytes(NUMBER_BYTES)
BYTES = len(seal(_MAGIC, 1, bytes(_SIZES[1][0])))
WRITING_WORK = 40_000  # ns for one state.


def write(state: State, settings: Settings) -> bytes:
    codes = _WORLDS.index(settings.world), _MOTIONS.index(settings.motion)
    clock = state.stamps.dtype.kind == "i" and len(state.stamps) > 0
    head = _HEAD.pack(*codes, clock, len(state.stamps), state.stamps.tobytes(), state.span)
    return seal(_MAGIC, 1, head + state.numbers.take(_STORED).tobytes())


def read(data: bytes, settings: Settings) -> State:
    payload = unseal(_MAGIC, data, _SIZES)
    world, motion, clock, count, stamps, span = _HEAD.unpack_from(payload)
    if max(world, motion, clock) > 1 or count > 2 or not 0 <= span < math.inf:
        raise damaged()
    if (_WORLDS[world], _MOTIONS[motion]) != (settings.world, settings.motion):
        was = f"world {_WORLDS[world]!r} and motion {_MOTIONS[motion]!r}"
        cause = f"is from {was}; give the same again"
        raise invalid_input("state_mismatch", fields.FuseRequest.state, cause)
    numbers = np.frombuffer(payload[_HEAD.size :] + _ZERO).take(_PLACES)
    state = State(numbers, np.frombuffer(stamps, _CLOCKS[clock], count), span)
    length = math.hypot(*numbers.view(FILTER)["attitude"][0].tolist())
    is_unit = not count or abs(length - 1) < LENGTH_TOLERANCE
    if not (is_unit and are_finite(numbers) and all(map(math.isfinite, state.stamps.tolist()))):
        raise damaged()
    return state
