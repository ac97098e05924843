"""The table of handlers, and the one way in which they are called."""

import functools
import importlib
import re
from collections.abc import Callable
from typing import Any, TypeAlias, cast

import numpy as np

from rotamend._shared.errors import RotamendError, invalid_input
from rotamend._shared.wire import Parcel

from ..core.foundations import cancellation
from ..core.foundations.items import BadInputError
from ..kernels.foundations.jit import KernelError
from .call import Call, Host

Handler: TypeAlias = Callable[[Call[Any]], Parcel[Any]]
_RPCS_OF_TOPICS = {
    "projection": "Project Repair Inspect",
    "algebra": "Convert Compose Apply Power Distance Between Decompose Random",
    "alignment": "Align Average",
    "series": "Interpolate Slerp Integrate",
    "smoothing": "Smooth",
    "fusion": "Fuse",
    "calibration": "Calibrate CalibratePairs CalibrateGyro CalibrateMag",
    "graphs": "Reconcile",
}
# The module of each unary RPC. A fleet's stream has its own handler.
TOPICS = {rpc: topic for topic, rpcs in _RPCS_OF_TOPICS.items() for rpc in rpcs.split()}


@functools.cache
def handler_of(rpc: str) -> Handler:
    """The function that is named like the RPC. Only now is its topic imported."""
    topic = importlib.import_module(f".{TOPICS[rpc]}", __package__)
    return cast(Handler, getattr(topic, re.sub(r"\B([A-Z])", r"_\1", rpc).lower()))


def dispatch(handler: Handler, request: Parcel[Any], host: Host) -> Parcel[Any]:
    """Raises the client's own errors."""
    token = cancellation.interrupt.set(host.interrupt)
    try:
        # Overflow and NaN are found in the results, where they can be told as a status.
        with np.errstate(all="ignore"):
            return handler(Call(request, host))
    except BadInputError as error:
        index = None if error.index is None else (error.index,)
        raise invalid_input(error.reason, error.field, error.cause, index, error.count) from None
    except KernelError as error:
        raise RotamendError(str(error)) from None
    finally:
        cancellation.interrupt.reset(token)
