"""A field with its design and its likelihood, and the search for the likelihood's maximum.

The search runs over atanh of each lag-one correlation and asinh of each variance. That keeps the
likelihood's ridges straight, both as a correlation nears 1 and as two small variances trade places,
and a variance can still reach zero.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np

from latticestats.errors import InputError, NotApplicableError
from latticestats.lattice.box_search import BoxMinimum, minimise_in_box
from latticestats.lattice.grids import Array, centre, require_variation
from latticestats.lattice.newton import Evaluation, Objective
from latticestats.lattice.trend import detrend
from latticestats.separable.debiased_whittle import DebiasedWhittle
from latticestats.separable.design import Design
from latticestats.separable.forms import Form
from latticestats.separable.likelihood import Likelihood, costs

PARAMETERS = ("rho_down", "rho_across", "spatial", "nugget")
DOWN, ACROSS, SPATIAL, NUGGET = range(4)
LIMIT = 0.999  # of a lag-one correlation
# Operations for one evaluation. A second is about 3e10.
_CHEAP, _PATIENT, _MOST = 1.5e9, 1e10, 1.2e11


def natural(point: Array) -> Array:
    return np.concatenate([np.tanh(point[:2]), np.sinh(point[2:])])


def searched(theta: Array) -> Array:
    return np.concatenate([np.arctanh(theta[:2]), np.arcsinh(theta[2:])])


def jacobian(theta: Array) -> Array:
    return np.diag(np.concatenate([1 - theta[:2] ** 2, np.hypot(1, theta[2:])]))


def _tied(point: Array, tie: float | None) -> tuple[Array, Array]:
    """The parameters and their derivatives. The axis with the wider spacing follows the other."""
    theta = natural(point)
    chain = jacobian(theta)
    if tie is not None:
        led, lead, power = (DOWN, ACROSS, tie) if tie >= 1 else (ACROSS, DOWN, 1 / tie)
        factor = abs(theta[lead]) ** (power - 1)
        theta[led], chain[led] = theta[lead] * factor, power * factor * chain[lead]
    return theta, chain


def _on_search_scale(likelihood: Objective, tie: float | None, point: Array) -> Evaluation | None:
    theta, chain = _tied(point, tie)
    if (found := likelihood(theta)) is None:
        return None
    return found[0], found[1] @ chain, chain.T @ found[2] @ chain


def _least_squares(z: Array, design: Design, exact: bool) -> Array:
    """Residuals, with zeros in the holes."""
    present = design.present
    if exact:
        columns = np.vstack([term.values for term in design.fixed])
    else:  # the columns of a trend on a large grid are never built

        def level(values: Array) -> Array:
            grid = np.full(z.shape, np.nan)
            grid[present] = values
            return detrend(grid, design.trend)[present]

        z[present] = level(z[present])
        columns = np.array([level(x) for term in design.explanatory() for x in term.values])
    if len(columns):
        columns = columns / np.linalg.norm(columns, axis=1)[:, None]
        z[present] -= np.linalg.lstsq(columns @ columns.T, columns @ z[present])[0] @ columns
    return z


class Problem:
    """Inside, values are in units of `scale`, their standard deviation about the fixed effects."""

    def __init__(
        self, grid: Array, design: Design, form: Form, restricted: bool, exact: bool | None
    ) -> None:
        self.grid, self.design, self.form = grid, design, form
        present, cost = design.present, min(costs(design).values())
        if exact is None:
            is_simple = present.all() and design.trend != "rowcol"
            exact = cost <= (_MOST if is_simple or not design.is_plain else _PATIENT)
        if cost == np.inf if exact else design.random or _explanatory_size(design) > 5e7:
            raise NotApplicableError(
                f"{design.plots:,} plots with {design.width:,} effects and "
                f"{present.size - design.plots:,} holes are too many for the exact fit"
                + ", and the approximation takes no random factor and few treatments"
                * (not exact)
            )
        z = centre(grid)[0]
        require_variation(z)
        z /= (size := abs(z).max())
        self.residuals = _least_squares(z.copy() if exact else z, design, exact)
        self.free_plots = design.plots - (sum(len(x.values) for x in design.fixed) if exact else 1)
        spread = np.sqrt(np.vdot(self.residuals, self.residuals) / self.free_plots)
        if spread < 1e-11:
            raise InputError("nothing but rounding error is left once the fixed terms are removed")
        self.residuals /= spread
        self.scale = float(size * spread)
        self.whittle = DebiasedWhittle(
            self.residuals, present, form, rowcol=design.trend == "rowcol"
        )
        self.exact = None
        if exact:
            self.exact = Likelihood(self.residuals[present], design, form, restricted=restricted)
        self.is_cheap = exact and cost <= _CHEAP
        # Along an axis on which all the plots lie level, there is no correlation to estimate.
        self.axes = [axis for axis in (DOWN, ACROSS) if present.any(axis=1 - axis).sum() > 1]
        self.high = searched(np.array([LIMIT] * 2 + [1e8] * (2 + len(design.random))))
        self.high[:2] *= np.isin([DOWN, ACROSS], self.axes)
        self.low = np.where(np.arange(self.high.size) < 2, -self.high, 0)
        self._found: dict[tuple[bool, float | None], BoxMinimum] = {}

    def search(
        self,
        start: Array,
        held: Mapping[int, float],
        *,
        tie: float | None = None,
        tolerance: float = 1e-8,
    ) -> BoxMinimum | None:
        """On the search's scale. With `tie`, the correlation down is that across to this power."""
        low, high = self.low.copy(), self.high.copy()
        led = {} if tie is None else {DOWN if tie >= 1 else ACROSS: 0.0}
        for index, value in {**held, **led}.items():
            low[index] = high[index] = value
        stages: list[tuple[Objective, float]] = []
        if self.exact is None or (self.exact.cost > _PATIENT and self.design.is_plain):
            stages.append((self.whittle, 1e-6))  # as a start, it saves most of the exact steps
        if self.exact is not None:
            stages.append((self.exact, 0 if self.is_cheap else 1e-4))
        for likelihood, least in stages:
            objective = partial(_on_search_scale, likelihood, tie)
            found = minimise_in_box(objective, start, low, high, max(tolerance, least))
            start = found.point if found else start
        if found and tie is not None:
            found.point[:2] = np.arctanh(_tied(found.point, tie)[0][:2])
        return found

    def best(self, *, nugget: bool, tie: float | None = None) -> BoxMinimum:
        """The highest of the maxima that are reached from a few starts. It is sought once."""
        if (nugget, tie) in self._found:
            return self._found[nugget, tie]
        if tie is None:
            starts = self.whittle.starts(nugget=nugget)
            if self.free_plots < 200:  # here the periodogram is a poor guide, and maxima are many
                starts += [np.array([x, x, 0.6, 0.4]) for x in (0.3, 0.9, -0.5)]
            starts = [searched(np.append(x, [0.2] * len(self.design.random))) for x in starts]
        else:  # either axis may pull the other along
            free = self.best(nugget=nugget).point.clip(-2, 2)
            starts = [free, np.concatenate([free[1::-1], free[2:]])]
        held = {} if nugget else {NUGGET: 0.0}
        found = [self.search(x, held, tie=tie) for x in (starts if self.is_cheap else starts[:1])]
        if not any(found):
            raise NotApplicableError("the likelihood cannot be evaluated for these data")
        best = min(filter(None, found), key=lambda x: x.at[0] - 1e-6 * x.converged)
        return self._found.setdefault((nugget, tie), best)


def _explanatory_size(design: Design) -> int:
    levels = np.prod([len(x.levels) for x in design.treatments], dtype=int)
    return int(design.plots * (levels - 1 + len(design.covariates)))
