"""A field as it was read, and a correlogram, each as a map."""

import numpy as np
from matplotlib.axes import Axes

from latticestats.lattice.correlogram import Correlogram
from latticestats.output.maps import draw_correlations, draw_field
from latticestats.reading.field import Field


def correlogram(table: Correlogram, ax: Axes) -> None:
    draw_correlations(ax, np.asarray(table))


def field(field: Field, ax: Axes) -> None:
    down, across = field.spacing or (1, 1)
    draw_field(ax, field.grid, field.columns.get("value", "Value"), down / across)
