from typing import Any

import numpy as np

from latticestats.output.style import png_and_pdf
from scripts.ha.coverage_plot import plot_coverage
from support.results import HA_MODEL, read_printed, read_table


def main(table: str, printed: str, model: dict[str, Any]) -> dict[str, bytes]:
    rows, given = read_table(table), read_printed(printed, "Table 1") if model == HA_MODEL else {}
    names = list(dict.fromkeys(f"{x['m']}x{x['n']}" for x in rows))
    counts = {k - 1 / 6: given[f"{x} frequency"] for k, x in enumerate(names) if f"{x} c" in given}
    figure, panels = plot_coverage(
        rows, model["level"], lambda part, k: np.arange(len(part)) + (k - 1) / 6, "", counts
    )
    labels = [name.replace("x", "\N{MULTIPLICATION SIGN}") for name in names]
    for axes in panels:
        axes.set(xlabel="Grid", xticks=range(len(names)), xticklabels=labels)
    return png_and_pdf(figure)
