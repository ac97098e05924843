"""Conversion, the group operations, decomposition and random rotations."""

from typing import Literal

from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import Batch
from .._formats import Format, output_message
from .._plans import Plan, Reply
from .._results import Decomposition, Distance, RotationResult, VectorResult
from .._shared import fields
from .._shared.errors import invalid_input, refuse_ignored
from .._shared.field_types import Field
from ..v1 import algebra_pb2 as pb


def convert(
    rotations: RotationsLike,
    *,
    inverse: bool = False,
    world_axes: tuple[str, str] | None = None,
    body_axes: tuple[str, str] | None = None,
    unwrap: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.ConvertRequest, pb.ConvertResponse, RotationResult]:
    """Write rotations in another format, with canonical ranges and signs.

    Args:
        rotations: Any batch shape.
        inverse: Whether to invert each one, which serves passive, row-vector and JPL data.
        world_axes: The world's axes now and in the result, such as ("ned", "enu"). The letters
            say where x, y and z point. The position of a pose moves too.
        body_axes: The same for the body, such as ("frd", "flu"). Both changes follow `inverse`.
        unwrap: Whether these are one series, whose Euler angles run on without wrapping.

    Returns:
        rotation: In the format `output`.
        status: AMBIGUOUS where that format has no unique form, as at gimbal lock.

    Example:
        >>> angles = rotamend.Euler("zyx", intrinsic=True, degrees=True)
        >>> found = client.convert([90, 0, 0], format=angles, output="quat_xyzw")
        >>> print(found.rotation.round(3))
        [0.    0.    0.707 0.707]
    """
    field, out = fields.ConvertRequest, fields.ConvertResponse
    given = arguments.rotations(rotations, field.rotations, format)
    message = arguments.request(
        pb.ConvertRequest,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        inverse=arguments.switch(inverse, field.inverse),
        world_axes=_axes_change(world_axes, field.world_axes),
        body_axes=_axes_change(body_axes, field.body_axes),
        unwrap=arguments.switch(unwrap, field.unwrap),
        output=output_message(output, format, given.layout),
    )

    def check(reply: pb.ConvertResponse) -> None:
        if not reply.unwrapped:
            refuse_ignored(field.unwrap, unwrap or None)
        if not reply.axes_changed:
            refuse_ignored(field.world_axes, world_axes)
            refuse_ignored(field.body_axes, body_axes)

    def read(reply: Reply[pb.ConvertResponse]) -> RotationResult:
        reply.shape = given.shape
        return reply.rotation_result(out)

    if unwrap:
        # Each row depends on all before it, so the series cannot be cut.
        arguments.sequence(given)
        return Plan(fields.Convert, message, Batch(1), read, timeout, [given], check=check)
    batch = Batch(given.dimension**2, given)
    return Plan(fields.Convert, message, batch, read, timeout, check=check)


def _axes_change(pair: object, field: Field[pb.ConvertRequest]) -> pb.AxesChange | None:
    if pair is None:
        return None
    if not isinstance(pair, tuple | list) or [isinstance(each, str) for each in pair] != [True] * 2:
        raise invalid_input("bad_option", field, "must be a pair of names, such as ('ned', 'enu')")
    return pb.AxesChange(source=pair[0], target=pair[1])


def compose(
    a: RotationsLike,
    b: RotationsLike,
    *,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.ComposeRequest, pb.ComposeResponse, RotationResult]:
    """Apply one rotation after another. Batch shapes broadcast, and poses compose as poses.

    Args:
        a: A, which is applied second.
        b: B, which is applied first.

    Returns:
        rotation: The product A·B.
        status: As from `convert`.

    Example:
        >>> print(client.compose([0, 0, 0.5], [0, 0, 0.25], format="rotvec").rotation)
        [0.   0.   0.75]
    """
    field, out = fields.ComposeRequest, fields.ComposeResponse
    left, right = arguments.rotations(a, field.a, format), arguments.rotations(b, field.b, format)
    message = arguments.request(
        pb.ComposeRequest,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        output=output_message(output, format, left.layout),
    )
    batch = Batch(left.dimension**2, left, right)
    return Plan(fields.Compose, message, batch, lambda reply: reply.rotation_result(out), timeout)


