import numpy as np

from latticestats.output.style import png_and_pdf
from scripts.ha.coverage_plot import plot_coverage
from support.results import read_table


def main(table: str, level: float) -> dict[str, bytes]:
    rows = read_table(table)
    figure, panels = plot_coverage(
        rows, level, lambda part, k: np.arange(len(part)) + (k - 1) / 6, ""
    )
    names = list(dict.fromkeys(f"{x['m']}\N{MULTIPLICATION SIGN}{x['n']}" for x in rows))
    for axes in panels:
        axes.set(xlabel="Grid", xticks=range(len(names)), xticklabels=names)
    return png_and_pdf(figure)
