"""Conversion, the group operations, decomposition and random rotations."""

from typing import Any

from rotamend._wire import Parcel
from rotamend.v1 import algebra_pb2 as pb

from ..core.algebra import decomposition, operations
from ..core.algebra.formats import Format
from ..core.algebra.planes import plane_work
from ..core.algebra.sampling import random_rotations
from ..core.foundations.costs import matrix_work
from ..core.foundations.items import overflows
from .call import Call
from .request import broadcast_length, same_dimension


def path_work(count: int, dimension: int) -> int:
    """Beyond 3-D, a path from one rotation to another needs their planes."""
    return count * plane_work(dimension) if dimension > 3 else 0


def convert(call: Call[pb.ConvertRequest]) -> Parcel[Any]:
    given = call.stored("rotations")
    output = call.output(given.format)
    call.admit(len(given), output)
    rotations = call.rotations(given)
    rotations = operations.invert(rotations) if call.message.inverse else rotations
    return call.rotation_reply(pb.ConvertResponse(), rotations, output)


def compose(call: Call[pb.ComposeRequest]) -> Parcel[Any]:
    a, b = call.stored("a"), call.stored("b")
    same_dimension(a, b)
    output = call.output(a.format)
    call.admit(broadcast_length(a=a, b=b), output)
    product = operations.compose(call.rotations(a), call.rotations(b))
    return call.rotation_reply(pb.ComposeResponse(), product, output)


def apply(call: Call[pb.ApplyRequest]) -> Parcel[Any]:
    given = call.stored("rotations")
    n = given.format.dimension
    vectors = call.numbers("vectors", n)
    count = broadcast_length(rotations=given, vectors=vectors)
    call.admit(0, given.format, rows=count, reply=count * (8 * n + 1), work=count * 2 * n * n)
    moved = operations.apply(call.rotations(given), call.finite("vectors", vectors))
    status = overflows(moved)
    call.check("output", status)
    return call.reply(pb.ApplyResponse(), status, vectors=moved)


def power(call: Call[pb.PowerRequest]) -> Parcel[Any]:
    given, exponents = call.stored("rotations"), call.numbers("exponent")
    count, output = broadcast_length(rotations=given, exponent=exponents), call.output(given.format)
    call.admit(count, output, work=path_work(len(given), output.dimension))
    rotations, status = operations.power(call.rotations(given), call.finite("exponent", exponents))
    return call.rotation_reply(pb.PowerResponse(), rotations, output, status)


def distance(call: Call[pb.DistanceRequest]) -> Parcel[Any]:
    a, b = call.stored("a"), call.stored("b")
    same_dimension(a, b)
    count = broadcast_length(a=a, b=b)
    call.admit(0, a.format, rows=count, reply=9 * count, work=path_work(count, a.format.dimension))
    return call.reply(
        pb.DistanceResponse(), None, angle=operations.distance(call.rotations(a), call.rotations(b))
    )


def between(call: Call[pb.BetweenRequest]) -> Parcel[Any]:
    n = call.dimension()
    u, v, output = call.numbers("u", n), call.numbers("v", n), call.output(Format("matrix", n))
    call.admit(broadcast_length(u=u, v=v), output)
    rotations, status = operations.between(call.directions("u", u), call.directions("v", v))
    return call.rotation_reply(pb.BetweenResponse(), rotations, output, status)


def decompose(call: Call[pb.DecomposeRequest]) -> Parcel[Any]:
    given, method = call.stored("matrices"), call.choice("method", None)
    count, n = len(given), given.format.dimension
    work = plane_work(n) if n > 3 or method == "planes" else matrix_work(n)
    call.admit(count, Format("matrix", n), reply=count * 4 * n, work=count * work)
    found = decomposition.decompose(call.rotations(given), method)
    call.check("matrices", found.status)
    return call.reply(
        pb.DecomposeResponse(),
        found.status,
        angles=found.angles,
        basis=found.basis,
        skew=found.skew,
        shears=found.shears,
    )


def random(call: Call[pb.RandomRequest]) -> Parcel[Any]:
    output, message = call.output(Format("matrix", call.dimension())), call.message
    call.admit(message.count, output)
    seed = message.seed if message.HasField("seed") else None
    return call.rotation_reply(
        pb.RandomResponse(), random_rotations(message.count, output.dimension, seed), output
    )
