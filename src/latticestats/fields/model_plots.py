"""Pictures of what the separable model gives: rankings, variograms by direction and plot sizes."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from latticestats.output import style
from latticestats.output.tables import Row, Table

MOST_NAMED = 60  # levels; a longer ranking is drawn without names


def drawable(text: str, otherwise: str) -> str:
    """Text from a user's file, shortened, if the bundled font has its letters."""
    is_known = text.isprintable() and max(text, default="") < "\u0500"
    return (
        (text if len(text) <= 40 else f"{text[:39]}\N{HORIZONTAL ELLIPSIS}")
        if is_known
        else otherwise
    )


def ranking(levels: list[Row], label: str) -> Figure:
    rank, mean, low, high = (
        np.array(Table(levels).column(x)) for x in ("rank", "mean", "low", "high")
    )
    is_named = len(levels) <= MOST_NAMED
    figure, axes = style.new_figure(width=5.5, height=0.9 + 0.16 * len(levels) if is_named else 4)
    axes.hlines(rank, low, high, color=style.SKY, linewidth=1.4 if is_named else 0.5)
    axes.plot(mean, rank, "o", markersize=4.5 if is_named else 1.5)
    axes.set_ylim(rank[-1] + 0.7, 0.3)
    axes.set_xlabel(label, parse_math=False)
    if is_named:
        names = [drawable(x["level"], f"rank {x['rank']}") for x in levels]
        axes.set_yticks(rank, names, parse_math=False)
        axes.grid(axis="y", color="#eeeeee")
        axes.set_axisbelow(True)
    else:
        axes.set_ylabel("Rank")
    return figure


def _beside_model(axes: Any, rows: Table, x: str, y: str) -> None:
    at, low, high = (rows.column(name) for name in (x, "low", "high"))
    axes.fill_between(at, low, high, color=style.SKY, alpha=0.35, lw=0, label="95% of its fields")
    axes.plot(at, rows.column("model"), label="The model")
    axes.plot(at, rows.column(y), "o", color="black", markersize=3, label="Observed")


def _legend(figure: Figure, axes: Any) -> None:
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles[::-1], labels[::-1], loc="outside upper center", ncols=3)


def directions(rows: list[Row], unit: str) -> Figure:
    names = Table(rows).distinct("direction")
    layout = (2, 2) if len(names) == 4 else (len(names), 1)
    figure, panels = style.new_figure(
        *layout, height=1.1 + 1.7 * layout[1], sharex=True, sharey=True, squeeze=False
    )
    for axes, name in zip(panels.flat, names, strict=True):
        _beside_model(axes, Table(rows).where(direction=name), "distance", "semivariance")
        axes.set_title(name.capitalize())
    axes.set(xlim=(0, None), ylim=(0, None))
    figure.supxlabel(f"Distance ({unit})", size="medium")
    figure.supylabel("Semivariance", size="medium")
    _legend(figure, axes)
    return figure


def plot_sizes(part: dict[str, Any]) -> Figure:
    """A panel each for plots lengthened one way, the other, and both."""
    rows = Table(x | {"area": x["rows"] * x["columns"]} for x in part["sizes"])
    shapes = {
        "Long north-south": rows.where(columns=1),
        "Long west-east": rows.where(rows=1),
        "As many rows as columns": Table(x for x in rows if x["rows"] == x["columns"]),
    }
    shapes = {name: x for name, x in shapes.items() if len(x) > 1}
    figure, [panels] = style.new_figure(len(shapes), height=2.8, sharey=True, squeeze=False)
    for axes, (name, chosen) in zip(panels, shapes.items(), strict=True):
        _beside_model(axes, chosen, "area", part["measure"])
        axes.set(title=name, xscale="log", xlabel="Cells in a plot")
        axes.set_xticks(chosen.column("area"), chosen.column("area"))
        axes.xaxis.set_minor_locator(NullLocator())
    label = "Coefficient of variation (%)" if part["measure"] == "cv" else "Standard deviation"
    panels[0].set(ylabel=label, ylim=(0, None))
    _legend(figure, axes)
    return figure
