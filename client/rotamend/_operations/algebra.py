"""Conversion, the group operations, decomposition and random rotations."""

from typing import Literal

from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import Batch
from .._exchange import Plan, Reply
from .._formats import Format, output_message
from .._results import Decomposition, Distance, RotationResult, VectorResult
from ..v1 import algebra_pb2 as pb


def read_rotations(reply: Reply) -> RotationResult:
    return RotationResult(reply.get("status"), reply.rotations())


def convert(
    rotations: RotationsLike,
    *,
    inverse: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[RotationResult]:
    """Write rotations in the format `output`, with canonical ranges and signs.

    `inverse` inverts each one, which serves passive, row-vector and JPL data.
    """
    given = arguments.rotations(rotations, "rotations", format)
    message = arguments.settings(
        pb.ConvertRequest,
        {"on_invalid": on_invalid},
        inverse=arguments.switch(inverse, "inverse"),
        output=output_message(output, format, given.layout),
    )
    return Plan(
        "Convert", message, Batch(given.dimension**2, rotations=given), read_rotations, timeout
    )


def compose(
    a: RotationsLike,
    b: RotationsLike,
    *,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[RotationResult]:
    """`a` after `b`: the product A·B. Batch shapes broadcast, and poses compose as poses."""
    left, right = arguments.rotations(a, "a", format), arguments.rotations(b, "b", format)
    message = arguments.settings(
        pb.ComposeRequest,
        {"on_invalid": on_invalid},
        output=output_message(output, format, left.layout),
    )
    return Plan(
        "Compose", message, Batch(left.dimension**2, a=left, b=right), read_rotations, timeout
    )


def apply(
    rotations: RotationsLike,
    vectors: ArrayLike,
    *,
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[VectorResult]:
    """R·v, or R·v + t for a pose, for vectors of shape (..., n). Batch shapes broadcast."""
    given = arguments.rotations(rotations, "rotations", format)
    n = given.dimension
    batch = Batch(n, rotations=given, vectors=arguments.vectors(vectors, "vectors", n))
    message = arguments.settings(pb.ApplyRequest, {"on_invalid": on_invalid})

    def read(reply: Reply) -> VectorResult:
        return VectorResult(reply.get("status"), reply.get("vectors", n))

    return Plan("Apply", message, batch, read, timeout)


def power(
    rotations: RotationsLike,
    exponent: ArrayLike,
    *,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[RotationResult]:
    """Rᵗ along the shortest path. Batch shapes broadcast, and a pose follows its screw motion."""
    given = arguments.rotations(rotations, "rotations", format)
    batch = Batch(
        given.dimension**2, rotations=given, exponent=arguments.scalars(exponent, "exponent")
    )
    message = arguments.settings(
        pb.PowerRequest,
        {"on_invalid": on_invalid},
        output=output_message(output, format, given.layout),
    )
    return Plan("Power", message, batch, read_rotations, timeout)


def distance(
    a: RotationsLike,
    b: RotationsLike,
    *,
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[Distance]:
    """The angle of AᵀB in radians; beyond 3-D, the 2-norm of its plane angles."""
    left, right = arguments.rotations(a, "a", format), arguments.rotations(b, "b", format)
    message = arguments.settings(pb.DistanceRequest, {"on_invalid": on_invalid})

    def read(reply: Reply) -> Distance:
        return Distance(reply.get("status"), reply.get("angle"))

    return Plan("Distance", message, Batch(1, a=left, b=right), read, timeout)


def between(
    u: ArrayLike,
    v: ArrayLike,
    *,
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[RotationResult]:
    """The shortest rotation that takes direction u to direction v, both of shape (..., n).

    Opposite directions get one of their half turns, as AMBIGUOUS.
    """
    given = arguments.vectors(u, "u")
    n = given.dimension
    message = arguments.settings(
        pb.BetweenRequest,
        {"on_invalid": on_invalid},
        dimension=n,
        output=output_message(output, "matrix", None),
    )
    return Plan(
        "Between",
        message,
        Batch(n**2, u=given, v=arguments.vectors(v, "v", n)),
        read_rotations,
        timeout,
    )


def decompose(
    matrices: RotationsLike,
    *,
    method: Literal["planes", "givens", "log", "cayley", "shears"],
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[Decomposition]:
    """Factor rotations of any dimension.

    planes: `angles[k]` turns column 2k of `basis` towards column 2k + 1.
    givens: R = G(0,1)·G(0,2)·…·G(n−2,n−1), where G(i,j) turns axis i towards j by its angle.
    log, cayley: `skew`; `convert(skew, format=method, output="matrix")` is the way back.
    shears (2-D): (a, b, c), with R = [[1, a], [0, 1]]·[[1, 0], [b, 1]]·[[1, c], [0, 1]].
    """
    given = arguments.rotations(matrices, "matrices", format)
    n = given.dimension
    message = arguments.settings(pb.DecomposeRequest, {"method": method, "on_invalid": on_invalid})

    def read(reply: Reply) -> Decomposition:
        angles = {"planes": n // 2, "givens": n * (n - 1) // 2}.get(method)
        return Decomposition(
            reply.get("status"),
            reply.get("angles", angles) if angles else None,
            reply.get("basis", n, n) if method == "planes" else None,
            reply.get("skew", n, n) if method in ("log", "cayley") else None,
            reply.get("shears", 3) if method == "shears" else None,
        )

    return Plan("Decompose", message, Batch(n**2, matrices=given), read, timeout)


def random(
    count: int,
    *,
    dimension: int = 3,
    seed: int | None = None,
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[RotationResult]:
    """Draw `count` rotations uniformly. The same `seed` gives the same ones."""
    message = arguments.settings(
        pb.RandomRequest,
        {},
        count=count,
        dimension=dimension,
        seed=seed,
        output=output_message(output, "matrix", None),
    )

    def read(reply: Reply) -> RotationResult:
        reply.shape = (message.count,)
        return read_rotations(reply)

    return Plan("Random", message, Batch(1), read, timeout)
