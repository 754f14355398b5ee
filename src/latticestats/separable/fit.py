"""The separable model with a nugget, by REML: the standard model of a field trial.

It joins Moran's (1950) separable exponential to the independent noise of Whittle's (1954) (51).
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from latticestats.errors import InputError, NotApplicableError
from latticestats.lattice.box_search import BoxMinimum
from latticestats.lattice.grids import Array, Trend, as_grid
from latticestats.separable.design import Columns, Design
from latticestats.separable.forms import Form, axis_correlation, decay
from latticestats.separable.problem import NUGGET, PARAMETERS, SPATIAL, Problem, natural

_LEAST_PLOTS = 8


@dataclass(frozen=True)
class SeparableFit:
    """`rho_down` is the correlation of the spatial part with the next row and `rho_across` with the
    next column; under the integrated form they are those of points one plot apart. An axis with a
    single line of plots has NaN. `spatial`, `nugget` and `components` are variances.

    `boundary` names the parameters that stopped at a limit. `approximation` names the likelihood
    if it is not the exact one. `unobserved` has the levels of each treatment that have no value.
    """

    rho_down: float
    rho_across: float
    spatial: float
    nugget: float
    components: dict[str, float]
    log_likelihood: float
    form: Form
    method: str
    converged: bool
    boundary: tuple[str, ...]
    approximation: str | None
    unobserved: dict[str, list[str]]
    has_nugget: bool
    problem: Problem = field(repr=False, compare=False)
    minimum: BoxMinimum = field(repr=False, compare=False)

    @property
    def theta(self) -> Array:
        """The lag-one correlations of the spatial part, then every variance."""
        theta = natural(self.minimum.point)
        theta[2:] *= self.problem.scale**2
        return theta

    def covariance(self, shape: tuple[int, ...]) -> Array:
        """Of two plots [s, t] apart, for lags within `shape`. Random factors are left out."""
        down, across = (axis_correlation(self.form, self.theta[k], shape[k])[0] for k in (0, 1))
        table = self.spatial * np.outer(down, across)
        table[0, 0] += self.nugget
        return table


def parameter_names(problem: Problem) -> list[str]:
    return [*PARAMETERS, *(x.name for x in problem.design.random)]


def reported(problem: Problem, point: Array) -> list[float]:
    """A point of the search in the units of `SeparableFit`."""
    theta = natural(point)
    rhos = [decay(problem.form, theta[k]) if k in problem.axes else np.nan for k in (0, 1)]
    return rhos + (theta[2:] * problem.scale**2).tolist()


def describe(problem: Problem, minimum: BoxMinimum, *, nugget: bool) -> SeparableFit:
    point, names = minimum.point, parameter_names(problem)
    values = reported(problem, point)
    stopped = ((point <= problem.low) | (point >= problem.high)) & (problem.low < problem.high)
    stopped[NUGGET] &= nugget
    stopped[:2] &= point[SPATIAL] > 0
    count = problem.exact.count if problem.exact else problem.whittle.weights.sum()
    return SeparableFit(
        rho_down=values[0],
        rho_across=values[1],
        spatial=values[2],
        nugget=values[3],
        components=dict(zip(names[4:], values[4:], strict=True)),
        log_likelihood=float(-minimum.at[0] / 2 - count * np.log(problem.scale)),
        form=problem.form,
        method="reml" if problem.exact and problem.exact.restricted else "ml",
        converged=minimum.converged,
        boundary=tuple(name for name, x in zip(names, stopped, strict=True) if x),
        approximation=None if problem.exact else "debiased Whittle",
        unobserved=problem.design.unobserved,
        has_nugget=nugget,
        problem=problem,
        minimum=minimum,
    )


def fit_separable(
    grid: ArrayLike,
    *,
    treatment: Columns | None = None,
    covariate: Columns | None = None,
    random: Columns | None = None,
    trend: Trend = "none",
    form: Form = "ar1",
    method: Literal["reml", "ml"] = "reml",
    exact: bool | None = None,
    nugget: bool = True,
) -> SeparableFit:
    """Fit cov(s, t) = spatial rho_down^|s| rho_across^|t|, plus a nugget, to a grid with any holes.

    `treatment`, `covariate` and `random` map names to arrays shaped like the grid. Treatments are
    fixed and crossed, and each random factor is independent with a variance of its own. All are
    estimated with the correlation, as is the `trend`. With `form="integrated"` the process is
    averaged over each plot, as Avadhani (1968) has it.

    Where the exact likelihood would take too long, the debiased Whittle likelihood of the
    least-squares residuals stands in; `exact` forces one or the other. The log-likelihood has its
    2 pi term and no log |X'X|, with an indicator column for each level.
    """
    if form not in ("ar1", "integrated"):
        raise InputError(f"form must be 'ar1' or 'integrated', not {form!r}")
    if method not in ("reml", "ml"):
        raise InputError(f"method must be 'reml' or 'ml', not {method!r}")
    for name, given in {"treatment": treatment, "covariate": covariate, "random": random}.items():
        if given is not None and not hasattr(given, "items"):
            raise InputError(f"{name} maps each name to an array shaped like the grid")
    values = as_grid(grid)
    present = ~np.isnan(values)
    if present.sum() < _LEAST_PLOTS:
        raise NotApplicableError(f"the model needs at least {_LEAST_PLOTS} plots with a value")
    design = Design(present, treatment or {}, covariate or {}, random or {}, trend)
    for factor in design.random if nugget else []:
        if len(factor.levels) == design.plots:
            raise InputError(
                f"the random factor {factor.name!r} has a level for each plot, so it is confounded "
                "with the nugget; leave one out"
            )
    problem = Problem(values, design, form, method == "reml", exact)
    return describe(problem, problem.best(nugget=nugget), nugget=nugget)
