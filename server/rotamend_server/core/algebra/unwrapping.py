"""Angles that run on along a series, in place of wrapping."""

import math

import numpy as np

from ...kernels.foundations import codes
from ..foundations.items import Array, Codes, Flags, Integers
from .formats import Format


def unwrapped(angles: Array, status: Codes, form: Format) -> Array:
    """Each row becomes the angles of its rotation that are nearest to the row before it.

    The middle Euler angle may then leave its range too. Invalid rows are passed over.
    """
    half = 180.0 if form.degrees else math.pi
    found, is_valid = angles.copy(), status != codes.INVALID
    if form.kind == "euler":
        is_regular = status == codes.OK
        found[is_regular] = _on_one_branch(angles[is_regular], form, half)
        _carry_through_locks(found, is_regular, np.flatnonzero(status == codes.AMBIGUOUS), form)
    turns = np.round(np.diff(found[is_valid], axis=0, prepend=found[is_valid][:1]) / (2 * half))
    found[is_valid] -= 2 * half * np.cumsum(turns, axis=0)
    return found


def _on_one_branch(angles: Array, form: Format, half: float) -> Array:
    """Every rotation has two sets of Euler angles, and a path past gimbal lock changes the set."""
    middle = half if form.axes[0] != form.axes[2] else 0.0
    others = angles * [1, -1, 1] + [half, middle, half]

    def steps(to: Array) -> Array:
        return np.asarray(np.square((to[1:] - angles[:-1] + half) % (2 * half) - half).sum(axis=1))

    is_other = np.cumsum(np.append(False, steps(others) < steps(angles))[: len(angles)]) % 2 > 0
    return np.where(is_other[:, None], others, angles)


def _carry_through_locks(angles: Array, is_regular: Flags, locked: Integers, form: Format) -> None:
    """At gimbal lock the last angle is free. It keeps its value, and the first takes the rest."""
    if not (len(locked) and len(regular := np.flatnonzero(is_regular))):
        return
    last = angles[regular[np.maximum(np.searchsorted(regular, locked) - 1, 0)], 2]
    change = last - angles[locked, 2]
    wanted = form.read(angles[locked]).quaternions
    choices = [angles[locked] + np.outer(change, [sign, 0, 1]) for sign in (1, -1)]
    fits = [np.abs(np.sum(form.read(each).quaternions * wanted, axis=1)) for each in choices]
    angles[locked] = np.where((fits[0] > fits[1])[:, None], *choices)
