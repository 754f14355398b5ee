"""What a separable fit says of its terms: tests, adjusted means, predictions and maps."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.special import stdtrit

from latticestats.errors import NotApplicableError
from latticestats.lattice.decisions import Decision
from latticestats.lattice.grids import Array
from latticestats.separable.design import Factor, cross
from latticestats.separable.fit import SeparableFit
from latticestats.separable.kenward_roger import KenwardRoger
from latticestats.separable.likelihood import Solution
from latticestats.separable.problem import NUGGET, natural


@dataclass(frozen=True)
class TermTest(Decision):
    term: str
    f: float
    df: int
    df_denominator: float
    p: float


@dataclass(frozen=True)
class LevelMean:
    """`low` and `high` bound a 95% interval."""

    term: str
    level: str
    rank: int
    mean: float
    standard_error: float
    low: float
    high: float
    plots: int


@dataclass(frozen=True)
class Means:
    """The levels of one term, highest first, and the standard errors of their differences.

    `sed` is the root of the mean variance over all pairs. `lsd` is the difference that a pair with
    that error, chosen beforehand, must reach at 5%.
    """

    term: str
    levels: list[LevelMean]
    sed: float
    sed_least: float
    sed_greatest: float
    lsd: float


def _ranked(factor: Factor, means: Array, covariance: Array, df: Array, df_pair: float) -> Means:
    variances, plots = covariance.diagonal(), np.bincount(factor.codes).tolist()
    errors = np.sqrt(variances)
    margins = errors * stdtrit(df, 0.975)
    levels = []
    for rank, k in enumerate(np.argsort(-means, kind="stable"), 1):
        mean, error, margin = float(means[k]), float(errors[k]), float(margins[k])
        low, high, name = mean - margin, mean + margin, factor.levels[k]
        levels.append(LevelMean(factor.name, name, rank, mean, error, low, high, plots[k]))
    pairs = (np.add.outer(variances, variances) - 2 * covariance)[np.triu_indices(means.size, 1)]
    sed, least, greatest = np.sqrt(np.maximum([pairs.mean(), pairs.min(), pairs.max()], 0)).tolist()
    return Means(factor.name, levels, sed, least, greatest, float(sed * stdtrit(df_pair, 0.975)))


class Effects:
    """The fixed and random effects at a fit's parameters. It needs the exact likelihood."""

    def __init__(self, fit: SeparableFit) -> None:
        if fit.problem.exact is None:
            raise NotApplicableError("tests and means need the exact fit, which is too dear here")
        self.fit, self.design, self.model = fit, fit.problem.design, fit.problem.exact
        self.solution = Solution(self.model, natural(fit.minimum.point))
        self.scale, values = fit.problem.scale, fit.problem.grid[self.design.present]
        self.level = float(values.mean())
        self.values = values - self.level
        self.estimates = self._estimate(self.values[None])[0]
        ends = np.cumsum([0, *(len(x.values) for x in self.design.fixed)])
        self.places = [np.arange(*x) for x in pairwise(ends)]  # of each term's fixed effects

    def _estimate(self, rows: Array) -> Array:
        whitened = self.solution.frame.whiten(self.model.spread(rows))
        return whitened @ self.solution.basis.T @ self.solution.inverse

    @cached_property
    def adjustment(self) -> KenwardRoger:
        problem, point = self.fit.problem, self.fit.minimum.point
        # A variance that came out as zero was estimated all the same, and so it counts.
        free = (problem.low < problem.high) & (abs(point) < problem.high)
        free[NUGGET] &= self.fit.has_nugget
        return KenwardRoger(self.solution, np.flatnonzero(free).tolist())

    def tests(self) -> list[TermTest]:
        """Each term after all others but the interactions that contain it."""
        terms, tests = self.design.fixed, []
        precision = np.linalg.inv(self.adjustment.plain)
        for term, own in zip(terms[1:], self.places[1:], strict=True):
            above = [bool(term.factors) and term.factors < x.factors for x in terms]
            rows = np.eye(len(precision))[own]
            if any(above):
                before = np.concatenate(
                    [x for x, y in zip(self.places, above, strict=True) if not y and x is not own]
                )
                fitted = np.linalg.solve(precision[np.ix_(before, before)], precision[before])
                rows = precision[own] - precision[np.ix_(own, before)] @ fitted
            f, df, p = self.adjustment.test(rows, self.estimates[self.model.fixed] / self.scale)
            tests.append(TermTest(term.name, f, own.size, df, p))
        return tests

    def _means(self, factor: Factor, rows: Array) -> Means:
        adjustment = self.adjustment
        covariance = self.scale**2 * rows @ adjustment.adjusted @ rows.T
        pairs = adjustment.degrees_of_freedom(np.diff(rows, axis=0))
        means = self.level + rows @ self.estimates[self.model.fixed]
        df = np.maximum(adjustment.degrees_of_freedom(rows), 1)
        return _ranked(factor, means, covariance, df, max(float(np.median(pairs)), 1))

    def means(self) -> list[Means]:
        """At the field's average covariates and trend: first for each combination of treatments,
        then, if they are several and all combinations occur, for each treatment on its own."""
        treatments = self.design.treatments
        if not treatments:
            return []
        cells = cross(treatments)
        examples = np.unique(cells.codes, return_index=True)[1]
        parts = [x.values[:, examples] * bool(x.factors) for x in self.design.fixed]
        rows = np.vstack([parts[0] + 1, *parts[1:]]).T
        found = [self._means(cells, rows)]
        if len(treatments) > 1 and len(rows) == np.prod([len(x.levels) for x in treatments]):
            for factor in treatments:
                members = factor.indicators()[:, examples]
                found.append(self._means(factor, members / members.sum(axis=1)[:, None] @ rows))
        return found

    def predictions(self) -> list[Means]:
        """For each random factor, the field's mean plus each level's predicted effect, with the
        error of that prediction."""
        found = []
        for factor, block in zip(self.design.random, self.model.random, strict=True):
            errors = self.scale * self.solution.inverse[:, block]
            means, df = self.level + self.estimates[block], self.model.count
            found.append(_ranked(factor, means, errors.T @ errors, np.array(df), df))
        return found

    def net(self, rows: Array) -> Array:
        """Values at the plots, less their own estimated effects. The mean and the trend stay."""
        estimates = self._estimate(rows - rows.mean())
        for term, own in zip(self.design.fixed, self.places, strict=True):
            estimates[:, self.model.fixed.start + own] *= not term.is_trend
        fitted = estimates @ self.model.columns[:, self.model.cells]
        return rows - fitted + fitted.mean(axis=1)[:, None]

    def maps(self) -> tuple[Array, Array]:
        """Fertility and residuals, laid out as the grid is.

        Fertility is the trend plus the prediction of the spatial part. A residual is a plot's
        departure from what the terms and all other plots predict, in standard errors.
        """
        frame, cells, present = self.solution.frame, self.model.cells, self.design.present
        weighted = frame.back(self.solution.residual)[0, cells]  # P y
        whole = frame.inverse_diagonal()
        own = (whole - (frame.back(self.solution.basis) ** 2).sum(axis=0))[cells]
        fertility, residuals = np.full((2, *present.shape), np.nan)
        noise = self.fit.nugget / self.scale * weighted
        fertility[present] = self.net(self.values[None])[0] - noise
        # A plot with an effect of its own has no residual.
        residuals[present] = weighted / np.sqrt(np.where(own > 1e-8 * whole[cells], own, np.nan))
        return fertility, residuals
