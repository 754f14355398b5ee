"""The paper's results as transcribed, each against dense matrices built from the definition."""

from itertools import product

import numpy as np

from latticestats.lattice.grids import Array
from latticestats.output.tables import Row, Table
from latticestats.semivariance import distance_matrices
from latticestats.semivariance.covariance_models import spherical
from latticestats.semivariance.moments import semivariance_covariance
from support.checks import Checks
from support.results import read_table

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


def white_noise(checks: Checks) -> None:
    a, laplacians = np.transpose([dense(CUBE, h) for h in LAGS], (1, 0, 2, 3))
    pairs, degrees = np.array([distance_matrices.count_pairs(CUBE, h) for h in LAGS]), a.sum(axis=2)
    line = [2 * np.sum(dense((9,), r * r)[0]) for r in range(1, 9)]
    checks.equal(
        "Lemma 2",
        "variances on a line",
        4 * (9 - np.arange(1, 9)),
        line,
        "Against dense matrices for n = 9.",
    )
    checks.equal(
        "Lemma 3",
        "variances, and no correlation between lags",
        np.diag(4 * pairs),
        2 * np.einsum("aij,bij->ab", a, a),
        ON_CUBE,
    )
    odd = [np.trace(np.linalg.matrix_power(a[h - 1], p)) for h, p in product((1, 3, 5, 9), (3, 5))]
    checks.equal("Lemma 4", "odd traces vanish at odd h", 0, odd, ON_CUBE)
    cubes = [np.trace(np.linalg.matrix_power(dense(SQUARE, h)[0], 3)) for h in range(1, 51)]
    checks.equal("Lemma 5", "the third cumulant vanishes on the plane", 0, cubes, ON_SQUARE)
    traces = 2 * np.einsum("aij,bij->ab", laplacians, laplacians)
    stated = [2 * pairs, 2 * ((degrees**2).sum(axis=1) + 2 * pairs)]
    checks.equal(
        "Lemma 6",
        "the mean and variance of q_h",
        stated,
        [np.einsum("aii->a", laplacians), np.diag(traces)],
        ON_CUBE,
    )
    orders, identity = (2, 3, 4), np.eye(len(a[0]))
    checks.equal(
        "(22), (30)",
        "cumulants of the form in A_h",
        [distance_matrices.white_cumulant(CUBE, "A", 2, p) for p in orders],
        [distance_matrices.cumulant(a[1], identity, p) for p in orders],
        ON_CUBE,
    )
    checks.equal(
        "(28)",
        "the variance of q_h by generating function",
        [distance_matrices.white_cumulant(CUBE, "L", h, 2) for h in (1, 2, 4)],
        np.diag(traces)[[0, 1, 3]],
        ON_CUBE,
    )
    checks.equal(
        "(31)",
        "covariances between lags",
        [2 * distance_matrices.product_trace(CUBE, "DD", (h, 1)) for h in (2, 4)],
        traces[[1, 3], 0],
        ON_CUBE,
    )


