"""The error of each projection against mpmath."""

import numpy as np
from scipy.spatial.transform import Rotation

from tests.support import EPS, exact_projection, hard_matrices, orthogonality, projection_error

from .harness import figure, table
from .workloads import numpy_projection


def _by_scipy(matrices):
    """It refuses a determinant that is not positive, so those items count as NaN."""
    usable, result = np.linalg.det(matrices) > 1e-15, np.full(matrices.shape, np.nan)
    if usable.any():
        result[usable] = Rotation.from_matrix(matrices[usable]).as_matrix()
    return result


def accuracy_table(client):
    methods = {
        f"`{m}`": lambda x, m=m: client.project(x, method=m).rotation
        for m in ("auto", "svd", "polar", "quaternion")
    }
    methods |= {"LAPACK": numpy_projection, "SciPy": _by_scipy}
    rows, worst = [], dict.fromkeys(methods, 0)
    for kind, matrices in hard_matrices(400, seed=7).items():
        exact = [exact_projection(m) for m in matrices]
        rows.append([kind])
        for name, method in methods.items():
            found = method(matrices)
            answered = np.flatnonzero(np.isfinite(found).all(axis=(1, 2)))
            errors = [projection_error(found[k], exact[k]) for k in answered]
            rows[-1].append(figure(float(f"{max(errors):.2g}")) if errors else "refused")
            worst[name] = max(worst[name], orthogonality(found[answered]) / EPS if errors else 0)
    return table(
        ["Matrices", *methods],
        [*rows, ["largest entry of RᵀR − I, in ε", *map(figure, worst.values())]],
    )