def apply(
    rotations: RotationsLike,
    vectors: ArrayLike,
    *,
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.ApplyRequest, pb.ApplyResponse, VectorResult]:
    """Rotate vectors. Batch shapes broadcast.

    Args:
        rotations: Rotations R, or poses [R | t].
        vectors: Shape (..., n).

    Returns:
        vectors: R·v, or R·v + t for a pose.
        status: OK, or INVALID for a flagged item.

    Example:
        >>> print(client.apply([0, 0, np.pi / 2], [2, 0, 0], format="rotvec").vectors.round())
        [0. 2. 0.]
    """
    field, out = fields.ApplyRequest, fields.ApplyResponse
    given = arguments.rotations(rotations, field.rotations, format)
    n = given.dimension
    batch = Batch(n, given, arguments.vectors(vectors, field.vectors, n))
    message = pb.ApplyRequest(on_invalid=arguments.choice(on_invalid, field.on_invalid))

    def read(reply: Reply[pb.ApplyResponse]) -> VectorResult:
        return VectorResult(reply.get(out.status), reply.get(out.vectors, n))

    return Plan(fields.Apply, message, batch, read, timeout)


def power(
    rotations: RotationsLike,
    exponent: ArrayLike,
    *,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.PowerRequest, pb.PowerResponse, RotationResult]:
    """Raise rotations to a real power, along the shortest path. Batch shapes broadcast.

    Args:
        rotations: R. A pose follows its screw motion.
        exponent: t.

    Returns:
        rotation: Rᵗ.
        status: AMBIGUOUS for a fractional power of a half turn.

    Example:
        >>> print(client.power([0, 0, 1], [0.5, 2], format="rotvec").rotation[:, 2])
        [0.5 2. ]
    """
    field, out = fields.PowerRequest, fields.PowerResponse
    given = arguments.rotations(rotations, field.rotations, format)
    batch = Batch(given.dimension**2, given, arguments.scalars(exponent, field.exponent))
    message = arguments.request(
        pb.PowerRequest,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        output=output_message(output, format, given.layout),
    )
    return Plan(fields.Power, message, batch, lambda reply: reply.rotation_result(out), timeout)


def distance(
    a: RotationsLike,
    b: RotationsLike,
    *,
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.DistanceRequest, pb.DistanceResponse, Distance]:
    """Measure the angle between rotations. Batch shapes broadcast.

    Args:
        a: A.
        b: B, of the same dimension.

    Returns:
        angle: That of AᵀB, in radians. Beyond 3-D, the 2-norm of its plane angles.
        status: OK, or INVALID for a flagged item.

    Example:
        >>> print(client.distance([0, 0, 0.2], [0, 0, 0.5], format="rotvec").angle.round(9))
        0.3
    """
    field, out = fields.DistanceRequest, fields.DistanceResponse
    left, right = arguments.rotations(a, field.a, format), arguments.rotations(b, field.b, format)
    message = pb.DistanceRequest(on_invalid=arguments.choice(on_invalid, field.on_invalid))

    def read(reply: Reply[pb.DistanceResponse]) -> Distance:
        return Distance(reply.get(out.status), reply.get(out.angle))

    return Plan(fields.Distance, message, Batch(1, left, right), read, timeout)


def between(
    u: ArrayLike,
    v: ArrayLike,
    *,
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.BetweenRequest, pb.BetweenResponse, RotationResult]:
    """Find the shortest rotation from one direction to another. Batch shapes broadcast.

    Args:
        u: Shape (..., n), of any length but zero.
        v: Likewise.
        output: How to write the rotations. By default, as matrices.

    Returns:
        rotation: R, with R·u along v.
        status: AMBIGUOUS for opposite directions, which get one of their half turns.

    Example:
        >>> print(client.between([1, 0, 0], [0, 5, 0], output="axis_angle").rotation.round(3))
        [0.    0.    1.    1.571]
    """
    field, out = fields.BetweenRequest, fields.BetweenResponse
    given = arguments.vectors(u, field.u)
    n = given.dimension
    message = arguments.request(
        pb.BetweenRequest,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        dimension=n,
        output=output_message(output, "matrix", None),
    )
    batch = Batch(n**2, given, arguments.vectors(v, field.v, n))
    return Plan(fields.Between, message, batch, lambda reply: reply.rotation_result(out), timeout)


