"""The state of Fuse. Inside what `sealing.py` adds, the payload of "RMFU" begins with:

uint8      world (0 enu, 1 ned)
uint8      motion (0 free, 1 vehicle)
uint8      clock (0 float64 seconds, 1 int64 nanoseconds)
uint8      how many of the two stamps are in use
16 bytes   the last stamp, and the one before it if it leapt
float64    the seconds before the last stamp

The filter's numbers are the lower triangle of the covariance by rows, and then the other fields of
`State` in `kernels/fusion/state.py`, in their order. Of the iron's covariance too, only the lower
triangle counts. Version 2 goes on with:

uint8      1 if a GNSS fix has been used
uint8      how many fixes wait
8 bytes    for each of those, the used one first: its stamp
32 bytes   for each that waits: its velocity and sigma, as float64
bits       one for each of the filter's numbers, highest first: whether it is other than zero
float64    those that are

Version 1 goes on with all of the numbers instead, but only of the states in `_FIRST_STATES` and of
the fields up to `health`. It is written whenever it can hold the state, for older replicas.
"""

import math
import struct

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input

from ..core.foundations.costs import NUMBER_BYTES
from ..core.foundations.items import Array, Integers, are_finite
from ..core.fusion.estimate import FILTER, State, record_of
from ..core.fusion.fixes import EMPTY_QUEUE, MOST_WAITING, Fixes, Queue
from ..core.fusion.settings import Settings
from ..kernels.fusion.state import DEVIATION, IRON_PADDED, IRON_STATES, PADDED, STATES, VELOCITY
from .sealing import LENGTH_TOLERANCE, damaged, seal, unseal, version_of

_MAGIC, _HEAD = b"RMFU", struct.Struct("<BBBB16sd")
_WORLDS, _MOTIONS, _CLOCKS = ("enu", "ned"), ("free", "vehicle"), (np.float64, np.int64)
_COUNT = FILTER.itemsize // NUMBER_BYTES
_FIX_NUMBERS = 4
_PADDING = STATES  # A number of the first row that is always zero.
# Version 1 had no vertical velocity, and none of the other states for GNSS.
_FIRST_STATES = np.delete(np.arange(DEVIATION), VELOCITY + 2)


def _start(name: str, record: np.dtype[np.void] = FILTER) -> int:
    assert record.fields
    return int(record.fields[name][1]) // NUMBER_BYTES


def _triangle(start: int, states: Integers, width: int) -> tuple[Integers, Integers]:
    """The lower triangle of a covariance that starts at this number, and its mirror image."""
    row, column = (states[each] for each in np.tril_indices(len(states)))
    return start + row * width + column, start + column * width + row


def _layout(states: Integers, end: int) -> tuple[Integers, Integers]:
    """Which of the filter's numbers are stored, and for each number its place among those.

    A number that is not stored has the place after the last, which holds a zero.
    """
    others = np.arange(STATES * PADDED, end)
    for name in ("estimate", "prior_shift"):
        at = _start(name) - STATES * PADDED
        others[at : at + PADDED] = np.append(_start(name) + states, [_PADDING] * PADDED)[:PADDED]
    lower, upper = _triangle(0, states, PADDED)
    iron = _start("iron") + _start("covariance", FILTER["iron"])
    iron_lower, iron_upper = _triangle(iron, np.arange(IRON_STATES), IRON_PADDED)
    is_redundant = (iron <= others) & (others < iron + IRON_STATES * IRON_PADDED)
    stored = np.concatenate((lower, others[~is_redundant | np.isin(others, iron_lower)]))
    places = np.full(_COUNT, len(stored))
    places[stored] = np.arange(len(stored))
    places[upper], places[iron_upper] = places[lower], places[iron_lower]
    places[_PADDING] = len(stored)
    return stored, places


