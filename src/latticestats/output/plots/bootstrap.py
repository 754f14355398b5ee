"""Statistics of a field beside the same statistics of fields simulated from its model."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from latticestats.output import style
from latticestats.separable.directions import DirectionalVariograms
from latticestats.separable.plot_sizes import PlotSizes


def _envelope(ax: Axes, x: Sequence[float], rows: Sequence[Sequence[float]] | np.ndarray) -> None:
    """Each row holds the observed value, the model's, and the model's two limits."""
    observed, model, low, high = np.transpose(rows)
    ax.fill_between(x, low, high, color=style.SKY, alpha=0.35, lw=0, label="95% of its fields")
    [line] = ax.plot(x, model, label="The model")
    ax.plot(x, observed, "o", color="black", markersize=3, label="Observed")
    line.sticky_edges.y.append(0)


def directional_variogram(result: DirectionalVariograms, ax: Axes, direction: str) -> None:
    points = [x for x in result if x.direction == direction]
    rows = [(x.semivariance, x.model, x.low, x.high) for x in points]
    _envelope(ax, [x.distance for x in points], rows)
    ax.lines[-1].sticky_edges.x.append(0)
    ax.update_datalim([(0, 0)])
    ax.set(title=direction.capitalize(), xlabel="Distance", ylabel="Semivariance")


def plot_sizes(result: PlotSizes, ax: Axes, shape: str, mean: float | None) -> None:
    sizes = result.by_shape()[shape]
    areas = [x.rows * x.columns for x in sizes]
    rows = np.array([(x.observed, x.model, x.low, x.high) for x in sizes])
    if mean is None:
        _envelope(ax, areas, rows)
        ax.set_ylabel("Standard deviation")
    else:
        _envelope(ax, areas, 100 * rows / mean)
        ax.set_ylabel("Coefficient of variation (%)")
    ax.update_datalim([(1, 0)])
    ax.set(title=shape.capitalize(), xscale="log", xlabel="Cells in a plot")
    ax.set_xticks(areas, map(str, areas))
    ax.xaxis.set_minor_locator(NullLocator())
