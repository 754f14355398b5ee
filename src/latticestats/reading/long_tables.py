"""A table with a line for each plot: two coordinates, values, and perhaps a year or a site."""

import re
import shlex
from itertools import combinations

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import Array
from latticestats.lattice.ground import spacing_of
from latticestats.reading.cells import Cells
from latticestats.reading.codes import decode
from latticestats.reading.coordinates import snap
from latticestats.reading.field import Field, check_size, quoted
from latticestats.reading.options import Options
from latticestats.reading.terms import label, named_terms
from latticestats.reading.tokens import NumberParser

_NAMES = {
    "row": "row rows r i zeile reihe ligne fila rij",
    "col": "col cols column columns c j spalte colonne columna kolom",
    "x": "x easting eastings east lon long longitude",
    "y": "y northing northings north lat latitude",
}
_GROUPS = {
    "year",
    "site",
    "location",
    "loc",
    "trial",
    "season",
    "env",
    "environment",
    "field",
    "date",
}
_LABELS = _GROUPS | {
    "",
    "id",
    "plot",
    "rep",
    "replicate",
    "block",
    "index",
    "unnamed0",
    "no",
    "obs",
}
_TREATMENTS = {"gen", "genotype", "variety", "cultivar", "entry", "treatment", "trt", "hybrid"}
_BLOCKS = {"rep", "replicate", "block"}
_LEAST_FILL = 0.1  # rounded scattered points lie on a very fine grid, nearly all of it empty


def _plain(name: str) -> str:
    """A heading without its case, its unit and words such as "number"."""
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", name).casefold())
    extra = ("number", "no", "nr", "num", "id", "index", "coord", "coordinate", "m", "ft", "utm")
    return "".join([word for word in words if word not in extra] or words)


def _find(names: list[str], wanted: object) -> list[int]:
    text = " ".join(str(wanted).casefold().split())
    found = [k for k, name in enumerate(names) if " ".join(name.casefold().split()) == text]
    return found or [k for k in range(len(names)) if str(k + 1) == text]


def _column(names: list[str], wanted: object, option: str) -> int:
    found = _find(names, wanted)
    if len(found) != 1:
        problem = "several columns are" if found else "no column is"
        raise InputError(
            f"{problem} named {wanted!r}; {option} takes a position or one of {quoted(names)}"
        )
    return found[0]


def coordinate_columns(names: list[str], options: Options) -> dict[str, list[int]]:
    """Candidates for row and col, or else for y and x; empty unless both have some."""
    pairs = [("row", "col"), ("y", "x")]
    for pair in [p for p in pairs if any(getattr(options, role) for role in p)] or pairs:
        found = {}
        for role in pair:
            usual = _NAMES[role].split()
            found[role] = [k for k, name in enumerate(names) if _plain(name) in usual]
            # A full word outranks a single letter, which may be a measurement.
            found[role] = [k for k in found[role] if len(_plain(names[k])) > 1] or found[role]
            if getattr(options, role):
                found[role] = _find(names, getattr(options, role))
        if all(found.values()):
            return found
    return {}


def ask_for_columns(names: list[str]) -> InputError:
    return InputError(
        f"cannot tell which of the columns {quoted(names)} give the position; add --row NAME "
        "--col NAME, or --x NAME --y NAME, or for a field map --labels none, rows, columns or both"
    )


def term_columns(names: list[str], options: Options) -> dict[str, int]:
    return {name: _column(names, name, option) for name, option in named_terms(options).items()}


def _offer_terms(cells: Cells, names: list[str], value: int, options: Options) -> list[str]:
    """A note for a table that looks like a designed trial, and is being read as a uniform one."""
    treatments, blocks = (
        [
            shlex.quote(name)
            for k, name in enumerate(names)
            if _plain(name) in usual and k != value and len(_levels(cells, k)[0]) > 1
        ]
        for usual in (_TREATMENTS, _BLOCKS)
    )
    if not treatments or named_terms(options):
        return []
    offer = [f"--treatment {treatments[0]}", *(f"--random {x}" for x in blocks[:1])]
    return [
        f"The column {treatments[0]} looks like a treatment. Its effects count as noise and can "
        f"hide correlation; to allow for them add {' '.join(offer)}."
    ]


