import numpy as np

from latticestats.lattice.lag_sums import Definition, at_lag, correlogram
from latticestats.output.tables import Row, from_columns

DEFINITIONS: list[Definition] = ["pearson", "biased", "unbiased"]


def main(wheat: str) -> dict[str, list[Row]]:
    grid, (s, t) = np.load(wheat), np.mgrid[0:5, -3:4].reshape(2, -1)
    values = {x: at_lag(correlogram(grid, (4, 3), definition=x), s, t) for x in DEFINITIONS}
    return {"table": from_columns(s=s, t=t, **values)}
