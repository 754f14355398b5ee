"""The variogram and the models fitted to it."""

import numpy as np
from matplotlib.axes import Axes

from latticestats.semivariance.estimator import Variogram
from latticestats.semivariance.model_choice import VariogramComparison
from latticestats.semivariance.variogram_fit import VariogramFit


def _label(ax: Axes) -> None:
    """Both axes start at zero, and stay free to grow when more is drawn."""
    ax.update_datalim([(0, 0)])
    for line in ax.lines:
        line.sticky_edges.x[:], line.sticky_edges.y[:] = [0], [0]
    ax.autoscale_view()
    ax.set(xlabel="Distance", ylabel="Semivariance")


def variogram(sample: Variogram, ax: Axes) -> None:
    ax.plot(sample.distance, sample.semivariance, "o", color="black", markersize=3)
    _label(ax)


def model(fit: VariogramFit, ax: Axes, linestyle: str = "-") -> None:
    furthest = ax.dataLim.xmax if ax.has_data() else 1.5 * fit.reach
    distance = np.linspace(1e-9, 1, 300) * furthest  # the nugget is a jump at zero itself
    ax.plot(distance, fit.semivariance(distance), linestyle, label=fit.model.capitalize(), zorder=3)
    _label(ax)


def comparison(result: VariogramComparison, ax: Axes) -> None:
    sample, errors = result.sample, result.standard_error
    for chosen, colour, label in (
        (~result.fitted, "#aaaaaa", "Other distances"),
        (result.fitted, "black", "Distances fitted"),
    ):
        if chosen.any():
            x, y = sample.distance[chosen], sample.semivariance[chosen]
            bars = errors[chosen] if np.isfinite(errors[chosen]).any() else None
            ax.errorbar(x, y, bars, fmt="o", ms=3, lw=0.8, color=colour, label=label)
    fits = sorted(result.fits, key=lambda x: x.model)
    for fit, linestyle in zip(fits, ("-", "--", ":"), strict=False):
        model(fit, ax, linestyle)
    _label(ax)
    ax.legend(loc="lower right", ncols=2)