def _levels(cells: Cells, column: int) -> tuple[list[str], np.ndarray]:
    """A column's distinct texts, and each line's index among them."""
    numbers = np.nan_to_num(cells.numbers[:, column], nan=np.inf, posinf=np.inf)
    _, first, index = np.unique(
        numbers + 1j * cells.codes[:, column], return_index=True, return_inverse=True
    )
    return [cells.text(line, column) for line in first], index


def _select_group(cells: Cells, names: list[str], options: Options) -> Cells:
    for name, wanted in options.group.items():
        column = _column(names, name, "--group")
        levels, index = _levels(cells, column)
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
        column = _column(names, options.value, "--value")
        if column in taken:
            raise InputError(f"--value {options.value!r} is already a position, group or term")
        return column
    rest = [k for k in range(len(names)) if k not in taken]
    numbers, words = (~np.isnan(cells.numbers)).sum(axis=0), (cells.codes > 0).sum(axis=0)
    numeric = [k for k in rest if numbers[k] > words[k]]
    known = _LABELS | set(" ".join(_NAMES.values()).split()) - set("rcijy")
    known |= {"y"} if any(_plain(names[k]) == "x" for k in rest) else set()
    found = [k for k in numeric if _plain(names[k]) not in known]
    found = found or [k for k in rest if names[k] and _plain(names[k]) not in known][:1]
    if len(found) != 1:
        choices = quoted(names[k] for k in found or numeric)
        raise InputError(
            f"the values could be any of {choices}; add --value NAME"
            if choices
            else f"there is no column of values beside {quoted(names[k] for k in taken)}"
        )
    return found[0]


def _numbers(cells: Cells, names: list[str], column: int) -> Array:
    if fault := cells.first_fault(slice(column, column + 1)):
        raise InputError(
            f"{cells.where(fault[0])}, column {names[column]!r}: {quoted([cells.text(*fault)])} "
            "is not a finite number; correct it, or add --missing with that text"
        )
    return cells.numbers[:, column]


