"""A call's settings, and how they enter the filter's record."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...kernels.fusion.state import ASSUMED, DEVIATION, ESTIMATED, GIVEN, IRON
from ..foundations.items import Array, BadInputError

World: TypeAlias = Literal["enu", "ned"]
Motion: TypeAlias = Literal["free", "vehicle"]
Record: TypeAlias = NDArray[np.void]

# The sums of a block that depend on the calibration.
_READINGS = [
    "readings",
    "reading_time",
    "reading_rotation",
    "mag",
    "mag_squared",
    "field",
    "field_lag",
]


@dataclass(slots=True)
class MagCalibration:
    """The field is matrix·(mag − offset). `uncertainty` bounds the heading error that is left."""

    offset: Array
    matrix: Array
    uncertainty: float


@dataclass(slots=True)
class Settings:
    world: World
    motion: Motion
    max_gap: float | None = None
    smooth: bool = False
    mag_calibration: MagCalibration | Literal["estimate"] | None = None
    declination: float | None = None
    acceleration: bool = False


def require_given_again(record: Record, settings: Settings) -> None:
    """Raises if a state's calibration or declination is no longer given."""
    if settings.mag_calibration is None:
        _require_absent(record["iron"]["source"].item() != ASSUMED, "mag_calibration")
    if settings.declination is None:
        _require_absent(record["has_declination"].item(), "declination")


def configure(record: Record, settings: Settings) -> None:
    """What the settings leave out stays as the record has it."""
    if isinstance(wanted := settings.mag_calibration, MagCalibration):
        if record["iron"]["source"] != GIVEN or not _is_same(calibration_of(record), wanted):
            calibrate(record, GIVEN, wanted)
    elif wanted and record["iron"]["source"] != ESTIMATED:
        calibrate(record, ESTIMATED, MagCalibration(np.zeros(3), np.eye(3), math.pi))
    if settings.declination is not None:
        _set_declination(record, settings.declination)


def calibration_of(record: Record) -> MagCalibration:
    iron = record["iron"][0]
    return MagCalibration(iron["offset"], iron["matrix"], iron["uncertainty"])


def calibrate(record: Record, source: int, calibration: MagCalibration) -> None:
    """What the filter knew of the field was in the terms of another calibration."""
    iron, expected = record["iron"], record["compass"]["expected"].item()
    record["iron"] = record["compass"] = 0
    record["compass"]["expected"], record["estimate"][0, IRON : IRON + 3] = expected, 0.0
    record["rest"]["mag"] = 0.0
    for name in _READINGS:
        record["block"][name] = 0.0
    iron["source"], iron["uncertainty"] = source, calibration.uncertainty
    iron["offset"], iron["matrix"] = calibration.offset, calibration.matrix


def _is_same(a: MagCalibration, b: MagCalibration) -> bool:
    is_same = np.array_equal(a.offset, b.offset) and np.array_equal(a.matrix, b.matrix)
    return is_same and a.uncertainty == b.uncertainty


def _set_declination(record: Record, declination: float) -> None:
    """It turns a heading that the compass gave, and not one that GNSS did."""
    change = declination - record["declination"].item()
    if record["gnss"]["is_aligned"].item():
        record["estimate"][0, DEVIATION] += change
    elif record["compass"]["known"].item():
        record["heading"] -= change
    record["declination"], record["has_declination"] = declination, 1.0


def _require_absent(was_given: bool, name: str) -> None:
    if was_given:
        raise BadInputError("state_mismatch", "state", f"is from a call with {name}; give it again")
