import numpy as np

from latticestats.output.maps import field_map
from latticestats.output.style import png_and_pdf


def main(wheat: str) -> dict[str, bytes]:
    return png_and_pdf(field_map(np.load(wheat), "Grain yield (lb)"))
