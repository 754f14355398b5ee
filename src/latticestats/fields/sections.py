"""The answer to each question about a field, as plain data. Each may be `NotApplicableError`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from latticestats.autocorrelation.moran import moran_test
from latticestats.autoregression.causal_spectrum import spectrum_band
from latticestats.autoregression.confidence_bands import frequency_grid
from latticestats.autoregression.scheme_fit import WHITTLE_SCHEMES, fit_scheme, nested_tests
from latticestats.errors import NotApplicableError
from latticestats.lattice.grids import Array, Trend, centre_complete
from latticestats.lattice.lag_sums import correlogram, lag_correlation
from latticestats.separable.integration import deintegrate, point_correlations

FREQUENCIES = 61  # on each axis, from -pi to pi
_LAGS = 10
_RISE = 2  # the least height of a peak over its trough


def describe_moran(grid: Array, trend: Trend) -> dict[str, Any]:
    """`grid` still has its trend, since the test must allow for removing it."""
    try:
        return asdict(moran_test(grid, method="exact", trend=trend))
    except NotApplicableError as error:
        result = moran_test(
            grid, method="randomisation" if trend == "none" else "normal", trend=trend
        )
        return asdict(result) | {"not_exact": str(error)}


def describe_correlogram(grid: Array) -> dict[str, Any]:
    s, t = (min(_LAGS, n // 2) if n > 1 else 0 for n in grid.shape)
    table = correlogram(grid, (s, t))
    if np.isfinite(table).sum() < 2:
        raise NotApplicableError("there are too few pairs of cells for any correlation")
    return {"s": list(range(-s, s + 1)), "t": list(range(-t, t + 1)), "correlation": table}


def describe_schemes(grid: Array) -> dict[str, Any]:
    """Ranked by AIC, which here is N log kU plus twice the number of coefficients."""
    z = centre_complete(grid, "an autoregression")
    if min(z.shape) < 4 or z.size < 30:
        raise NotApplicableError("an autoregression needs 4 rows, 4 columns and 30 cells")
    table, fits, failures = correlogram(z, (2, 2)), {}, []
    for name, scheme in WHITTLE_SCHEMES.items():
        try:
            fits[name] = fit_scheme(scheme, table, z.size)
        except NotApplicableError as error:
            failures.append(f"scheme {name}: {error}")
    if not fits:
        raise NotApplicableError(failures[0])
    ranked: list[dict[str, Any]] = [
        {
            "scheme": name,
            "k": fit.k,
            "U": fit.u,
            "kU": fit.ku,
            "aic": float(z.size * np.log(fit.ku) + 2 * fit.estimates.size),
            "on_boundary": fit.on_boundary,
            "lags": [" ".join(f"({s},{t})" for s, t in term) for term in fit.scheme.terms],
            "estimates": fit.estimates,
            "standard_errors": fit.standard_errors,
        }
        for name, fit in fits.items()
    ]
    tests = [{"scheme": a, "within": b, **asdict(x)} for (a, b), x in nested_tests(fits).items()]
    ranked.sort(key=lambda fit: (fit["on_boundary"], fit["aic"]))
    return {"ranked": ranked, "tests": tests, "not_fitted": failures}


def _power_near(power: Array, cycles: Array) -> float:
    """The mean of a periodogram within a thirtieth of a cycle, or one step if that is more."""
    near = [
        abs((np.fft.fftfreq(n) - centre + 0.5) % 1 - 0.5) <= max(1 / 30, 1 / n)
        for n, centre in zip(power.shape, cycles, strict=True)
    ]
    return float(power[np.ix_(*near)].mean())


def _peaks(grid: Array, density: Array, lower: Array, upper: Array) -> list[dict[str, Any]]:
    """Local maxima that the band separates from frequency zero by a trough, highest first.

    An autoregression has ripples of its own, so the periodogram must show the rise as well.
    """
    corner = grid[:1024, :1024]
    power = abs(np.fft.fft2(corner - corner.mean())) ** 2
    middle, torus = FREQUENCIES // 2, density[:-1, :-1]
    around = [np.roll(torus, (i - 1, j - 1), (0, 1)) for i, j in np.ndindex(3, 3)]
    maxima, found = np.argwhere(torus >= np.max(around, axis=0)).tolist(), []
    for i, j in sorted(maxima, key=lambda x: -torus[*x]):
        path = np.rint(np.linspace((middle, middle), (i, j), FREQUENCIES)).astype(int)
        is_mirror = [i, j] < [-i % len(torus), -j % len(torus)]
        if is_mirror or lower[i, j] <= upper[*path.T].min():
            continue
        along = density[*path.T]
        cycles, trough = (path[[-1, along.argmin()]] - middle) / (FREQUENCIES - 1)
        rise = float(along[-1] / along.min())
        if rise >= _RISE and _power_near(power, cycles) >= _RISE * _power_near(power, trough):
            down, across = cycles.tolist()
            period = float(1 / np.hypot(down, across))
            found.append(
                {
                    "cycles_down": down,
                    "cycles_across": across,
                    "period": period,
                    "over_trough": rise,
                }
            )
    return found


def describe_spectrum(grid: Array, order: Sequence[int] | None) -> dict[str, Any]:
    """Frequencies are in cycles per cell. An infinite upper limit is left empty."""
    band = spectrum_band(
        grid, frequency_grid(FREQUENCIES), order=(order[0], order[1]) if order else None
    )
    surfaces = [x.reshape(FREQUENCIES, -1) for x in (band.density, band.lower, band.upper)]
    return {
        "order": band.order,
        "alpha": band.alpha,
        "variance": band.variance,
        "level": 0.95,
        "peaks": _peaks(grid, *surfaces),
        "frequency": (np.arange(FREQUENCIES) - FREQUENCIES // 2) / (FREQUENCIES - 1),
        **dict(zip(("density", "lower", "upper"), surfaces, strict=True)),
    }


def describe_points(grid: Array) -> dict[str, Any]:
    """An axis whose plots are not positively correlated counts as uncorrelated for the other."""
    z = centre_complete(grid, "de-integration")
    with np.errstate(invalid="ignore", divide="ignore"):
        observed = [float(lag_correlation(z, lag)) for lag in ((1, 0), (0, 1))]
    names, failures = ("north-south", "west-east"), {}
    for name, value in zip(names, observed, strict=True):
        try:
            deintegrate(value if value < 1 - 1e-9 else 1.0)
        except NotApplicableError as error:
            failures[name] = f"{name}, {error}"
    if len(failures) == 2 or max(observed) >= 1 - 1e-9:
        raise NotApplicableError("; ".join(failures.values()))
    down, across = (
        1e-6 if name in failures else x for name, x in zip(names, observed, strict=True)
    )
    found = point_correlations((down, across), (z.shape[0], z.shape[1]))
    axes = [
        {"axis": x, **asdict(y)} for x, y in zip(names, found, strict=True) if x not in failures
    ]
    return {"axes": axes, "not_fitted": list(failures.values())}
