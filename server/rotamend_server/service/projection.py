"""Project, Repair and Inspect."""

from dataclasses import replace
from typing import Any

import numpy as np

from rotamend import InvalidInputError
from rotamend._wire import Parcel
from rotamend.v1 import projection_pb2 as pb

from ..core.algebra.formats import split_poses
from ..core.foundations.costs import matrix_work
from ..core.foundations.items import Array, Codes, first_of, screened
from ..core.foundations.rotations import Rotations
from ..core.projection.closest import closest_rotation, stretch_factor
from ..core.projection.drift import Policy, continue_signs, inspect_matrices
from . import states
from .call import Call
from .request import Stored

_DEFAULT_MAX_DRIFT = 0.5
_DEFAULT_ROTATION_TOLERANCE = 1e-9


def _square(given: Stored) -> tuple[Array, Array | None, Codes | None]:
    """The matrices, and for poses their translations and faults."""
    if given.format.is_pose:
        return split_poses(given.values)
    if given.format.kind != "matrix":
        raise InvalidInputError(given.field, f"must be matrices or poses, not {given.format.kind}")
    return given.values, None, None


def project(call: Call[pb.ProjectRequest]) -> Parcel[Any]:
    given, method = call.stored("matrices"), call.choice("method", "auto")
    output, count, n = call.output(given.format), len(given), given.format.dimension
    work = count * matrix_work(n) if method in ("polar", "quaternion") else 0
    call.admit(count, output, reply=call.message.stretch * count * 8 * n * n, work=work)
    matrices, translations, faults = _square(given)
    fit = closest_rotation(matrices, method)
    status = first_of(fit.status, faults)
    call.check("matrices", status)
    stretch = stretch_factor(screened(matrices)[0], fit.rotation) if call.message.stretch else None
    values = fit.rotation
    if output.kind != "matrix":
        values, status = call.write(Rotations(values, n, translations), output, status)
    return call.reply(
        pb.ProjectResponse(),
        status,
        output,
        rotation=values,
        distance=fit.distance,
        stretch=stretch,
    )


def repair(call: Call[pb.RepairRequest]) -> Parcel[Any]:
    given, max_drift = call.stored("rotations"), call.amount("max_drift")
    max_drift = _DEFAULT_MAX_DRIFT if max_drift is None else max_drift
    policy = Policy(max_drift, call.amount("tolerance"), call.choice("method", "closest"))
    output, count = call.output(given.format), len(given)
    work = 0 if policy.method == "closest" else count * matrix_work(output.dimension)
    call.admit(count, output, rows=len(call.parcel.array("counts")), work=work)

    fit = call.repaired(given, policy)
    advice = f"max_drift = {max_drift:g}; project finds the closest rotation to any matrix"
    call.check("rotations", fit.status, lambda k: {"drift": fit.drift[k], "limit": advice})
    if output == given.format:
        values, status = fit.values.copy() if fit.values is given.values else fit.values, fit.status
    else:
        form = replace(output, keep_signs=given.format.is_quaternion)
        values, status = call.write(given.format.read(fit.values), form, fit.status)

    message = pb.RepairResponse()
    if call.message.continuous and output.is_quaternion:
        # The state is in xyzw order, so that a feed may change its order.
        shift = int(output.kind == "quat_wxyz")
        previous = np.roll(states.read_repair(call.message.state), shift)
        last = continue_signs(values, call.offsets("rotations", count), previous, status)
        message.state = states.write_repair(np.roll(last, -shift))
    return call.reply(
        message, status, output, rotation=values, drift=fit.drift, correction=fit.correction
    )


def inspect(call: Call[pb.InspectRequest]) -> Parcel[Any]:
    given, tolerance = call.stored("matrices"), call.amount("tolerance")
    call.admit(len(given), given.format, work=len(given) * 500)
    matrices, _, faults = _square(given)
    found = inspect_matrices(
        matrices, _DEFAULT_ROTATION_TOLERANCE if tolerance is None else tolerance
    )
    call.host.observe_drift(found.drift)
    status = first_of(found.status, faults)
    call.check("matrices", status)
    return call.reply(
        pb.InspectResponse(),
        status,
        drift=found.drift,
        determinant=found.determinant,
        is_rotation=found.is_rotation,
    )