_STORED_1, _PLACES_1 = _layout(_FIRST_STATES, _start("declination"))
_STORED_2, _PLACES_2 = _layout(np.arange(STATES), _COUNT)
_BEYOND_1 = np.setdiff1d(_STORED_2, _STORED_1)
_MASK_BYTES = math.ceil(len(_STORED_2) / 8)
_LEAST_2 = _HEAD.size + 2 + _MASK_BYTES
_MOST_2 = _LEAST_2 + NUMBER_BYTES * (len(_STORED_2) + 1 + MOST_WAITING * (1 + _FIX_NUMBERS))
_SIZES = {1: (_HEAD.size + NUMBER_BYTES * len(_STORED_1),), 2: range(_LEAST_2, _MOST_2 + 1, 8)}
BYTES = len(seal(_MAGIC, 2, bytes(_MOST_2)))
WRITING_WORK = 40_000  # ns for one state.


def write(state: State, settings: Settings) -> bytes:
    codes = _WORLDS.index(settings.world), _MOTIONS.index(settings.motion)
    used, waiting, numbers = state.fixes.used, state.fixes.waiting, state.numbers.copy()
    numbers[: STATES * PADDED] += 0.0  # The covariance is symmetric but for the signs of zeros.
    clock = state.clock.dtype.kind == "i" and len(state.clock) > 0
    head = _HEAD.pack(*codes, clock, len(state.stamps), state.stamps.tobytes(), state.span)
    if not (len(waiting) or np.count_nonzero(numbers.take(_BEYOND_1))):
        return seal(_MAGIC, 1, head + numbers.take(_STORED_1).tobytes())
    stored = numbers.take(_STORED_2).view(np.int64)
    is_kept = stored != 0
    arrays = used, waiting.times, waiting.values, np.packbits(is_kept), stored[is_kept]
    counts = bytes([len(used), len(waiting)])
    return seal(_MAGIC, 2, b"".join([head, counts, *(each.tobytes() for each in arrays)]))


def read(data: bytes, settings: Settings) -> State:
    payload = unseal(_MAGIC, data, _SIZES)
    world, motion, clock, count, stamps, span = _HEAD.unpack_from(payload)
    if max(world, motion, clock) > 1 or count > 2 or not 0 <= span < math.inf:
        raise damaged()
    if (_WORLDS[world], _MOTIONS[motion]) != (settings.world, settings.motion):
        was = f"world {_WORLDS[world]!r} and motion {_MOTIONS[motion]!r}"
        cause = f"is from {was}; give the same again"
        raise invalid_input("state_mismatch", fields.FuseRequest.state, cause)
    if version_of(data) == 1:
        stored = np.frombuffer(payload[_HEAD.size :] + bytes(NUMBER_BYTES))
        numbers, fixes = stored.take(_PLACES_1), EMPTY_QUEUE
    else:
        numbers, fixes = _read_second(payload[_HEAD.size :], clock)
    state = State(numbers, np.frombuffer(stamps, _CLOCKS[clock], count), span, fixes)
    length = math.hypot(*record_of(numbers)["attitude"][0].tolist())
    is_unit = not count or abs(length - 1) < LENGTH_TOLERANCE
    if not (is_unit and are_finite(numbers) and all(map(math.isfinite, state.stamps.tolist()))):
        raise damaged()
    return state


def _read_second(body: bytes, clock: int) -> tuple[Array, Queue]:
    used, waiting = body[:2]
    values_at = 2 + NUMBER_BYTES * (used + waiting)
    mask_at = values_at + NUMBER_BYTES * _FIX_NUMBERS * waiting
    mask, kept = body[mask_at : mask_at + _MASK_BYTES], body[mask_at + _MASK_BYTES :]
    # The one more is the zero of `_layout`.
    is_kept = np.unpackbits(np.frombuffer(mask + b"\0", np.uint8), count=len(_STORED_2) + 1) > 0
    if used > 1 or len(mask) < _MASK_BYTES or len(kept) != NUMBER_BYTES * np.count_nonzero(is_kept):
        raise damaged()
    stored = np.zeros(len(is_kept))
    stored[is_kept] = np.frombuffer(kept)
    if not used + waiting:
        return stored.take(_PLACES_2), EMPTY_QUEUE
    times = np.frombuffer(body[2:values_at], _CLOCKS[clock])
    values = np.frombuffer(body[values_at:mask_at]).reshape(-1, _FIX_NUMBERS)
    if not (np.isfinite(times).all() and (times[1:] > times[:-1]).all()):
        raise damaged()
    return stored.take(_PLACES_2), Queue(times[:used], Fixes(times[used:], values))
