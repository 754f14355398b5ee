"""What would overturn the answers, to be said before them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from latticestats.autocorrelation.moran import moran_test
from latticestats.errors import InputError, NotApplicableError
from latticestats.fields.answers import NEED_EVERY_CELL, Answer, answer, asked
from latticestats.fields.model import describe_terms
from latticestats.fields.study import Study
from latticestats.fields.wording import p_value
from latticestats.lattice.outliers import wild_cells
from latticestats.lattice.screening import few_values, strong_skew
from latticestats.separable.slope import significant_slope


@dataclass(frozen=True)
class Caution:
    """For an outlier, `answers` and the lines on a trial's `terms` are those without it."""

    kind: str
    text: str
    answers: dict[str, Answer] = field(default_factory=dict)
    terms: list[str] = field(default_factory=list)


def _without(study: Study, cells: list[tuple[int, int]]) -> tuple[Caution, Study]:
    """The warning, and the study of the other cells if they allow one."""
    grid, text = study.field.grid.copy(), study.field.wild_note(cells)
    grid[*np.transpose(cells)] = np.nan
    rest = Study(replace(study.field, grid=grid), study.options)
    them = "them" if len(cells) > 1 else "it"
    try:
        with suppress(NotApplicableError):
            old, new = (moran_test(x.residuals, method="normal").i for x in (study, rest))
            text += f" Without {them}, Moran's I goes from {old:z.3f} to {new:z.3f}."
        names = [x for x in asked(study.options.only) if x not in NEED_EVERY_CELL]
        terms = describe_terms(rest)["text"] if "model" in study.options.only else []
        return Caution("outlier", text, {x: answer(rest, x) for x in names}, terms), rest
    except InputError as error:
        return Caution("outlier", f"{text} Without {them} there is no analysis: {error}."), study


def cautions(study: Study) -> Iterator[Caution]:
    """A trend or a treatment can hide an outlier, so the residuals are searched too."""
    cells = wild_cells(study.field.grid)
    if not cells and (study.is_designed or study.trend != "none"):
        cells = wild_cells(study.residuals)
    if cells:
        caution, study = _without(study, cells)
        yield caution
    rough = "The" if study.is_designed else "The test for correlation allows for that; the other"
    rough += " tests and the intervals assume roughly normal values."
    if count := few_values(study.field.grid):
        yield Caution("few values", f"There are only {count} distinct values. {rough}")
    elif skewness := strong_skew(study.residuals):
        remedy = " Their logarithms may serve better." * bool(
            skewness > 0 and np.nanmin(study.field.grid) > 0
        )
        text = f"The values are strongly skewed (skewness {skewness:.1f}). {rough}{remedy}"
        yield Caution("skew", text)
    if study.trend == "none" and (p := significant_slope(study.net)) is not None:
        text = (
            f"The field slopes by more than its correlation explains ({p_value(p)}). A trend can "
            "pass for correlation and lengthen its reach; compare with --trend linear."
        )
        yield Caution("trend", text)
