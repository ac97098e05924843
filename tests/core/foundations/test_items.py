import math

import numpy as np
import pytest

from rotamend_server.core.foundations.items import norms, units
from tests.support import close


@pytest.mark.parametrize("length", [1, 3, 7, 8, 9, 16, 25, 100])
@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
def test_norms_and_units_see_every_number_of_an_item(length, scale):
    rows = scale * (np.random.default_rng(0).uniform(-1, 1, (length, length)) - 9 * np.eye(length))
    close(norms(rows) / [math.hypot(*row) for row in rows], 1)
    shares = np.abs(rows).max(axis=1) / units(rows).ravel()
    assert ((shares >= 1) & (shares < 2)).all()
