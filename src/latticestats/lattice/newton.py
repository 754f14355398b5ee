"""Newton's method inside an open region.

General optimisers stop when the function no longer falls, at about half a float's digits. Result
tables must agree between machines to eight, so this one goes on until the gradient vanishes.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from latticestats.lattice.grids import Array

Evaluation = tuple[float, Array, Array]  # value, gradient, Hessian
Objective = Callable[[Array], Evaluation | None]  # None outside the region


@dataclass(frozen=True)
class Minimum:
    """`converged` is False when the search was still pressing on the edge of the region."""

    point: Array
    value: float
    converged: bool


def minimise(objective: Objective, start: Array) -> Minimum:
    point, current = start, objective(start)
    if current is None:
        return Minimum(start, np.inf, False)
    blocked = 0
    for _ in range(100):
        value, gradient, hessian = current
        curvatures, axes = np.linalg.eigh(hessian)
        # Absolute curvatures make the step go downhill at a saddle too.
        floor = max(1e-10 * abs(curvatures).max(), 1e-300)
        step = -axes @ (axes.T @ gradient / np.maximum(abs(curvatures), floor))
        if abs(step).max() < 1e-10:
            return Minimum(point + step, value, True)
        step /= max(1.0, abs(step).max())
        for halvings in range(30):
            trial = objective(point + step / 2**halvings)
            if trial is not None and trial[0] <= value + 1e-11 * (1 + abs(value)):
                break
        else:
            break
        point, current = point + step / 2**halvings, trial
        blocked = blocked + 1 if halvings >= 8 else 0
        if blocked == 2:
            break
    return Minimum(point, current[0], False)
