import numpy as np

from latticestats.autoregression.exact_likelihood import fit_exact
from latticestats.autoregression.scheme_fit import WHITTLE_SCHEMES, fit_scheme
from latticestats.lattice.lag_sums import correlogram
from latticestats.output.tables import Row


def main(wheat: str) -> dict[str, list[Row]]:
    grid, rows = np.load(wheat), []
    for name in "56":
        scheme, exact = WHITTLE_SCHEMES[name], fit_exact(grid, isotropic=name == "5")
        whittle = fit_scheme(scheme, correlogram(grid, scheme.reach), grid.size)
        rows += [
            {
                "model": name,
                "quantity": "a({},{})".format(*term[0]),
                "whittle": whittle.estimates[k],
                "exact": exact.estimates[k],
                "standard_error": exact.standard_errors[k],
                "mean": exact.mean,
                "variance": exact.variance,
                "log_likelihood": exact.log_likelihood,
            }
            for k, term in enumerate(scheme.terms)
        ]
    return {"table": rows}
