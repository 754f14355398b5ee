"""A numerical Fourier transform, for checking the papers' closed forms."""

from collections.abc import Callable

import numpy as np
from scipy.special import j0

from latticestats.lattice.grids import Array


def hankel(function: Callable[[Array], Array], frequencies: Array) -> Array:
    """The transform on the plane of a function of distance that has died out by 100."""
    nodes, weights = np.polynomial.legendre.leggauss(200)
    root = 5 * (nodes + 1)  # distance = root^2 crowds the nodes at the cusp
    r = root**2
    return 2 * np.pi * j0(np.outer(frequencies, r)) @ (function(r) * r * 10 * root * weights)
