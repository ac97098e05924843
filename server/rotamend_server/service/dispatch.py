"""The table of handlers, and the one way in which they are called."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rotamend import InvalidInputError
from rotamend._wire import Parcel

from ..core.foundations import cancellation
from ..core.foundations.items import BadInputError
from . import algebra, alignment, projection, series
from .call import Call, Host

HANDLERS: dict[str, Callable[[Call[Any]], Parcel[Any]]] = {
    "Project": projection.project,
    "Repair": projection.repair,
    "Inspect": projection.inspect,
    "Align": alignment.align,
    "Average": alignment.average,
    "Convert": algebra.convert,
    "Compose": algebra.compose,
    "Apply": algebra.apply,
    "Power": algebra.power,
    "Distance": algebra.distance,
    "Between": algebra.between,
    "Decompose": algebra.decompose,
    "Random": algebra.random,
    "Interpolate": series.interpolate,
    "Slerp": series.slerp,
    "Integrate": series.integrate,
    "Calibrate": series.calibrate,
}


def dispatch(rpc: str, request: Parcel[Any], host: Host) -> Parcel[Any]:
    """Raises the client's own errors."""
    token = cancellation.interrupt.set(host.interrupt)
    try:
        # Overflow and NaN are found in the results, where they can be told as a status.
        with np.errstate(all="ignore"):
            return HANDLERS[rpc](Call(request, host))
    except BadInputError as error:
        index = None if error.index is None else (error.index,)
        raise InvalidInputError(error.field, error.cause, index, error.count) from None
    finally:
        cancellation.interrupt.reset(token)
