"""Arrays in memory, from NumPy or xarray."""

from typing import Any

import numpy as np

from latticestats.lattice.grids import as_grid
from latticestats.reading.field import Field, check_size
from latticestats.reading.options import Options


def read_array(array: Any, options: Options) -> Field:
    grid = as_grid(array)
    check_size(grid.shape[0], grid.shape[1], options.max_cells)
    return Field(np.array(grid), "NumPy array")
