import numpy as np

from latticestats.output.tables import Row
from latticestats.separable.integration import integrated_correlation

MODELS = {
    "separable": lambda s, t: np.exp(-abs(s) - abs(t)),
    "isotropic": lambda s, t: np.exp(-np.hypot(s, t)),
}


def main() -> dict[str, list[Row]]:
    """Unit plots along one axis, with lambda = 1."""
    rows = []
    for name, model in MODELS.items():
        for lag in range(1, 11):
            plots, points = integrated_correlation(model, (lag, 0)), model(lag, 0)
            rows.append(
                {
                    "model": name,
                    "lag": lag,
                    "points": points,
                    "plots": plots,
                    "factor": plots / points,
                }
            )
    return {"table": rows}
