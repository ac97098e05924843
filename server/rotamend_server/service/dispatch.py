"""The table of handlers, and the one way in which they are called."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import Request, Response, Rpc
from rotamend._shared.wire import Parcel

from ..core.foundations import cancellation
from ..core.foundations.items import BadInputError
from . import algebra, alignment, calibration, fusion, graphs, projection, series
from .call import Call, Host

HANDLERS: dict[str, Callable[[Call[Any]], Parcel[Any]]] = {}


def _handle(
    rpc: Rpc[Request, Response], handler: Callable[[Call[Request]], Parcel[Response]]
) -> None:
    HANDLERS[rpc] = handler


_handle(fields.Project, projection.project)
_handle(fields.Repair, projection.repair)
_handle(fields.Inspect, projection.inspect)
_handle(fields.Align, alignment.align)
_handle(fields.Average, alignment.average)
_handle(fields.Convert, algebra.convert)
_handle(fields.Compose, algebra.compose)
_handle(fields.Apply, algebra.apply)
_handle(fields.Power, algebra.power)
_handle(fields.Distance, algebra.distance)
_handle(fields.Between, algebra.between)
_handle(fields.Decompose, algebra.decompose)
_handle(fields.Random, algebra.random)
_handle(fields.Interpolate, series.interpolate)
_handle(fields.Slerp, series.slerp)
_handle(fields.Integrate, series.integrate)
_handle(fields.Fuse, fusion.fuse)
_handle(fields.Calibrate, calibration.calibrate)
_handle(fields.CalibratePairs, calibration.calibrate_pairs)
_handle(fields.CalibrateGyro, calibration.calibrate_gyro)
_handle(fields.CalibrateMag, calibration.calibrate_mag)
_handle(fields.Reconcile, graphs.reconcile)


def dispatch(rpc: Rpc[Request, Response], request: Parcel[Request], host: Host) -> Parcel[Response]:
    """Raises the client's own errors."""
    token = cancellation.interrupt.set(host.interrupt)
    try:
        # Overflow and NaN are found in the results, where they can be told as a status.
        with np.errstate(all="ignore"):
            return HANDLERS[rpc](Call(request, host))
    except BadInputError as error:
        index = None if error.index is None else (error.index,)
        raise invalid_input(error.reason, error.field, error.cause, index, error.count) from None
    finally:
        cancellation.interrupt.reset(token)
