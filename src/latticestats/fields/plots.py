"""Pictures of the papers' methods on a field."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from latticestats.autocorrelation.rook import neighbour_sum
from latticestats.lattice.grids import Array
from latticestats.output import style
from latticestats.semivariance.variogram_fit import VariogramFit

_MOST_DOTS = 4000


def neighbours(z: Array) -> Figure:
    present = ~np.isnan(z)
    total, count = (
        sum(neighbour_sum(x, axis) for axis in (0, 1))
        for x in (np.nan_to_num(z), present.view(np.uint8))
    )
    cells = np.flatnonzero(present & (np.asarray(count) > 0))
    cells = np.random.default_rng(0).choice(cells, min(cells.size, _MOST_DOTS), replace=False)
    figure, axes = style.new_figure(width=4.6)
    axes.axhline(0, color=style.GREY, linewidth=0.6)
    axes.axvline(0, color=style.GREY, linewidth=0.6)
    axes.plot(z.flat[cells], np.ravel(total)[cells] / np.ravel(count)[cells], ".", alpha=0.5, mew=0)
    axes.set(xlabel="Cell, less the mean or trend", ylabel="Mean of its neighbours")
    return figure


def variogram(part: dict[str, Any], unit: str) -> Figure:
    figure, axes = style.new_figure()
    x, y, used = part["distance"], part["semivariance"], part["fitted"]
    for chosen, colour, label in (
        (~used, "#aaaaaa", "Other distances"),
        (used, "black", "Distances fitted"),
    ):
        if chosen.any():
            bars = (
                part["standard_error"][chosen]
                if np.isfinite(part["standard_error"]).any()
                else None
            )
            axes.errorbar(
                x[chosen], y[chosen], bars, fmt="o", ms=3, lw=0.8, color=colour, label=label
            )
    distance = np.linspace(1e-9, 1, 300) * x[-1]
    for fit, dashes in zip(
        sorted(part["models"], key=lambda x: x["model"]), ("-", "--", ":"), strict=False
    ):
        model = VariogramFit(**{name: value for name, value in fit.items() if name != "df"})
        axes.plot(
            distance, model.semivariance(distance), dashes, label=model.model.capitalize(), zorder=3
        )
    axes.set(xlabel=f"Distance ({unit})", ylabel="Semivariance", xlim=(0, None), ylim=(0, None))
    axes.legend(loc="lower right", ncols=2)
    return figure


def schemes(part: dict[str, Any]) -> Figure:
    figure, axes = style.new_figure(width=5.5, height=2.6)
    fits = part["ranked"][::-1]
    names = [f"Scheme {x['scheme']}" + " (boundary)" * x["on_boundary"] for x in fits]
    bars = axes.barh(names, [x["aic"] - fits[-1]["aic"] for x in fits], height=0.6)
    axes.bar_label(bars, fmt="{:z.1f}", padding=3)
    axes.set(xlabel="AIC above the first (less is better)", xmargin=0.12)
    return figure


def spectrum(part: dict[str, Any]) -> Figure:
    figure, (surface, *cuts) = style.new_figure(3, width=7.5, height=2.7, width_ratios=[1.15, 1, 1])
    w, density = part["frequency"], part["density"]
    image = surface.pcolormesh(w, w, density, norm=LogNorm(), cmap=style.SEQUENTIAL)
    bar = figure.colorbar(image, location="top", label="Spectral density", format="%.2g")
    bar.set_ticks(np.geomspace(density.min(), density.max(), 3).tolist())
    bar.minorticks_off()
    surface.set(xlabel="Cycles per column", ylabel="Cycles per row", ylim=(0.5, -0.5))
    peak = part["peaks"][0] if part["peaks"] else {"cycles_down": 0, "cycles_across": 0}
    i, j = (int(abs(w - peak[name]).argmin()) for name in ("cycles_down", "cycles_across"))
    finite = part["upper"][np.isfinite(part["upper"])]
    top = min(finite.max(initial=density.max()) * 2, density.max() * 100)
    for axes, cut, name in zip(cuts, (np.s_[:, j], np.s_[i]), ("row", "column"), strict=True):
        upper = np.minimum(part["upper"][cut], top)
        axes.fill_between(
            w, part["lower"][cut], upper, color=style.SKY, alpha=0.4, lw=0, label="Band"
        )
        axes.plot(w, density[cut], label="Estimate")
        axes.set(yscale="log", xlabel=f"Cycles per {name}", ylim=(None, top), xlim=(-0.5, 0.5))
    cuts[0].set_ylabel("Spectral density")
    cuts[1].legend(loc="lower center", bbox_to_anchor=(0.4, 1), ncols=2, columnspacing=1)
    return figure
