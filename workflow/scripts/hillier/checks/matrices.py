"""The design matrices, built from the definition, and their structure (section 2)."""

import numpy as np

from latticestats.lattice.grids import Array
from latticestats.semivariance import distance_matrices
from support.checks import Checks

CUBE, SQUARE, LAGS = (4, 4, 4), (6, 6), range(1, 10)
ON_CUBE, ON_SQUARE = "Against dense matrices on 4 x 4 x 4.", "Against dense matrices on 6 x 6."


def squares(shape: tuple[int, ...]) -> np.ndarray:
    cells = np.indices(shape).reshape(len(shape), -1, 1)
    return ((cells - cells.swapaxes(1, 2)) ** 2).sum(axis=0)


def dense(shape: tuple[int, ...], h: int) -> tuple[Array, Array]:
    """A_h and L_h by (5) and (3)."""
    a = (squares(shape) == h) * 1.0
    return a, np.diag(a.sum(axis=1)) - a


def structure(checks: Checks) -> None:
    a, laplacians = np.transpose([dense(CUBE, h) for h in LAGS], (1, 0, 2, 3))
    for theorem in (1, 2, 3):
        built = [distance_matrices.laplacian(CUBE, h, theorem=theorem).toarray() for h in LAGS]
        checks.equal(f"Theorem {theorem}", "the design matrix", built, laplacians, ON_CUBE)
    checks.equal(
        "(14)",
        "m_h",
        [distance_matrices.count_decompositions(CUBE, h) for h in LAGS],
        a[:, 0].sum(axis=1),
        ON_CUBE,
    )
    checks.equal(
        "(25)",
        "N_h",
        [distance_matrices.count_pairs(CUBE, h) for h in LAGS],
        a.sum(axis=(1, 2)) / 2,
        ON_CUBE,
    )
    bounds = np.array([distance_matrices.neighbour_bound(CUBE, h) for h in LAGS]) + 1e-9
    holds = all(np.linalg.eigvalsh(a)[:, -1] <= bounds) and all(
        np.linalg.eigvalsh(laplacians)[:, -1] <= 2 * bounds
    )
    checks.statement("Lemma 1", "the bounds on the eigenvalues", holds, holds, ON_CUBE)
    most = dense((4, 4), 4)[0].sum(axis=1).max()
    checks.equal(
        "Lemma 1",
        "g_h = u_h in its proof",
        distance_matrices.neighbour_bound((4, 4), 4),
        most,
        "Counted on 4 x 4 at h = 4.",
        finding="hillier-lemma1",
    )
    stated, found = [], []
    for n in range(2, 12):
        for r1, r2 in ((i, j) for i in range(1, n) for j in range(i, n)):
            stated.append(4 * (n - r2) - 2 * r1 if r1 + r2 <= n else 2 * (n - r2))
            found.append(dense((n,), r1**2)[0].sum(axis=1) @ dense((n,), r2**2)[0].sum(axis=1))
    checks.equal(
        "(29)",
        "traces of products of degree matrices",
        stated,
        found,
        "Counted for n from 2 to 11.",
    )
