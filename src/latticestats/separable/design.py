"""The terms of a trial, checked, and their columns in the model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack, solve_triangular

from latticestats.errors import InputError
from latticestats.lattice.grids import Array, Mask, Trend
from latticestats.lattice.trend import require_trend

Columns = Mapping[str, ArrayLike]
_ALIASED = 1e-9  # the share of a column's sum of squares that must be its own


@dataclass(frozen=True)
class Factor:
    """`codes` gives each plot's place in `levels`."""

    name: str
    levels: list[str]
    codes: np.ndarray

    def indicators(self) -> Array:
        return np.equal.outer(np.arange(len(self.levels)), self.codes).astype(float)


@dataclass(frozen=True)
class Term:
    """A fixed term, with a row of `values` for each of its columns that is not aliased.

    `factors` names the treatments that it crosses. Other terms are centred.
    """

    name: str
    values: Array
    factors: frozenset[str] = frozenset()
    is_trend: bool = False


def _like_grid(name: str, values: ArrayLike, present: Mask) -> np.ndarray:
    array = np.atleast_2d(np.asarray(values))
    if array.shape != present.shape:
        raise InputError(f"{name!r} has the shape {array.shape}, and the grid {present.shape}")
    return array


def _is_blank(label: Any) -> bool:
    return label is None or str(label) in ("", "nan", "<NA>")


def _factor(name: str, labels: np.ndarray) -> Factor:
    places: dict[Any, int] = {}
    codes = np.array([places.setdefault(x, len(places)) for x in labels.tolist()])
    if any(map(_is_blank, places)):
        raise InputError(f"{name!r} has no label for a plot that has a value")
    return Factor(name, list(map(str, places)), codes)


def cross(factors: list[Factor]) -> Factor:
    """A level for each combination that occurs."""
    found, codes = np.unique([x.codes for x in factors], axis=1, return_inverse=True)
    levels = [":".join(x.levels[k] for x, k in zip(factors, y, strict=True)) for y in found.T]
    return Factor(":".join(x.name for x in factors), levels, codes.ravel())


class _Span:
    """An orthonormal basis that grows a term at a time."""

    def __init__(self, plots: int) -> None:
        self.basis = np.empty((0, plots))

    def rest(self, rows: Array) -> Array:
        return rows - (rows @ self.basis.T) @ self.basis

    def add(self, rows: Array) -> Array:
        """Those of these rows that are new to the span."""
        rest = self.rest(rows / np.maximum(np.linalg.norm(rows, axis=1), 1e-300)[:, None])
        gram = rest @ rest.T
        if gram.diagonal().max(initial=0) <= _ALIASED:
            return rows[:0]
        root, order, rank, _ = lapack.dpstrf(gram, tol=_ALIASED, lower=1)
        kept = order[:rank] - 1
        new = solve_triangular(root[:rank, :rank], rest[kept], lower=True, check_finite=False)
        self.basis = np.vstack([self.basis, new])
        return rows[np.sort(kept)]


class Design:
    """Treatments, covariates, random factors and a trend, over the plots that have a value."""

    def __init__(
        self, present: Mask, treatment: Columns, covariate: Columns, random: Columns, trend: Trend
    ) -> None:
        require_trend(trend)
        self.present, self.trend, self.plots = present, trend, int(present.sum())
        self.treatments: list[Factor] = []
        self.unobserved: dict[str, list[str]] = {}
        for name, values in treatment.items():
            labels = _like_grid(name, values, present)
            self.treatments.append(factor := _factor(name, labels[present]))
            if len(factor.levels) < 2:
                raise InputError(f"the treatment {name!r} has only one level with a value")
            lost = {str(x) for x in labels[~present] if not _is_blank(x)} - set(factor.levels)
            self.unobserved |= {name: sorted(lost)} if lost else {}
        self.random = [_factor(k, _like_grid(k, x, present)[present]) for k, x in random.items()]
        self.covariates = {k: _like_grid(k, x, present)[present] for k, x in covariate.items()}
        for name, column in self.covariates.items():
            if column.dtype.kind not in "biuf" or not np.isfinite(column).all():
                raise InputError(
                    f"the covariate {name!r} needs a number for each plot with a value"
                )

    @property
    def is_plain(self) -> bool:
        """Whether there is nothing but the mean and the trend, as in a uniformity trial."""
        return not (self.treatments or self.covariates or self.random)

    @property
    def width(self) -> int:
        """About how many columns the model has, known before any is built."""
        lines = sum(int(self.present.any(axis=axis).sum()) for axis in (0, 1))
        factors = [cross(self.treatments), *self.random] if self.treatments else self.random
        trend = {"none": 1, "linear": 3, "rowcol": lines}[self.trend]
        return trend + len(self.covariates) + sum(len(x.levels) for x in factors)

    def _trend(self) -> list[Term]:
        if self.trend == "none":
            return []
        values = np.array(np.nonzero(self.present), dtype=float)
        if self.trend == "rowcol":
            values = np.vstack([np.equal.outer(np.unique(x)[1:], x) for x in values])
        return [Term(f"{self.trend} trend", values - values.mean(axis=1)[:, None], is_trend=True)]

    def explanatory(self) -> list[Term]:
        """The covariates, then the treatments and all their interactions, aliased or not."""
        terms = [Term(k, (x - x.mean(dtype=float))[None]) for k, x in self.covariates.items()]
        for order in range(1, len(self.treatments) + 1):
            for factors in combinations(self.treatments, order):
                crossed, names = cross(list(factors)), frozenset(x.name for x in factors)
                terms.append(Term(crossed.name, crossed.indicators()[1:], names))
        return terms

    @cached_property
    def fixed(self) -> list[Term]:
        """The fixed terms at full rank, the mean first. It refuses what cannot be estimated."""
        span, kept = _Span(self.plots), list[Term]()
        for term in [Term("mean", np.ones((1, self.plots))), *self._trend(), *self.explanatory()]:
            values = span.add(term.values)
            # An empty cell costs an interaction a column, and an empty row costs the trend one.
            needed = 0 if term.is_trend else 1 if len(term.factors) > 1 else len(term.values)
            if len(values) < needed:
                raise InputError(f"{term.name!r} is confounded with {_names(kept)}; leave one out")
            if len(span.basis) >= self.plots:
                raise InputError(
                    f"{term.name!r} leaves no residual degrees of freedom among {self.plots} plots"
                    + "; unreplicated entries can be a random factor" * bool(term.factors)
                )
            kept += [Term(term.name, values, term.factors, term.is_trend)] * bool(len(values))
        for k, factor in enumerate(self.random):
            if np.sum(span.rest(factor.indicators()) ** 2) < _ALIASED * self.plots:
                raise InputError(
                    f"the random factor {factor.name!r} is confounded with {_names(kept)}; "
                    "leave one out"
                )
            for other in self.random[:k]:
                if np.array_equal(factor.codes, other.codes):
                    raise InputError(
                        f"the random factors {other.name!r} and {factor.name!r} are confounded: "
                        "they group the plots alike; leave one out"
                    )
        return kept


def _names(terms: list[Term]) -> str:
    names = [f"the {x.name}" if x.is_trend else repr(x.name) for x in terms[1:]]
    return " or ".join(names) or "the mean, since it does not vary"
