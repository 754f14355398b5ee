"""Kenward and Roger's (1997) allowance for having estimated the covariance.

It uses first derivatives only, the form that does not depend on how the covariance is
parameterised. The plain Wald test rejects far too often on a trial of a hundred plots.
"""

import numpy as np
from scipy.special import fdtrc

from latticestats.lattice.grids import Array
from latticestats.separable.likelihood import Solution


class KenwardRoger:
    """For the fixed effects of a solution, when the parameters `free` were estimated.

    `plain` is their covariance were the parameters known, and `adjusted` the one to use.
    """

    def __init__(self, solution: Solution, free: list[int]) -> None:
        information = solution.information()[np.ix_(free, free)]
        scale = np.maximum(information.diagonal(), 1e-20) ** -0.5
        values, vectors = np.linalg.eigh(information * np.outer(scale, scale))
        # Sums over pairs of parameters become single sums over these uncorrelated combinations.
        known = values > 1e-9 * values[-1]
        mixes = (scale[:, None] * vectors[:, known] / np.sqrt(values[known])).T
        errors = solution.inverse[:, solution.model.fixed].T
        weights = errors @ solution.basis  # the estimates are these times the whitened data
        slopes = np.array([x for k, x in enumerate(solution.slopes(weights)) if k in free])
        self.plain = errors @ errors.T
        self.adjusted, self.derivatives = self.plain.copy(), []
        for mix in mixes:
            slope = np.tensordot(mix, slopes, 1)
            self.adjusted += 2 * solution.project(slope) @ slope.T
            self.derivatives.append(slope @ weights.T)

    def degrees_of_freedom(self, rows: Array) -> Array:
        """For each row's combination of the effects on its own."""
        variance, *slopes = (
            np.sum(rows @ x * rows, axis=1) for x in [self.plain, *self.derivatives]
        )
        return 2 * variance**2 / np.square(slopes).sum(axis=0)

    def test(self, rows: Array, estimates: Array) -> tuple[float, float, float]:
        """That all these combinations are zero: F, its denominator's degrees of freedom, and p."""
        q, found = len(rows), rows @ estimates
        wald = found @ np.linalg.solve(rows @ self.adjusted @ rows.T, found) / q
        left = np.linalg.solve(rows @ self.plain @ rows.T, rows)
        parts = [left @ x @ rows.T for x in self.derivatives]
        a1, a2 = sum(x.trace() ** 2 for x in parts), sum(np.vdot(x, x.T) for x in parts)
        g = ((q + 1) * a1 - (q + 4) * a2) / ((q + 2) * a2)
        c1, c2, c3 = np.array([g, q - g, q + 2 - g]) * (a1 + 6 * a2) / (2 * q) / (3 * q + 2 - 2 * g)
        f, df = wald, 2 * q / a2  # Satterthwaite's, where F has too few moments to match
        if a2 < q and c3 < 1 and (excess := (1 + c1) * (1 - a2 / q) ** 2 / (1 - c2) ** 2) > 1 - c3:
            df = 4 + (q + 2) / (excess / (1 - c3) - 1)
            f = wald * (1 - a2 / q) * df / (df - 2)
        return float(f), float(df), float(fdtrc(q, df, f))
