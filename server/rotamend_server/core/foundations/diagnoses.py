"""What explains a status other than OK, by its name in the API."""

from typing import Literal, TypeAlias

Cause: TypeAlias = Literal[
    "inverted",
    "offset_beyond_search",
    "stretch_dropped",
    "too_few_inliers",
    "wrong_scale",
    "rows_shifted",
    "one_axis",
    "no_turns",
    "other_axes",
    "quaternion_order",
    "rows_reversed",
    "geodetic",
    "misread_rotations",
    "threshold_too_tight",
]
