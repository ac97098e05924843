"""What results have in common: a status, a rotation that knows its format, and a pose."""

from dataclasses import KW_ONLY, InitVar, dataclass, fields
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._formats import Format
from ._matrices import as_matrices
from ._shared.errors import invalid_input
from ._statuses import Status, named

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation

Array: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

# A repr shows the numbers of an array up to the size of a pose.
_MOST_SHOWN = 16


class _Formatted:
    # Not a field, and not in `vars`, as programs may go through those.
    __slots__ = "__dict__", "__weakref__", "_format"


@dataclass(frozen=True, eq=False, repr=False)
class BaseResult(_Formatted):
    status: NDArray[np.uint8]
    _: KW_ONLY
    _format: InitVar[Format | None] = None

    def __post_init__(self, _format: Format | None) -> None:
        self.__dict__["status"] = named(self.status)
        object.__setattr__(self, "_format", _format)

    def __setstate__(self, state: Any) -> None:
        values, slots = state if isinstance(state, tuple) else (state, {})
        self.__dict__.update(values)
        self.__post_init__(slots.get("_format"))

    @property
    def ok(self) -> Flags:
        """Whether each item's status is OK."""
        found: Flags = np.equal(self.status, Status.OK.value)
        return found

    def __repr__(self) -> str:
        counts = np.bincount(np.ravel(self.status), minlength=len(Status) + 1)
        counted = ", ".join(f"{counts[each]} {each.name}" for each in Status if counts[each])
        parts = [f"status=<{counted or 'no items'}>"]
        for each in fields(self)[1:]:
            value = getattr(self, each.name)
            if isinstance(value, np.ndarray | np.generic) and value.size <= _MOST_SHOWN:
                parts.append(f"{each.name}={value.tolist()}")
            elif isinstance(value, str | int | float):
                parts.append(f"{each.name}={value!r}")
            elif value is not None:
                size = getattr(value, "shape", None) or len(value)
                parts.append(f"{each.name}=<{type(value).__name__} {size}>")
            elif each.name == "translation":
                parts.append("translation=<not estimated>")
        return f"{type(self).__name__}({', '.join(parts)})"


# Its default would hide the slot.
delattr(BaseResult, "_format")


class WithRotation(BaseResult):
    rotation: Array

    def as_scipy(self) -> "Rotation":
        """`rotation` as a SciPy Rotation, whatever its format. One of the plane turns about z."""
        from scipy.spatial.transform import Rotation  # The client needs SciPy for nothing else.

        if np.isnan(self.rotation).any():
            cause = "has INVALID items, which SciPy cannot hold; leave them out of the call"
            raise invalid_input("not_finite", "rotation", cause)
        format = self._known_format()
        if format in ("quat_xyzw", "quat_wxyz"):
            return Rotation.from_quat(np.roll(self.rotation, -(format == "quat_wxyz"), -1))
        return Rotation.from_matrix(as_matrices(self.rotation, format))

    def _known_format(self) -> Format:
        format: Format | None = getattr(self, "_format", None)
        if format is None:
            cause = "has no known format, as this result did not come from a call"
            raise invalid_input("bad_format", "rotation", cause)
        return format


class WithPose(WithRotation):
    @property
    def pose(self) -> Array | None:
        """Rotation and translation as 4×4 matrices, or None if there is no translation."""
        is_pose = self._known_format() == "pose"
        return self._joined(self.rotation[..., :3, 3] if is_pose else None)

    def _joined(self, translation: Array | None, scale: Array | float = 1.0) -> Array | None:
        if translation is None:
            return None
        matrices = as_matrices(self.rotation, self._known_format())
        poses = np.tile(np.eye(4), (*matrices.shape[:-2], 1, 1))
        poses[..., :3, :3] = np.asarray(scale)[..., None, None] * matrices
        poses[..., : translation.shape[-1], 3] = translation
        return poses
