"""Which single tree, at which yield, best explains the printed Table 4."""

import numpy as np

from latticestats.lattice.grids import Array, Lag, overlap
from latticestats.output.tables import Row, from_columns
from support.results import read_printed


def with_each_change(grid: Array, lag: Lag, change: Array) -> Array:
    """The Pearson correlation at a lag if one tree changes. `change` is (trials, rows, columns)."""
    first, second = overlap(grid.shape, lag)
    x, y = grid[first] - grid[first].mean(), grid[second] - grid[second].mean()
    # For each tree: whether it is in each sub-array, its value there, and its partners' values.
    in_x, in_y, own_x, own_y, partners = np.zeros((5, *grid.shape))
    in_x[first], own_x[first], in_y[second], own_y[second] = 1, x, 1, y
    partners[first] += y
    partners[second] += x
    xx = np.sum(x * x) + change * (2 * own_x + change * (in_x * (1 - 1 / x.size)))
    yy = np.sum(y * y) + change * (2 * own_y + change * (in_y * (1 - 1 / x.size)))
    xy = np.sum(x * y) + change * (partners - change * (in_x * in_y / x.size))
    return xy / np.sqrt(xx * yy)


def main(oranges: str, printed: str) -> dict[str, list[Row]]:
    grid, table = np.load(oranges), read_printed(printed, "Table 4")
    lags = [(s, t) for s in range(10) for t in range(-4, 5) if (s, t) != (0, 0)]
    # Every whole yield from nothing to half as much again as the greatest, or 600 in that range.
    trials = np.unique(np.linspace(0, 1.5 * grid.max(), 600).round())
    change = trials[:, None, None] - grid
    # Absolute errors, so that a misprinted cell or two cannot steer the search.
    errors = np.zeros_like(change)
    for s, t in lags:
        errors += abs(with_each_change(grid, (s, t), change) - table[f"rho({s},{t})"]) / len(lags)
    best = trials[errors.argmin(axis=0)]
    left = [with_each_change(grid, (s, t), best - grid) - table[f"rho({s},{t})"] for s, t in lags]
    row, col = np.indices(grid.shape).reshape(2, -1) + 1
    rows = from_columns(
        row_from_north=row,
        col=col,
        published=grid.ravel(),
        best=best.ravel(),
        agreeing=1 + np.sum(np.abs(left) <= 1e-4, axis=0).ravel(),  # the origin always does
        mean_error=errors.min(axis=0).ravel().round(10),
    )
    return {"table": sorted(rows, key=lambda x: x["mean_error"])}
