import numpy as np

from latticestats.output.tables import Row
from support.grids import MERCER_HALL, checksum


def main(wheat: str) -> dict[str, list[Row]]:
    grid = np.load(wheat)
    row = {
        "rows": grid.shape[0],
        "columns": grid.shape[1],
        "mean": grid.mean(),
        "variance": grid.var(ddof=1),
    }
    return {
        "table": [row | {"checksum": checksum(grid), "as_published": checksum(grid) == MERCER_HALL}]
    }