def correlated(checks: Checks) -> None:
    c, how = {0: 1.0, 1: 0.2}, "Against dense matrices on 6 x 6, with c(1) = 0.2."

    def covariance(distance: Array) -> Array:
        return (distance == 0) * c[0] + (distance == 1) * c[1]

    sigma = covariance(squares(SQUARE))
    (a1, l1), (a2, l2), (a4, l4) = (np.array(dense(SQUARE, h)) @ sigma for h in (1, 2, 4))
    n1, n2, n4 = (distance_matrices.count_pairs(SQUARE, h) for h in (1, 2, 4))
    checks.equal(
        "(34), (35)",
        "expected values",
        [2 * n1 * c[1], 2 * n1 * (1 - c[1]), 2 * n2],
        [np.trace(x) for x in (a1, l1, l2)],
        how,
    )
    checks.equal(
        "Lemma 7",
        "(36)",
        distance_matrices.form_covariance(SQUARE, "A", (4, 2), c),
        2 * np.trace(a4 @ a2),
        how,
    )
    checks.equal(
        "Lemma 7",
        "(37)",
        distance_matrices.form_covariance(SQUARE, "L", (4, 2), c),
        2 * np.trace(l4 @ l2),
        how,
    )
    fast = 4 * n2 * n4 * semivariance_covariance(SQUARE, [2, 4], covariance)[0, 1]
    checks.equal("Lemma 7", "(37) by the sum over lags", fast, 2 * np.trace(l4 @ l2), how)
    d2, d4 = l2 + a2, l4 + a4
    transcribed = 2 * (np.trace(a4 @ a2) + np.trace(d4 @ d2) - 2 * np.trace(d2 @ a4))
    checks.equal(
        "(39)",
        "its one cross term, doubled, for two lags",
        transcribed,
        2 * np.trace(l4 @ l2),
        how,
        finding="hillier-39",
    )
    checks.equal(
        "Lemma 7",
        "the remark that lags outside H are uncorrelated",
        0,
        2 * np.trace(a4 @ a2),
        how,
        finding="hillier-remark",
    )
    checks.equal(
        "(40)",
        "the spherical covariance at its range",
        1 - (3 + 1**3) / 2,
        spherical(1, 1),
        "Against the usual model.",
        finding="hillier-40",
    )


def figures(checks: Checks, table: Table) -> None:
    def monotone(values: list[float]) -> bool:
        return values in (sorted(values), sorted(values, reverse=True))

    def say(item: str, holds: bool, how: str) -> None:
        checks.statement("Section 3.3", item, holds, holds, how)

    white = table.where(figure=1)
    say(
        "the variance is not monotone in h for d > 1",
        not any(monotone(white.where(d=d).column("variance")) for d in (2, 3, 4)),
        "Fig. 1.",
    )
    say(
        "the variance is not monotone in d at h = 9",
        not monotone(white.where(h=9).column("variance")),
        "Fig. 1.",
    )
    say(
        "at h = 1 the variance falls as d rises",
        bool(np.all(np.diff(white.where(h=1).column("variance")) < 0)),
        "Fig. 1.",
    )
    rise = {}
    for model in ("spherical", "exponential"):
        curves = table.where(model=model)
        for h in (2, 4):
            last = curves.where(h=h, range=10).column("variance")
            say(
                f"{model}, h = {h}: the variance rises with d at range 10",
                bool(np.all(np.diff(last) > 0)),
                "The ends of the curves.",
            )
            for d in curves.distinct("d"):
                values = np.array(curves.where(h=h, d=d).column("variance"))
                # The largest rise after any point; zero for a curve that only falls.
                rise[model, h, d] = np.max(values - np.minimum.accumulate(values)) / values[0]
        say(
            f"{model}: the variance is not monotone in the range",
            any(x > 0.01 for key, x in rise.items() if key[0] == model),
            "Some curve rises by over 1% before it falls.",
        )
    how = "By each curve's greatest rise, relative to its start."
    say(
        "that is more pronounced at the larger h",
        all(rise[model, 4, d] >= rise[model, 2, d] for model, _, d in rise),
        how,
    )
    say(
        "that is more pronounced for the spherical model",
        all(rise["spherical", h, d] >= rise["exponential", h, d] for h in (2, 4) for d in (2, 3)),
        how,
    )
    pairs = np.array(
        [
            [
                distance_matrices.count_pairs((n,) * d, h)
                for d, n in ((1, 4096), (2, 64), (3, 16), (4, 8))
            ]
            for h in range(1, 9)
        ]
    )
    checks.statement(
        "Section 3.3",
        "at small h the number of pairs cannot fall as d rises",
        np.all(np.diff(pairs) >= 0),
        bool(np.all(np.diff(pairs) >= 0)),
        "For h up to 8, the least side.",
    )
    checks.statement(
        "Figs 1-3",
        "the printed curves",
        None,
        None,
        "The figures are not at hand, only their captions and what the text says of them.",
    )


def main(variance: str) -> dict[str, list[Row]]:
    checks = Checks()
    structure(checks)
    white_noise(checks)
    correlated(checks)
    figures(checks, read_table(variance))
    return {"table": checks}
