import numpy as np

from latticestats.lattice.lag_sums import at_lag, correlogram
from latticestats.output.tables import Row, from_columns
from scripts.oranges.versions import both_versions
from support.grids import BATCHELOR_REED, checksum


def main(oranges: str, search: str) -> dict[str, list[Row]]:
    versions, (s, t) = both_versions(oranges, search), np.mgrid[0:10, -4:5].reshape(2, -1)
    values = {name: at_lag(correlogram(grid, (9, 4)), s, t) for name, grid in versions.items()}
    grid = versions["published"]
    summary = {
        "rows": grid.shape[0],
        "columns": grid.shape[1],
        "as_published": checksum(grid) == BATCHELOR_REED,
    }
    return {"table": from_columns(s=s, t=t, **values), "summary": [summary]}
