"""Standard errors with the field the right way round, by each formula and by simulation."""

import numpy as np

from latticestats.autoregression.simulation import separable_fields
from latticestats.lattice.grids import Array, Lag
from latticestats.lattice.lag_sums import lag_correlation
from latticestats.output.tables import Row
from latticestats.separable.integration import plot_correlation, point_correlations, psi
from scripts.avadhani.formulas import LAGS, estimates, standard_errors
from support.blocks import blocks


def simulate(points: list[float], shape: Lag, seed: int, replicates: int) -> Array:
    """The lag-one correlations of integrated fields, a row for each axis."""
    axes = [plot_correlation(rho, np.arange(n)) for rho, n in zip(points, shape, strict=True)]
    stacks = (
        separable_fields(axes[0], axes[1], *x) for x in blocks(seed, "avadhani", shape, replicates)
    )
    return np.hstack([[lag_correlation(fields, lag) for lag in LAGS] for fields in stacks])


def main(wheat: str, seed: int, replicates: int) -> dict[str, list[Row]]:
    grid = np.load(wheat)
    (m, n), (plots, points) = grid.shape, estimates(grid)
    sample, corrected = np.full((2, 2), np.nan), np.full((2, 2), np.nan)
    if points:
        sample = simulate(points, (m, n), seed, replicates)
        corrected[:] = [
            (x.plots_error, x.points_error)
            for x in point_correlations((plots[0], plots[1]), (m, n))
        ]
    # psi is inverted by interpolation, to seven digits; a negative correlation gives 0.
    rhos = np.linspace(0, 1, 5001) ** 2
    deintegrated = np.interp(sample, list(map(psi, rhos)), rhos)
    printed = standard_errors(points, m, n), standard_errors(points and points[::-1], n, m)
    rows = [
        {
            "axis": f"rho{k + 1}",
            "theorem_4": printed[k]["discrete"],
            "theorem_5_continuous": printed[k]["continuous"],
            "theorem_5_discrete": printed[k]["discrete approximation"],
            "corrected": corrected[k, 0],
            "simulated": sample[k].std(ddof=1),
            "without_integration": printed[k]["without integration"],
            "points_corrected": corrected[k, 1],
            "points_simulated": deintegrated[k].std(ddof=1),
            "simulated_bias": sample[k].mean() - plots[k],
            "replicates": replicates,
        }
        for k in (0, 1)
    ]
    return {"table": rows}