def _refuse_repeats(cells: Cells, names: list[str], place: np.ndarray, used: list[int]) -> None:
    """Name the columns that tell the repeated cells apart, or else the first repeat."""
    order = np.argsort(place, kind="stable")
    repeats = np.flatnonzero(np.diff(place[order]) == 0)
    if not repeats.size:
        return
    levels = {k: _levels(cells, k) for k in range(len(names)) if k not in used}
    few = [k for k in levels if 1 < len(levels[k][0]) <= place.size // 4]
    few.sort(key=lambda k: (_plain(names[k]) not in _GROUPS, len(levels[k][0])))
    for chosen in (x for size in (1, 2, 3) for x in combinations(few[:6], size)):
        keys = np.column_stack([place, *(levels[k][1] for k in chosen)])
        if repeats.size > 2 and len(np.unique(keys, axis=0)) >= place.size - repeats.size // 50:
            choices = " and ".join(f"{names[k]!r} ({quoted(levels[k][0])})" for k in chosen)
            example = " ".join("--group " + repr(f"{names[k]}={cells.text(0, k)}") for k in chosen)
            raise InputError(f"cells repeat for each {choices}; choose one, as in {example}")
    first, second = order[repeats[0] : repeats[0] + 2]
    cell = ", ".join(f"{names[k]} {cells.text(first, k)}" for k in used[:2])
    raise InputError(
        f"the cell at {cell} is repeated, on {cells.where(first)} and {cells.where(second)}"
    )


def read_long(cells: Cells, names: list[str], options: Options, *, complete: bool) -> Field:
    """`complete` is False if the file stops without ending its last line."""
    roles = coordinate_columns(names, options)
    if not roles:
        raise ask_for_columns(names)
    for role, found in roles.items():
        if len(found) > 1:
            raise InputError(
                f"{role} could be {quoted(names[k] for k in found)}; add --{role} NAME"
            )
    used = [found[0] for found in roles.values()]
    if used[0] == used[1]:
        raise InputError(f"the column {names[used[0]]!r} cannot give both coordinates")
    cells = _select_group(cells, names, options)
    down, across = (_numbers(cells, names, k) for k in used)
    if np.isnan(down + across).any():
        raise InputError(f"{cells.where(int(np.isnan(down + across).argmax()))} lacks a coordinate")

    spacing, origin, notes = None, (1, 1), []
    if "row" in roles:
        for k in used:
            if (fraction := cells.numbers[:, k] % 1 != 0).any():
                raise InputError(
                    f"{cells.where(int(fraction.argmax()))}: {names[k]!r} is not a whole number; "
                    "for measured positions add --x NAME --y NAME"
                )
        rows, cols, origin = (
            down - down.min(),
            across - across.min(),
            (int(down.min()), int(across.min())),
        )
    else:
        axes = snap(-down, across)
        rows, cols, spacing = axes[0].index, axes[1].index, spacing_of(axes[0].step, axes[1].step)
        if (noise := max(axis.noise for axis in axes)) > 1e-6 * max(axis.step for axis in axes):
            notes.append(f"Points were moved onto the grid by at most {noise:.2g}.")
    m, n = rows.max() + 1, cols.max() + 1
    sparse = "y" in roles and bool(rows.size < _LEAST_FILL * m * n)
    check_size(m, n, options.max_cells, " (the points may be scattered, not a grid)" * sparse)
    if sparse:
        raise InputError(
            f"the points are scattered, not a grid: {rows.size:,} of them would fill "
            f"{rows.size / (m * n):.1%} of {m:.0f} x {n:.0f} cells"
        )
    shape, place = (int(m), int(n)), (rows * n + cols).astype(np.int64)
    _refuse_repeats(cells, names, place, used)
    if not complete and _stops_early(rows, cols, shape):
        raise InputError(
            f"the file looks truncated at {cells.where(-1)}; if it is whole, end it with a new line"
        )

    groups = {_column(names, name, "--group") for name in options.group}
    named = term_columns(names, options)
    value = _value_column(cells, names, {*used, *groups, *named.values()}, options)

    def spread(values: np.ndarray, absent: object) -> np.ndarray:
        grid = np.full(shape, absent, values.dtype)
        grid.flat[place] = values
        return grid

    labels = np.frompyfunc(lambda text: label(text, options), 1, 1)
    terms = {name: spread(labels(cells.verbatim[k]), None) for name, k in named.items()}
    covariates = {
        name: spread(_numbers(cells, names, named[name]), np.nan)
        for name in map(str, options.covariate)
    }
    notes += _offer_terms(cells, names, value, options)
    for k, name in enumerate(names):
        if _plain(name) in _GROUPS and k != value and len(levels := _levels(cells, k)[0]) > 1:
            notes.append(
                f"{name!r} takes the values {quoted(levels)}, all read as one field; "
                "--group chooses one."
            )
    columns = dict(zip([*roles, "value"], (names[k] for k in [*used, value]), strict=True))
    columns |= {f"group {name}": str(level) for name, level in options.group.items()}
    grid, codes = decode(spread(_numbers(cells, names, value), np.nan), options)
    notes += codes
    addresses = {cells.place: spread(cells.line_numbers.astype(int), -1)}
    positions = {names[k]: spread(cells.numbers[:, k], np.nan) for k in used}
    return Field(
        grid, "long table", spacing, columns, notes, origin, terms, covariates, addresses, positions
    )


def _stops_early(rows: Array, cols: Array, shape: tuple[int, int]) -> bool:
    """Whether the lines run through every cell in order, and stop partway along a row or column."""
    for slow, length in ((rows, shape[1]), (cols, shape[0])):
        runs = np.diff(np.flatnonzero(np.diff(slow, prepend=-1, append=-1)))
        if runs.size > 1 and (runs[:-1] == length).all() and runs[-1] < length:
            return True
    return False
