"""Moran's scatterplot."""

import numpy as np
from matplotlib.axes import Axes

from latticestats.autocorrelation.moran import MoranTest
from latticestats.output import style

_MOST_DOTS = 4000


def scatterplot(test: MoranTest, ax: Axes) -> None:
    cells, neighbours = test.neighbour_means()
    shown = np.random.default_rng(0).choice(cells.size, min(cells.size, _MOST_DOTS), replace=False)
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    ax.axvline(0, color=style.GREY, linewidth=0.6)
    ax.plot(cells[shown], neighbours[shown], ".", alpha=0.5, mew=0)
    ax.set(xlabel="Cell, less the mean or trend", ylabel="Mean of its neighbours")