def decompose(
    matrices: RotationsLike,
    *,
    method: Literal["planes", "givens", "log", "cayley", "shears", "swing_twist"],
    axis: ArrayLike | None = None,
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.DecomposeRequest, pb.DecomposeResponse, Decomposition]:
    """Factor rotations of any dimension.

    Args:
        matrices: The rotations R.
        method: Which factors to find. The fields of the others are None.
        axis: For "swing_twist", the body's axis of the twist.

    Returns:
        angles: For "planes", angle k turns column 2k of `basis` towards column 2k + 1. For
            "givens", R = G(0,1)·G(0,2)·…·G(n−2,n−1), where G(i,j) turns axis i towards j.
            For "swing_twist", the swing's angle, and the twist's with its sign.
        basis: For "planes", an orthogonal matrix.
        skew: For "log" and "cayley". `convert(skew, format=method, output="matrix")` is
            the way back.
        shears: For "shears", in 2-D: (a, b, c), with R the product of [[1, a], [0, 1]],
            [[1, 0], [b, 1]] and [[1, c], [0, 1]].
        swing: For "swing_twist": rotation vectors, with R = exp(swing)·exp(twist).
        twist: The same. It is along `axis`, and the swing is across it.
        status: AMBIGUOUS where other factors of the same form give the same rotation.

    Example:
        >>> print(client.decompose([[0, -1], [1, 0]], method="shears").shears)
        [-1.  1. -1.]
    """
    field, out = fields.DecomposeRequest, fields.DecomposeResponse
    given = arguments.rotations(matrices, field.matrices, format)
    n = given.dimension
    message = pb.DecomposeRequest(
        method=arguments.choice(method, field.method),
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
    )

    def read(reply: Reply[pb.DecomposeResponse]) -> Decomposition:
        angles = {"planes": n // 2, "givens": n * (n - 1) // 2, "swing_twist": 2}.get(method)
        return Decomposition(
            reply.get(out.status),
            reply.get(out.angles, angles) if angles else None,
            reply.get(out.basis, n, n) if method == "planes" else None,
            reply.get(out.skew, n, n) if method in ("log", "cayley") else None,
            reply.get(out.shears, 3) if method == "shears" else None,
            reply.get(out.swing, 3) if method == "swing_twist" else None,
            reply.get(out.twist, 3) if method == "swing_twist" else None,
        )

    shared = [] if axis is None else [arguments.vectors(axis, field.axis, 3)]
    return Plan(fields.Decompose, message, Batch(n**2, given), read, timeout, shared)


def random(
    count: int,
    *,
    dimension: int = 3,
    seed: int | None = None,
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[pb.RandomRequest, pb.RandomResponse, RotationResult]:
    """Draw rotations uniformly.

    Args:
        count: How many.
        dimension: n, from 2 to 64.
        seed: The same one gives the same rotations. By default, a fresh one.
        output: How to write the rotations. By default, as matrices.

    Returns:
        rotation: `count` of them.
        status: As from `convert`.

    Example:
        >>> client.random(5, seed=1, output="quat_xyzw").rotation.shape
        (5, 4)
    """
    message = arguments.request(
        pb.RandomRequest,
        count=count,
        dimension=dimension,
        seed=seed,
        output=output_message(output, "matrix", None),
    )

    def read(reply: Reply[pb.RandomResponse]) -> RotationResult:
        reply.shape = (message.count,)
        return reply.rotation_result(fields.RandomResponse)

    return Plan(fields.Random, message, Batch(1), read, timeout)
