"""Isotropic correlation functions of distance, each scaled by its practical range."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from latticestats.lattice.grids import Array

Model = Callable[[ArrayLike, ArrayLike], Array]
WHITTLE_RANGE = 4.0  # kappa times the practical range: 4 K1(4) = 0.0499


def white(distance: ArrayLike) -> Array:
    """No correlation between distinct cells."""
    return (np.asarray(distance) == 0).astype(float)


def spherical(distance: ArrayLike, reach: ArrayLike) -> Array:
    """1 - 3x/2 + x^3/2 for x = distance / reach up to 1, then 0. Valid in up to three dimensions.

    This is (40) of Hillier and Martellosio with the sign of its cubic term put right.
    """
    x = np.minimum(np.divide(distance, reach), 1.0)
    return (1 - x) ** 2 * (1 + x / 2)


def exponential(distance: ArrayLike, reach: ArrayLike) -> Array:
    """exp(-3 distance / reach), (41) of Hillier and Martellosio. Valid in any dimension."""
    return np.exp(-3 * np.divide(distance, reach))


def whittle(distance: ArrayLike, reach: ArrayLike) -> Array:
    """x K1(x) for x = kappa distance and kappa = 4 / reach, (68) of Whittle. Any dimension."""
    from scipy.special import k1

    # K1 has a pole at 0, where the product tends to 1.
    x = np.maximum(WHITTLE_RANGE * np.divide(distance, reach), 2.0**-500)
    return np.minimum(x * k1(x), 1.0)


MODELS: dict[str, Model] = {"spherical": spherical, "exponential": exponential, "whittle": whittle}
