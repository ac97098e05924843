import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Euler, InvalidInputError
from tests.support import close, poses, random_rotations, rz, same_bits

ANGLES = Euler("zyx", intrinsic=True, degrees=True)
TO_ROS = {"world_axes": ("ned", "enu"), "body_axes": ("frd", "flu")}
DIRECTIONS = dict(zip("flubrd", [*np.eye(3), *-np.eye(3)], strict=True))


def test_an_aircrafts_angles_in_ros(client):
    close(client.convert([30, 10, -4], format=ANGLES, **TO_ROS).rotation, [60, -10, -4], 1e-13)


def test_a_left_handed_pose(client):
    unity = poses(Rotation.from_euler("y", 30, degrees=True).as_matrix(), [1, 2, 3])
    found = client.convert(
        unity, format="pose", world_axes=("ruf", "flu"), body_axes=("RUF", "flu")
    )
    close(found.rotation, poses(rz(-30), [3, -1, 2]))


def test_every_name_describes_the_same_motion(local):
    given = poses(random_rotations(3), np.arange(9).reshape(3, 3))
    for order in itertools.permutations(["fb", "lr", "ud"]):
        for name in map("".join, itertools.product(*order)):
            axes = poses(np.column_stack([DIRECTIONS[letter] for letter in name]), 0)
            pair = ("flu", name)
            found = local.convert(given, format="pose", world_axes=pair, body_axes=pair).rotation
            close(axes @ found, given @ axes)


def test_one_side_alone_and_after_the_inverse(client):
    given = random_rotations(4)
    found = client.convert(given, inverse=True, body_axes=("rdf", "flu")).rotation
    # The camera's third axis is the new first one.
    same_bits(found[:, :, 0], client.convert(given, inverse=True).rotation[:, :, 2])


@pytest.mark.parametrize(
    ("options", "reason", "field"),
    [
        ({"world_axes": ("ruf", "flu")}, "conflicting_arguments", "world_axes"),
        (TO_ROS | {"body_axes": ("ruf", "flu")}, "conflicting_arguments", "body_axes"),
        ({"world_axes": ("ned", "flu")}, "bad_option", "world_axes"),
        *(
            ({"body_axes": pair}, "bad_option", "body_axes")
            for pair in [
                "flu",
                ("flu",),
                (1, 2),
                ("", ""),
                ("flr", "flu"),
                ("fnu", "flu"),
                ("xyz", "flu"),
            ]
        ),
    ],
)
def test_refusals(client, options, reason, field):
    with pytest.raises(InvalidInputError) as error:
        client.convert(np.eye(3), **options)
    assert (error.value.reason, error.value.field) == (reason, field)


def test_only_space_has_these_axes(client):
    with pytest.raises(InvalidInputError, match="must be 3-D"):
        client.convert(np.eye(2), **TO_ROS)
