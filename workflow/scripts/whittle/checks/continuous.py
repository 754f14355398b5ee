"""The processes on the continuous plane, of section 9."""

import numpy as np
from scipy.special import kv

from latticestats.autoregression.scheme_fit import WHITTLE_SCHEMES
from latticestats.lattice.lag_sums import at_lag
from latticestats.semivariance.covariance_models import WHITTLE_RANGE, exponential, whittle
from scripts.whittle.checks.schemes import correlations
from support.checks import Checks
from support.transforms import hankel


def bessel(checks: Checks) -> None:
    kappa, w = 0.5, np.array([0, 0.3, 1])
    how = f"By numerical transforms at kappa = {kappa}."
    # If r K1 has the stated transform, transforming it back gives that spectrum.
    back = hankel(lambda x: x / (2 * kappa) * kv(1, kappa * x), w)
    checks.equal(
        "(65), (67)",
        "the transform, as transcribed",
        (w**2 + kappa**2) ** -2,
        back,
        how,
        finding="whittle-65",
    )
    shape = hankel(lambda x: whittle(x, WHITTLE_RANGE / kappa), w)
    checks.equal(
        "(64), (68)",
        "the Laplace equation has correlation kappa r K1(kappa r)",
        (1 + (w / kappa) ** 2) ** -2,
        shape / shape[0],
        how,
    )
    shape = hankel(lambda x: exponential(x, 3 / kappa), w)
    checks.equal(
        "(69)",
        "the process with exponential correlation",
        (1 + (w / kappa) ** 2) ** -0.5,
        shape / shape[0],
        how,
        finding="whittle-69",
    )
    alpha, lags = 0.2489, np.arange(1, 10)
    lattice = at_lag(correlations(WHITTLE_SCHEMES["5"].coefficients([alpha]), (9, 0)), lags, 0)
    continuous = whittle(lags, WHITTLE_RANGE / np.sqrt(1 / alpha - 4))
    checks.equal(
        "(54), (55)",
        "the lattice scheme is near the continuous one",
        continuous,
        lattice,
        f"Nine lags at alpha = {alpha}.",
        approximate=True,
    )
