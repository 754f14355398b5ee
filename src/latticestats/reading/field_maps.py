"""A matrix laid out as the field is, with or without row and column labels."""

import re
from collections.abc import Sequence

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import Array
from latticestats.lattice.ground import spacing_of
from latticestats.reading.cells import Cells
from latticestats.reading.codes import decode
from latticestats.reading.coordinates import axis_readings
from latticestats.reading.field import Field, check_size, quoted
from latticestats.reading.options import Options
from latticestats.reading.tokens import NumberParser


def label_numbers(labels: Sequence[str]) -> Array | None:
    """The positions that labels give: 1, 2, 4 or R1, R2, R4 or A, B, D. None for other words."""
    parse = NumberParser(Options())
    numbers = np.array([parse(label) for label in labels], dtype=float)
    if np.isfinite(numbers).all():
        return numbers
    parts = [re.fullmatch(r"(\D*)(\d+)(\D*)", label.strip().casefold()) for label in labels]
    if all(parts) and len({(x[1], x[3]) for x in parts if x}) == 1:
        return np.array([x[2] for x in parts if x], dtype=float)
    if all(re.fullmatch("[A-Za-z]{1,2}", label.strip()) for label in labels):
        codes = [label.strip().upper().rjust(2, "@").encode() for label in labels]
        numbers = np.array([26.0 * (a - 64) + b - 64 for a, b in codes])
        return numbers if np.ptp(numbers) < 2 * len(labels) else None
    return None


def _counts_off(first: Array, rest: Array) -> bool:
    """Whether a first row or column of numbers, with no corner to mark it, is labels."""
    if first.size < 3 or not np.all(first == np.floor(first)) or np.unique(first).size < first.size:
        return False
    whole = not np.any(rest[np.isfinite(rest)] % 1)
    if np.ptp(first) == first.size - 1:  # 1, 2, 3, ... in any order
        return bool(not whole or (first.min() in (0, 1) and first.size > 3))
    return bool(not whole and first.size > 3 and np.ptp(first) < 2 * first.size)


def _detect_labels(cells: Cells, headed: bool) -> tuple[bool, bool]:
    """Whether the first row, and the first column, of the body are labels."""
    numbers, words = cells.numbers, cells.codes > 0
    if numbers.shape[1] < 2:
        return False, False
    top = False
    if not headed and len(numbers) > 1:
        steps = np.diff(numbers[0, 1:])
        ordered = bool((steps > 0).all() or (steps < 0).all())
        if np.isnan(numbers[0, 0]) and np.isfinite(numbers[0, 1:]).all():
            regular = next(axis_readings(numbers[0, 1:]))
            if ordered and regular.size <= 2 * steps.size + 2 and (regular.step or not steps.size):
                return True, True
        top = _counts_off(numbers[0], numbers[1:])
        if (
            not top
            and _counts_off(numbers[0, 1:], numbers[1:, 1:])
            and _counts_off(numbers[1:, 0], numbers[1:, 1:])
        ):
            return True, True
    column, rest = numbers[int(top) :, 0], numbers[int(top) :, 1:]
    return top, bool(words[int(top) :, 0].mean() > 0.5) or _counts_off(column, rest)


def _place(labels: list[str] | None, count: int, what: str) -> tuple[Array, float, int]:
    """Each line's position, the step if the labels are distances, and the first line's number."""
    numbers = None if labels is None else label_numbers(labels)
    if labels and numbers is None and count > 3 and label_numbers(labels[:-1]) is not None:
        raise InputError(
            f"the last {what}, {quoted(labels[-1:])}, is not a {what} of plots; remove it"
        )
    if labels is None or numbers is None or count == 1:
        return np.arange(count, dtype=float), 0.0, 1
    values, times = np.unique(numbers, return_counts=True)
    if times.max() > 1:
        raise InputError(f"the {what} label {values[times.argmax()]:g} is repeated")
    index, step = numbers - values[0], 0.0
    if np.any(numbers % 1) or np.diff(values).min() > 1:
        axis = next((x for x in axis_readings(numbers) if np.unique(x.index).size == count), None)
        if axis is None:
            raise InputError(
                f"the {what} labels are unevenly spaced, so this is not a grid: {quoted(labels)}"
            )
        index, step = axis.index, axis.step
    if (np.diff(numbers) < 0).all():  # a map keeps the order in which it is drawn
        return index.max() - index, step, 1
    return index, step, 1 if step else int(values[0])


def read_matrix(cells: Cells, header: list[str] | None, options: Options) -> Field:
    """`header` is a line of words above the body, if there is one."""
    height, width = cells.numbers.shape
    top, side = _detect_labels(cells, header is not None)
    if header is not None and width > 1:
        corner = label_numbers(header[:4]) is None and label_numbers(header[1:4]) is not None
        side = side or corner or not header[0].strip()
    if options.labels is not None:
        top = header is None and options.labels in ("columns", "both")
        side = options.labels in ("rows", "both")
    if top:
        header = [cells.text(0, k) for k in range(width)]
        cells = cells.take(np.arange(1, height))
    values = cells.numbers[:, int(side) :]
    if not values.size:
        raise InputError("the file has labels but no data")
    if fault := cells.first_fault(slice(int(side), width)):
        raise InputError(
            f"{cells.where(fault[0])}, column {fault[1] + 1}: {quoted([cells.text(*fault)])} is "
            "not a finite number; correct it, or add --missing with that text"
        )
    row_labels = [cells.text(k, 0) for k in range(len(values))] if side else None
    rows, down, first_row = _place(row_labels, len(values), "row")
    cols, across, first_col = _place(header and header[int(side) :], values.shape[1], "column")
    check_size(rows.max() + 1, cols.max() + 1, options.max_cells)
    grid = np.full((int(rows.max()) + 1, int(cols.max()) + 1), np.nan)
    grid[np.ix_(rows.astype(int), cols.astype(int))] = values
    grid, notes = decode(grid, options)
    labels = [word for word, found in (("row", side), ("column", header)) if found]
    layout = f"matrix with {' and '.join(labels) or 'no'} labels"
    spacing = (
        spacing_of(down or 1.0, across or 1.0) if (down or across) and side and header else None
    )
    lines = np.full((len(grid), 1), -1)
    lines[rows.astype(int), 0] = cells.line_numbers
    return Field(
        grid,
        layout,
        spacing,
        notes=notes,
        origin=(first_row, first_col),
        addresses={cells.place: lines},
    )
