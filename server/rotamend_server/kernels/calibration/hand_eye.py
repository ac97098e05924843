"""The residuals of A·X = W·B, for several guesses at X and W."""

from ..foundations.blocks import load_quaternion, load_vector, store
from ..foundations.jit import Numbers, Rows, StackOut, kernel
from ..foundations.lanes import WIDTH
from ..foundations.quaternions import conjugate, log, multiply, read_quaternion, to_matrix
from ..foundations.vectors import add, read_vector, scale_add, subtract, transform


@kernel
def errors(
    turns_a: Rows,
    turns_b: Rows,
    positions_a: Rows,
    positions_b: Rows,
    mounts: Rows,
    worlds: Rows,
    levers: Rows,
    origins: Rows,
    scales: Numbers,
    found: StackOut,
) -> None:
    """For each guess and each pair, in A's world: a rotation vector, and a translation if `found`
    has room for it. Rotations are quaternions."""
    for k in range(len(found)):
        mount, world = read_quaternion(mounts[k]), read_quaternion(worlds[k])
        for start in range(0, len(turns_a), WIDTH):
            a, b = load_quaternion(turns_a, start), load_quaternion(turns_b, start)
            rotation = log(multiply(multiply(a, mount), conjugate(multiply(world, b))))
            if found.shape[2] == 3:
                store(found[k], start, rotation)
                continue
            seen = add(
                transform(to_matrix(a), read_vector(levers[k])), load_vector(positions_a, start)
            )
            turned = transform(to_matrix(world), load_vector(positions_b, start))
            translation = subtract(scale_add(-scales[k], turned, seen), read_vector(origins[k]))
            store(found[k], start, (rotation, translation))
