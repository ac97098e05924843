"""A magnetometer's calibration as a JSON file. Only `offset` is required."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from rotamend import MagCalibration, Status

from .errors import FileError
from .output import save

_VERSION = 1
_SHAPES = {"offset": (3,), "matrix": (3, 3), "uncertainty": ()}


def write(path: str, found: MagCalibration) -> None:
    numbers = {key: getattr(found, key).tolist() for key in _SHAPES}
    saved = {"version": _VERSION, **numbers, "status": Status(int(found.status)).name}
    save(path, [json.dumps(saved, indent=2).encode() + b"\n"])


def read(path: str) -> dict[str, Any]:
    try:
        saved = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError):
        saved = None
    if not isinstance(saved, dict) or "offset" not in saved:
        raise FileError(path, 'is no calibration, which is JSON with an "offset" and a "matrix"')
    if saved.get("version", _VERSION) != _VERSION:
        raise FileError(
            path, f"has version {saved['version']}, from a newer Rotamend than this one"
        )
    return {key: _numbers(path, key, saved[key]) for key in _SHAPES if key in saved}


def _numbers(path: str, key: str, given: object) -> Any:
    try:
        values = np.array(given, np.float64).reshape(_SHAPES[key])
    except (ValueError, TypeError, OverflowError):
        values = np.array(np.nan)
    if not np.isfinite(values).all():
        raise FileError(path, f"its {key} must be {int(np.prod(_SHAPES[key]))} finite numbers")
    return values[()]
