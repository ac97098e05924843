"""Properties of the compiled code itself."""

import os
import sys

import numpy as np
import pytest

from rotamend_server.kernels.algebra import conversion
from tests.support import HARD, close, run

FINGERPRINT = """
import hashlib, numpy as np, rotamend, rotamend_server
client, numbers = rotamend_server.embedded(), np.random.default_rng(0).uniform(-1, 1, (2, 21, 3, 3))
for result in (
    client.project(numbers, output=rotamend.Euler("zyx", intrinsic=True)),
    client.integrate(np.arange(21), numbers[0, :, 0]),
    client.fuse(np.arange(21) / 5, *(numbers[0].swapaxes(0, 1)[:2] / 9 + [[[0]], [[5]]]),
                mag=numbers[1, :, 0] / 9 + [1, 0, 0], world="enu", smooth=True),
):
    print(hashlib.sha256(result.rotation.tobytes()).hexdigest())
"""


@pytest.mark.sweep
def test_a_processor_without_wide_vectors_gives_the_same_bits():
    plain = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    expected = run(sys.executable, "-c", FINGERPRINT).stdout
    assert run(sys.executable, "-c", FINGERPRINT, env=plain).stdout == expected != ""


@pytest.mark.parametrize("room", [0, 1, 7, 8, 9, 20])
def test_a_store_never_leaves_its_array(room):
    guarded = np.full((40, 3, 3), 7.0)
    conversion.to_matrices(HARD[:19].as_quat(), guarded[10 : 10 + room])
    written = min(room, 19)
    close(guarded[10 : 10 + written], HARD[:19].as_matrix()[:written])
    assert (np.delete(guarded, np.s_[10 : 10 + room], axis=0) == 7).all()
