"""Finding the grid in measured coordinates, which may be rounded or slightly off."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import Array

NOISE = 0.15  # of the spacing: the furthest that a point may lie from its grid line


@dataclass(frozen=True)
class Axis:
    """Each point's grid line, from 0 at the least coordinate. One line alone has no step (0)."""

    index: Array
    step: float
    noise: float

    @property
    def size(self) -> float:
        return float(self.index.max()) + 1


def _fit(values: Array, breaks: np.ndarray) -> Axis | None:
    """Evenly spaced lines through sorted values, with a new line after each break."""
    cluster = np.append(0, np.cumsum(breaks))
    values = values - values[0]
    gaps = np.diff(np.bincount(cluster, values) / np.bincount(cluster))
    step = np.mean(gaps[gaps < 1.5 * gaps.min()])
    if values[-1] > 1e15 * step:
        return None
    index = np.append(0, np.cumsum(np.rint(gaps / step)))[cluster]
    centred = index - index.mean()
    step = centred @ values / (centred @ centred)
    residuals = values - values.mean() - step * centred
    if abs(residuals).max() > NOISE * step:
        return None
    # The roundest step that the noise allows, so that 2.5 is not reported as 2.4999.
    slack = max(4 * residuals.std() / np.sqrt(centred @ centred), 1e-8 * step)
    rounded = (float(f"{step:.{digits}g}") for digits in range(1, 18))
    return Axis(index, next(x for x in rounded if abs(x - step) <= slack), abs(residuals).max())


def axis_readings(coordinates: Array) -> Iterator[Axis]:
    """Each way to read the coordinates as evenly spaced lines, coarsest first."""
    values, inverse = np.unique(coordinates, return_inverse=True)
    gaps = np.diff(values)
    sizes = np.unique(gaps)[::-1]
    # Gaps within a line are much smaller than gaps between lines.
    for least in [*sizes[:-1][sizes[:-1] > 2 * sizes[1:]][:6], *sizes[-1:]]:
        if axis := _fit(values, gaps >= least):
            yield Axis(axis.index[inverse], axis.step, axis.noise)
    yield Axis(np.zeros(coordinates.size), 0.0, float(np.ptp(values)) / 2)


def snap(down: Array, across: Array) -> tuple[Axis, Axis]:
    """The reading of both axes that separates the most points on the fewest lines."""

    def plausible(axes: tuple[Axis, Axis]) -> bool:
        return all(a.step or a.noise <= NOISE * b.step for a, b in (axes, axes[::-1]))

    def merit(axes: tuple[Axis, Axis]) -> tuple[float, int]:
        cells = np.unique(axes[0].index + 1j * axes[1].index).size
        return cells**2 / np.prod([np.unique(axis.index).size for axis in axes]), cells

    readings = list(filter(plausible, product(axis_readings(down), axis_readings(across))))
    if not readings:
        raise InputError(
            "the points are not a grid: they are scattered or unevenly spaced; "
            "if the plots have row and column numbers, add --row NAME --col NAME"
        )
    return readings[0] if len(readings) == 1 else max(readings, key=merit)


def spacing_of(down: float, across: float) -> tuple[float, float] | None:
    """An axis with one line borrows the other's step, and steps equal up to rounding are equal."""
    if not down or not across or abs(down / across - 1) < 1e-4:
        down = across = max(down, across)
    return (down, across) if down else None
