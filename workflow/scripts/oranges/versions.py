import numpy as np

from latticestats.lattice.grids import Array
from support.results import read_table


def both_versions(oranges: str, search: str) -> dict[str, Array]:
    """The yields as published, and with the change that the search ranks first."""
    grid, best = np.load(oranges), read_table(search)[0]
    changed = grid.copy()
    changed[best["row_from_north"] - 1, best["col"] - 1] = best["best"]
    return {"published": grid, "one_tree_changed": changed}
