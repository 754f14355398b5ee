"""A table with a line for each plot: two coordinates, values, and perhaps a year or a site."""

import re
import shlex
from itertools import combinations

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import Array
from latticestats.reading.cells import Cells
from latticestats.reading.codes import are_serial, decode
from latticestats.reading.field import Field, quoted
from latticestats.reading.headings import (
    GROUPS,
    column_named,
    is_identifier,
    plain,
    position_columns,
)
from latticestats.reading.labels import label_numbers
from latticestats.reading.options import Options
from latticestats.reading.positions import Placement, place_lines, read_position
from latticestats.reading.terms import labels_of, offer_terms, term_columns
from latticestats.reading.tokens import NumberParser

_FOOT = 20  # lines at the end of a table that may be totals or remarks
_AMOUNT = re.compile(r"\W? ?\d+([.,]\d+)? ?(\D+[23]?)?")  # a number with a unit or a sign


def _without_foot(cells: Cells, used: list[int]) -> tuple[Cells, list[str]]:
    """Totals and remarks under a table have no position, or a word in its place."""
    fillers = np.isnan(cells.numbers).all(axis=1) & (cells.codes <= 0).all(axis=1)  # NA throughout
    if fillers.any() and not fillers.all():
        cells = cells.take(np.flatnonzero(~fillers))
    end = len(cells.numbers)
    while end > max(len(cells.numbers) - _FOOT, 1):
        texts = [cells.text(end - 1, k) for k in used]
        fits = [bool(x) and label_numbers([x]) is not None for x in texts]
        if all(fits) or (any(fits) and not any(re.match(r"[^\W\d]{3}", x) for x in texts)):
            break
        end -= 1
    return cells.take(slice(end)), cells.skipped(slice(end, None), slice(None), "below the data")


def _select_group(cells: Cells, names: list[str], options: Options) -> Cells:
    for name, wanted in options.group.items():
        column = column_named(names, name, "--group")
        levels, index = cells.levels(column)
        number = NumberParser(Options())(str(wanted))
        spellings = {str(wanted).strip().casefold(), "" if number is None else f"{number:.15g}"}
        chosen = [k for k, x in enumerate(levels) if x and x.casefold() in spellings]
        if not chosen:
            raise InputError(
                f"no line has {names[column]!r} = {wanted!r}; --group takes {quoted(levels)}"
            )
        cells = cells.take(np.isin(index, chosen))
    return cells


def _value_column(cells: Cells, names: list[str], taken: set[int], options: Options) -> int:
    if options.value is not None:
        column = column_named(names, options.value, "--value")
        if column in taken:
            raise InputError(f"--value {options.value!r} is already a position, group or term")
        return column
    rest = [k for k in range(len(names)) if k not in taken]
    numeric = [k for k in rest if cells.is_numeric(k)]
    spare = {"x", "y"} if {"x", "y"} <= {plain(names[k]) for k in rest} else set()
    free = [k for k in rest if not is_identifier(names[k]) and plain(names[k]) not in spare]
    found = [k for k in free if k in numeric]
    if len(found) > 1:
        found = [k for k in found if np.nanmin(x := cells.numbers[:, k]) < np.nanmax(x)] or found
    found = found or [k for k in free if cells.answers(k) is not None] or free[:1]
    if len(found) != 1:
        choices = quoted(names[k] or k + 1 for k in found or numeric)
        raise InputError(
            f"the values could be any of {choices}; add --value NAME"
            if choices
            else f"there is no column of values beside {quoted(names[k] for k in taken)}"
        )
    return found[0]


def _doubt_value(cells: Cells, names: list[str], value: int, used: list[int]) -> list[str]:
    """For the only column of numbers, which may yet be an identifier."""
    sign = "count off as plot or entry numbers do" * are_serial(cells.numbers[:, value])
    for k, name in enumerate(names):
        texts = [cells.words[max(x, 0)] for x in cells.codes[:100, k]]
        amounts = list(filter(_AMOUNT.fullmatch, texts))
        if 2 * len(amounts) > len(texts) and not (sign or k in used or is_identifier(name)):
            sign = f"were chosen because {name!r} has text, such as {quoted(amounts[:1])}"
    return [f"The values, in {names[value]!r}, {sign}; --value names the measurement."] * bool(sign)


def _numbers(cells: Cells, names: list[str], column: int) -> Array:
    cells = cells.answered([column])
    cells.refuse_words(slice(column, column + 1), names)
    return cells.numbers[:, column]


