"""How far correlation reaches: the variogram, its standard errors and three fitted models."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from latticestats.errors import NotApplicableError
from latticestats.lattice.grids import Array, Mask
from latticestats.semivariance.covariance_models import MODELS
from latticestats.semivariance.estimator import Variogram, variogram
from latticestats.semivariance.moments import semivariance_covariance
from latticestats.semivariance.pair_geometry import Covariance, Lattice
from latticestats.semivariance.variogram_fit import VariogramFit, fit_variogram

FURTHEST = 50  # cells: the default greatest distance on a large grid
_SMALL = 2_500  # cells up to which the weights allow exactly for holes
_MEDIUM = 40_000  # cells up to which a full grid has an error at every distance
_LARGE = 250_000  # cells beyond which the weights are computed once and not refined


def _fitted_distances(sample: Variogram, lattice: Lattice, most: int) -> np.ndarray:
    """The nearest few, then a geometric spread, preferring distances with few lag vectors."""
    if sample.distance.size <= most:
        return np.arange(sample.distance.size)
    near = most // 3
    edges = np.geomspace(sample.distance[near - 1], sample.distance[-1], most - near + 1)
    chosen, lags = list(range(near)), sample.squared_lags.tolist()
    for stop in np.searchsorted(sample.distance, edges[1:] * (1 + 1e-9)):
        if candidates := range(stop - 1, max(chosen[-1], stop - 200), -1):
            chosen.append(min(candidates, key=lambda k: len(lattice.vectors(lags[k]))))
    return np.array(chosen)


def _weights(sample: Variogram, present: Mask, lattice: Lattice) -> Callable[[Covariance], Array]:
    """The covariance of the semivariances: exact, or the full rectangle's scaled for lost pairs."""
    mask = present if present.size <= _SMALL else None
    whole = [lattice.pairs(lattice.vectors(h)) for h in sample.squared_lags]
    scale = np.sqrt(whole / sample.pairs) if mask is None else np.ones(len(whole))
    return lambda covariance: (
        np.outer(scale, scale)
        * semivariance_covariance(
            present.shape, sample.squared_lags, covariance, spacing=lattice.steps, present=mask
        )
    )


def _departure(sample: Variogram, fit: VariogramFit) -> float:
    return float(sample.pairs @ (sample.semivariance - fit.semivariance(sample.distance)) ** 2)


def _still_rising(sample: Variogram) -> bool:
    """Whether the last quarter of the distances lies over a tenth above the one before."""
    quarter = np.ceil(4 * sample.distance / sample.distance[-1]).astype(int)
    sums, pairs = (
        np.bincount(quarter, x, 5) for x in (sample.pairs * sample.semivariance, sample.pairs)
    )
    return bool(sums[4] * pairs[3] > 1.1 * sums[3] * pairs[4])


def describe_reach(
    grid: Array,
    spacing: tuple[float, float],
    max_distance: float | None,
    tick: Callable[[str], None],
) -> dict[str, Any]:
    """Standard errors are exact for a Gaussian field that follows the best-fitting model."""
    if max_distance is None:
        diagonal = np.hypot(*(np.array(grid.shape) - 1) * spacing)
        max_distance = float(np.clip(diagonal / 3, 3 * max(spacing), FURTHEST * max(spacing)))
    sample = variogram(grid, max_distance=max_distance, spacing=spacing)
    if not sample.distance.size:
        raise NotApplicableError(f"no two cells are within {max_distance:g} of each other")
    present, lattice = ~np.isnan(grid), Lattice(grid.shape, spacing)
    complete = bool(present.all())
    used = _fitted_distances(sample, lattice, 18 if complete else 15)
    errors = np.full(sample.distance.size, np.nan)
    result: dict[str, Any] = {
        "distance": sample.distance,
        "pairs": sample.pairs,
        "semivariance": sample.semivariance,
        "standard_error": errors,
        "fitted": np.isin(np.arange(errors.size), used),
        "exact_weights": complete or grid.size <= _SMALL,
        "still_rising": _still_rising(sample),
    }
    subset = Variogram(**{name: values[used] for name, values in vars(sample).items()})
    weights, fits, failures = _weights(subset, present, lattice), [], []
    for model in MODELS:
        tick(f"{model} model")
        try:
            rounds = 1 if grid.size > _LARGE else 2
            fits.append(
                fit_variogram(
                    subset, model, method="gls", sampling_covariance=weights, rounds=rounds
                )
            )
        except NotApplicableError as error:
            failures.append(f"{model}: {error}")
    df = used.size - 3
    result["fits_well"] = any(fit.misfit <= df + 4 * np.sqrt(2 * df) for fit in fits)
    # Each misfit has its own weights, so among models that all fail it ranks nothing.
    fits.sort(key=lambda fit: fit.misfit if result["fits_well"] else _departure(sample, fit))
    result |= {"models": [asdict(fit) | {"df": df} for fit in fits], "not_fitted": failures}
    if fits:
        tick("standard errors")
        every = grid.size <= (_MEDIUM if complete else _SMALL) and errors.size <= 1000
        which = np.arange(errors.size) if every else used
        errors[which] = np.sqrt(
            semivariance_covariance(
                grid.shape,
                sample.squared_lags[which],
                fits[0].covariance,
                spacing=spacing,
                present=present,
                diagonal=True,
            )
        )
    return result
