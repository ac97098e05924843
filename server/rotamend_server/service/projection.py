"""Project, Repair and Inspect."""

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import M
from rotamend._shared.wire import Parcel
from rotamend.v1 import projection_pb2 as pb

from ..core.algebra.formats import split_poses
from ..core.foundations.costs import NUMBER_BYTES
from ..core.foundations.items import first_of
from ..core.projection import closest, drift
from ..kernels.foundations import codes
from . import states
from .call import Call
from .request import Stored

# Beyond this drift, a matrix is more likely something else than a rotation gone astray.
_DEFAULT_MAX_DRIFT = 0.5
# Far above rounding, and far below what float32 or a text file leaves.
_DEFAULT_ROTATION_TOLERANCE = 1e-9


def _require_squares(given: Stored[M]) -> None:
    if given.format.kind != "matrix" and not given.format.is_pose:
        cause = f"must be matrices or poses, not {given.format.kind}"
        raise invalid_input("bad_format", given.field, cause)


def project(call: Call[pb.ProjectRequest]) -> Parcel[pb.ProjectResponse]:
    field, out = fields.ProjectRequest, fields.ProjectResponse
    given, method = call.stored(field.matrices), call.choice(field.method, "auto")
    output, count, n = call.output(field.output, given.format), len(given), given.format.dimension
    stretch_bytes = call.message.stretch * count * n * n * NUMBER_BYTES
    call.admit(count, output, closest.cost(count, n, method), reply_bytes=stretch_bytes)
    _require_squares(given)
    fit = closest.closest_rotation(
        given.values, method, stretch=call.message.stretch, are_poses=given.format.is_pose
    )
    values, status = fit.rotation, fit.status
    call.check(field.matrices, status)
    if output.kind != given.format.kind:
        values, status = call.write(given.format.read(values), output, status)
    figures = {out.distance: fit.distance, out.stretch: fit.stretch}
    return call.rotation_reply(out, output, values, status, figures)


def repair(call: Call[pb.RepairRequest]) -> Parcel[pb.RepairResponse]:
    field, out = fields.RepairRequest, fields.RepairResponse
    given, max_drift = call.stored(field.rotations), call.amount(field.max_drift)
    max_drift = _DEFAULT_MAX_DRIFT if max_drift is None else max_drift
    policy = drift.Policy(
        max_drift, call.amount(field.tolerance), call.choice(field.method, "closest")
    )
    output, count = call.output(field.output, given.format), len(given)
    cost = drift.repair_cost(count, output.dimension, policy.method)
    call.admit(count, output, cost, rows=len(call.parcel.array(field.counts)))

    fit = call.repaired(given, policy)

    def explain(k: int) -> dict[str, object]:
        advice = f"max_drift = {max_drift:g}; project finds the closest rotation to any matrix"
        return {"drift": fit.drift[k], "limit": advice}

    call.check(field.rotations, fit.status, explain)
    if output is given.format or output == given.format:
        values, status = fit.values.copy() if fit.values is given.values else fit.values, fit.status
    else:
        form = output.along_path if given.format.is_quaternion else output
        values, status = call.write(given.format.read(fit.values), form, fit.status)

    state = b""
    if call.message.continuous and output.is_quaternion:
        # The state is in xyzw order, so that a feed may change its order.
        shift, last = int(output.kind == "quat_wxyz"), states.read_repair(call.message.state)
        offsets = call.offsets(field.counts, field.rotations, count)
        end = drift.continue_signs(values, offsets, last[-shift:] + last[:-shift], status)
        state = states.write_repair(end[shift:] + end[:shift])
    figures = {out.drift: fit.drift, out.correction: fit.correction}
    reply = call.rotation_reply(out, output, values, status, figures)
    reply.message.state = state
    return reply


def inspect(call: Call[pb.InspectRequest]) -> Parcel[pb.InspectResponse]:
    field, out = fields.InspectRequest, fields.InspectResponse
    given, tolerance = call.stored(field.matrices), call.amount(field.tolerance)
    call.admit(len(given), given.format, drift.inspection_cost(len(given)))
    _require_squares(given)
    matrices, faults = given.values, None
    if given.format.is_pose:
        matrices, _, faults = split_poses(matrices)
    tolerance = _DEFAULT_ROTATION_TOLERANCE if tolerance is None else tolerance
    found = drift.inspect_matrices(matrices, tolerance)
    call.host.observe_drift(found.drift)
    status = first_of(found.status, faults)
    call.check(field.matrices, status)
    reply = call.reply(out, status, {out.drift: found.drift, out.determinant: found.determinant})
    reply.put(out.is_rotation, found.is_rotation & (status != codes.INVALID))
    return reply