def _refuse_repeats(cells: Cells, names: list[str], placed: Placement, used: list[int]) -> None:
    """Name the columns that tell the repeated cells apart, or else the first repeat."""
    if placed.spread(np.array(True), False).sum() == placed.rows.size:
        return
    place = np.ravel_multi_index((placed.rows, placed.cols), placed.shape)
    order = np.argsort(place, kind="stable")
    repeats = np.flatnonzero(np.diff(place[order]) == 0)
    levels = {k: cells.levels(k) for k in range(len(names)) if k not in used}
    few = [k for k in levels if 1 < len(levels[k][0]) <= place.size // 4]
    few.sort(key=lambda k: (plain(names[k]) not in GROUPS, len(levels[k][0])))
    for chosen in (x for size in (1, 2, 3) for x in combinations(few[:6], size)):
        keys = np.column_stack([place, *(levels[k][1] for k in chosen)])
        if repeats.size > 2 and len(np.unique(keys, axis=0)) >= place.size - repeats.size // 50:
            choices = " and ".join(f"{names[k]!r} ({quoted(levels[k][0])})" for k in chosen)
            example = " ".join(
                "--group " + shlex.quote(f"{names[k]}={cells.text(0, k)}") for k in chosen
            )
            raise InputError(f"cells repeat for each {choices}; choose one, as in {example}")
    first, second = order[repeats[0] : repeats[0] + 2]
    cell = ", ".join(f"{names[k]} {cells.text(first, k)}" for k in used)
    raise InputError(
        f"the cell at {cell} is repeated, on {cells.where(first)} and {cells.where(second)}; "
        "correct one, or name other positions with --row NAME --col NAME"
    )


def _stops_early(placed: Placement) -> bool:
    """Whether the lines run through every cell in order, and stop partway along a row or column."""
    for slow, length in ((placed.rows, placed.shape[1]), (placed.cols, placed.shape[0])):
        runs = np.diff(np.flatnonzero(np.diff(slow, prepend=-1, append=-1)))
        if runs.size > 1 and (runs[:-1] == length).all() and runs[-1] < length:
            return True
    return False


def read_long(cells: Cells, names: list[str], options: Options, *, complete: bool) -> Field:
    """`complete` is False if the file stops without ending its last line."""
    roles = position_columns(names, options)
    used = list(roles.values())
    cells, notes = _without_foot(cells, used)
    cells = _select_group(cells, names, options)
    measured = "y" in roles
    (down, first), (across, second) = (read_position(cells, k, names[k], measured) for k in used)
    placed = place_lines(down, across, measured, options)
    notes += first + second + placed.notes
    _refuse_repeats(cells, names, placed, used)
    if not complete and _stops_early(placed):
        raise InputError(
            f"the file looks truncated at {cells.where(-1)}; if it is whole, end it with a new line"
        )

    groups = {column_named(names, name, "--group") for name in options.group}
    named = term_columns(names, options)
    value = _value_column(cells, names, {*used, *groups, *named.values()}, options)
    values = _numbers(cells, names, value)
    grid, codes = decode(placed.spread(values, np.nan), options)
    if options.value is None:
        notes += _doubt_value(cells, names, value, [*used, *groups, *named.values()])
    for k, name in enumerate(names):
        grouping = plain(name) in GROUPS and k not in (value, *named.values())
        if grouping and len(levels := cells.levels(k)[0]) > 1:
            notes.append(
                f"{name!r} takes the values {quoted(levels)}, all read as one field; "
                "--group chooses one."
            )
    notes += codes + offer_terms(cells, names, [*used, value], options)

    terms = {
        x: placed.spread(labels_of(cells.verbatim[k], options), None) for x, k in named.items()
    }
    numbers = {down.column: down.values, across.column: across.values}
    covariates = {}
    for name in map(str, options.covariate):
        if (k := named[name]) in numbers:
            covariates[name] = placed.spread(numbers[k], np.nan)
        else:
            covariates[name] = decode(placed.spread(_numbers(cells, names, k), np.nan), options)[0]
    columns = {role: names[k] for role, k in (roles | {"value": value}).items()}
    return Field(
        grid,
        "long table",
        placed.spacing,
        columns | {f"group {name}": str(level) for name, level in options.group.items()},
        notes,
        placed.origin,
        terms,
        covariates,
        addresses={cells.place: placed.spread(cells.line_numbers, -1)},
        positions={x.name: placed.describe(x, axis) for axis, x in enumerate((down, across))},
    )
