"""Rows and columns of a field map that are not plots: totals, serial numbers, scratch work.

Each test is written for rows, and is given the transpose for columns.
"""

import warnings
from math import comb
from typing import NamedTuple

import numpy as np

from latticestats.lattice.grids import Array

_SAMPLE = 60  # entries of a line, which are plenty to know it by
_CHANCE = 1e-6  # that a line of plots passes for a total or a count


class OddLines(NamedTuple):
    """Rows (axis 0) or columns, what is odd about them, and whether chance is ruled out."""

    axis: int
    lines: list[int]
    sign: str
    sure: bool


def _medians(grid: Array) -> Array:
    """Of each row, without NaN; the upper one if there are two."""
    return np.sort(grid, axis=1)[np.arange(len(grid)), (~np.isnan(grid)).sum(axis=1) // 2]


def counting_rows(grid: Array) -> list[int]:
    """Rows that rise or fall by one step, but for a slip or a skip, while the others do not."""
    with np.errstate(invalid="ignore"):
        steps = np.diff(grid[:, :_SAMPLE]).round(9)
    count = steps.shape[1]
    if count < 3:
        return []
    usual = np.sort(np.nan_to_num(steps), axis=1)[:, count // 2]
    matches = (steps == usual[:, None]).sum(axis=1)
    steady = (usual != 0) & (matches >= max(3, 0.6 * count))
    others = steps[~steady][:1000]
    if steady.mean() > 0.7:  # a steep and even trend
        return []
    found = []
    for k in np.flatnonzero(steady).tolist():
        chance = (np.sum(others == usual[k]) + 0.5) / (np.isfinite(others).sum() + 1)
        # Any step but 1 was chosen to fit, so its first match says nothing.
        if comb(count, matches[k]) * chance ** (matches[k] - (abs(usual[k]) != 1)) < 10 * _CHANCE:
            found.append(k)
    return found


def _units(grid: Array) -> Array:
    """For each row, the last decimal place that it uses."""
    scaled = grid * 10.0 ** np.arange(9)[:, None, None]
    return 10.0 ** -(abs(scaled - np.rint(scaled)) > 1e-5).any(axis=2).cumprod(axis=0).sum(axis=0)


def _summary_row(grid: Array) -> tuple[int, str] | None:
    """A row that is the sum or mean of those just before it, to the digits that it is given."""
    padded = np.insert(grid, 0, np.nan, axis=0)
    sums, counts = np.nancumsum(padded, axis=0), np.cumsum(~np.isnan(padded), axis=0)
    steps = np.diff(grid, axis=0)  # less each row's own level, which would match only once
    scatter = np.nan_to_num(_medians(abs(steps - _medians(steps)[:, None]).T))
    start = 2 if len(grid) <= 200 else len(grid) - 3
    for k, unit in enumerate(_units(grid[start:]), start):
        totals, sizes = sums[k] - sums[: k - 1], counts[k] - counts[: k - 1]
        for word, expected in (("sum", totals), ("mean", totals / sizes)):
            same = (abs(grid[k] - expected) <= 0.51 * unit) & (sizes > 1)
            surprise = same @ np.log(np.maximum(scatter / unit, 1))
            nearly_all = same.sum(axis=1) >= max(3, 0.75 * np.isfinite(grid[k]).sum())
            if (nearly_all & (surprise > np.log(k / _CHANCE))).any():
                return k, word
    return None


def _unlike_rows(grid: Array) -> tuple[list[int], str] | None:
    """An outer row, the highest or lowest few, or every other one, if unlike the rest."""
    used = np.flatnonzero(np.isfinite(grid).sum(axis=1) >= 3)
    used = used if used.size <= 200 else np.append(used[:100], used[-100:])
    if used.size < 3:
        return None
    medians = _medians(grid)
    order = used[np.argsort(medians[used])]
    ends = [x for k in range(1, min(4, used.size // 3) + 1) for x in (order[:k], order[-k:])]
    for rows in [*[used[::2], used[1::2]] * (used.size > 3), used[:1], used[-1:], *ends]:
        rest = np.setdiff1d(used, rows)
        ours, others = (np.sort(x[np.isfinite(x)]) for x in (grid[rows], grid[rest]))
        # Beyond what a trend, or a level of each row's own, would give.
        gap = max(min(medians[rows]) - max(medians[rest]), min(medians[rest]) - max(medians[rows]))
        low, high = others[[others.size // 20, -1 - others.size // 20]]
        if gap > 1.5 * (high - low) > 0 and np.mean((ours < low) | (ours > high)) > 0.8:
            return sorted(rows), "lies far from all the others"
        chance = np.mean(others % 1 == 0) ** (np.unique(ours).size - 1)
        if not np.any(ours % 1) and chance < 100 * _CHANCE:
            return sorted(rows), "has whole numbers, and the others have decimals"
    return None


def _outer_row(grid: Array) -> tuple[list[int], str] | None:
    """The first or last row, if it holds a stray number or two, or means worked out roughly."""
    for k, rest in ((len(grid) - 1, grid[:-1]), (0, grid[1:])):
        present = ~np.isnan(grid[k])
        short = present.sum() > 1 and (present[0] or present[-1])  # a true row begins at one end
        if not short and 0 < present.mean() <= 0.25 and np.isnan(rest).mean() < 0.1:
            return [k], "is nearly empty"
        row, rest = grid[k, :_SAMPLE], rest[:, :_SAMPLE]
        means, varied = np.nanmean(rest, axis=0), np.unique(row[~np.isnan(row)]).size > 5
        if varied and np.nanmean((row - means) ** 2) < np.nanmean(np.nanvar(rest - means, 1)) / 50:
            return [k], "is nearly the mean of the others"
    return None


def odd_lines(grid: Array) -> list[OddLines]:
    found = []
    with warnings.catch_warnings(action="ignore"):  # about lines that are all NaN
        for axis, lines in enumerate((grid, grid.T)):
            sample, order = lines[:, :_SAMPLE], np.arange(len(lines))
            for step, side in ((1, "before"), (-1, "after")) if len(lines) > 2 else ():
                if summary := _summary_row(sample[::step]):
                    sign = f"is the {summary[1]} of those {side} it"
                    found.append(OddLines(axis, [order[::step][summary[0]]], sign, sure=True))
            if rows := counting_rows(sample):
                found.append(
                    OddLines(axis, rows, "counts off as labels or plot numbers do", sure=True)
                )
            if unlike := _unlike_rows(sample) or _outer_row(lines):
                found.append(OddLines(axis, *unlike, sure=False))
    return found
