import numpy as np

from latticestats.autoregression.causal import causal_coefficients
from latticestats.autoregression.causal_spectrum import spectrum_band
from latticestats.autoregression.confidence_bands import distinct_frequencies, waves
from latticestats.autoregression.simulation import CausalFields
from latticestats.output.tables import Row
from scripts.ha.study import pair, proportion
from support.blocks import blocks

MEAN, SCALE = 100, 7  # the band is not told these, and any others would give the same coverage


def main(
    seed: int,
    alpha: list[float],
    order: list[int],
    frequencies: int,
    level: float,
    grids: list[list[int]],
    replicates: int,
) -> dict[str, list[Row]]:
    w, rows = distinct_frequencies(frequencies), []
    truth = (SCALE / (2 * np.pi * abs(1 - alpha @ waves(pair(order), w)))) ** 2
    for m, n in grids:
        source, covered = CausalFields(causal_coefficients(alpha, pair(order)), (m, n)), 0
        for block in blocks(seed, "ha field band", (m, n), replicates):
            for field in np.moveaxis(MEAN + SCALE * source.draw(*block), 2, 0):
                band = spectrum_band(field, w, level=level)
                covered += bool(np.all((band.lower <= truth) & (truth <= band.upper)))
        rows.append({"m": m, "n": n} | proportion(covered, replicates))
    return {"table": rows}
