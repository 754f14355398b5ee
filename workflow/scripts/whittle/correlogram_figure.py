import numpy as np

from latticestats.output.maps import correlation_map
from latticestats.output.style import png_and_pdf
from support.results import read_table


def main(table: str) -> dict[str, bytes]:
    rows = read_table(table)
    half = np.reshape(rows.column("pearson"), (len(rows.distinct("s")), -1))
    return png_and_pdf(correlation_map(np.vstack([half[:0:-1, ::-1], half])))
