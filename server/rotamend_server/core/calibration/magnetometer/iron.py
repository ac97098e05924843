"""What both models of a magnetometer share: the distortion W, its Jacobian and its prior."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...algebra.operations import relative_rotvecs
from ...foundations.items import Array
from ..engine.problem import Parameter, Parameters, Prior
from ..tuning import TUNING

# The symmetric matrices without a trace, which would only change the field's unit.
_SOFT_BASIS = np.array(
    [
        [[1, 0, 0], [0, -1, 0], [0, 0, 0]],
        np.diag([1, 1, -2]) / np.sqrt(3),
        [[0, 1, 0], [1, 0, 0], [0, 0, 0]],
        [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
        [[0, 0, 0], [0, 0, 1], [0, 1, 0]],
    ]
)
_GENERATORS = np.cross(np.eye(3)[:, None], np.eye(3)[None]).transpose(0, 2, 1)


@dataclass(frozen=True)
class Iron:
    """W = scale·(I + S)·X, where X is the mount."""

    parameters: Parameters

    @cached_property
    def _stretch(self) -> Array:
        soft = np.tensordot(self.parameters.soft_iron, _SOFT_BASIS, 1)
        return np.asarray(self.parameters.scale * (np.eye(3) + soft))

    @cached_property
    def distortion(self) -> Array:
        return np.asarray(self._stretch @ self.parameters.mount.matrices[0])

    @cached_property
    def correction(self) -> Array:
        return np.asarray(np.linalg.pinv(self.distortion))

    def fields(self, readings: Array) -> Array:
        return np.asarray((readings - self.parameters.hard_iron) @ self.correction.T)

    def jacobians(self, fields: Array, names: tuple[Parameter, ...]) -> dict[Parameter, Array]:
        """Of the readings that these fields give. Each has the shape (readings, 3, size)."""
        mount = self.parameters.mount.matrices[0]
        changes = {
            "soft_iron": self.parameters.scale * _SOFT_BASIS @ mount,
            "mount": self._stretch @ _GENERATORS @ mount,
            "scale": self.distortion[None],
        }
        return {
            name: np.broadcast_to(np.eye(3), (len(fields), 3, 3))
            if name == "hard_iron"
            else (changes[name] @ fields.T).transpose(2, 1, 0)
            for name in names
        }


def prior(parameters: Parameters, start: Parameters, independent: float) -> Prior:
    """What other devices are like. It decides what the motion leaves open."""
    deviations: dict[Parameter, Array] = {
        "hard_iron": parameters.hard_iron - start.hard_iron,
        "soft_iron": parameters.soft_iron,
        "mount": relative_rotvecs(start.mount.quaternions, parameters.mount.quaternions)[0]
        @ start.mount.matrices[0].T,
        "scale": np.log([abs(parameters.scale)]),
        "bias": parameters.bias,
        "offset": np.array([parameters.offset]),
    }
    sigmas: dict[Parameter, float] = {
        "hard_iron": TUNING.hard_iron_sigma,
        "soft_iron": TUNING.soft_iron_sigma,
        "mount": TUNING.mag_mount_sigma,
        "scale": TUNING.hard_iron_sigma,
        "bias": TUNING.bias_sigma,
        "offset": TUNING.mag_delay_sigma,
    }
    return Prior(deviations, sigmas, independent)
