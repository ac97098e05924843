"""The heading error that the errors of a magnetometer's calibration cause."""

import math

import numpy as np

from ...algebra.operations import directions
from ...foundations.items import Array, norms
from ..engine.uncertainty import Bounds
from ..tuning import TUNING
from .iron import Iron


def heading_bound(bounds: Bounds, readings: Array, verticals: Array | None) -> float:
    """At 95%, in the attitudes of these readings. Without verticals, any direction may be east."""
    fit, iron = bounds.fit, Iron(bounds.fit.parameters)
    fields, size = iron.fields(readings), len(fit.inverse)
    names = tuple(name for name in fit.columns if name not in ("bias", "offset"))
    jacobian = np.zeros((len(fields), 3, size))
    for name, each in iron.jacobians(fields, names).items():
        jacobian[:, :, fit.columns[name]] = iron.correction @ each
    if verticals is None:
        across = np.cross(directions(fields)[:, :, None], jacobian, axis=1)
        rows = across.reshape(-1, size) / (math.sqrt(2) * TUNING.usual_horizontal)
        rows /= np.median(norms(fields))
    else:
        east = np.cross(fields, directions(verticals))
        rows = np.einsum("ni,nip->np", east, jacobian) / np.median(np.sum(east**2, axis=1))
    if not np.isfinite(rows).all():
        return math.pi
    selection = np.asarray(np.linalg.qr(rows / math.sqrt(len(fields)), "r"))
    bound = math.hypot(bounds.norm_of(selection), TUNING.least_heading)
    return bound if bound < 1 else math.pi
