"""Telling a long table from a matrix, and finding where either begins."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

from latticestats.errors import InputError
from latticestats.reading.cells import Cells, Source, is_blank, is_comment, read_cells
from latticestats.reading.field import Field, check_size, quoted
from latticestats.reading.field_maps import label_numbers, read_matrix
from latticestats.reading.long_tables import (
    ask_for_columns,
    coordinate_columns,
    read_long,
    term_columns,
)
from latticestats.reading.options import Options
from latticestats.reading.text_files import Line
from latticestats.reading.tokens import NumberParser

_HEAD = 40  # lines that are examined for a title and a header


def _extent(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1].strip()), 0)


def _find_body(head: list[Line], parse: NumberParser) -> tuple[int, bool]:
    """The index of the first line of data, and whether the line before it is a header."""
    filled = [[parse(cell) for cell in cells if cell.strip()] for _, cells in head]
    words = [values.count(None) for values in filled]
    numbers = [len(values) - count for values, count in zip(filled, words, strict=True)]
    later = len(head) // 2
    usual_words, usual_numbers = np.median(words[later:]), np.median(numbers[later:])
    for k, (_, cells) in enumerate(head):
        headed = k > 0 and len(filled[k - 1]) >= max(usual_words + usual_numbers - 1, 2)
        # One word too many is a slip in the data, to be reported, and not the sign of a title.
        full = words[k] <= usual_words + 1 and numbers[k] >= max(usual_numbers / 2, 2)
        sparse = words[k] <= usual_words * headed and (len(cells) > 1 or usual_numbers <= 2)
        if numbers[k] and (full or sparse) and not is_comment(cells, parse):
            return k, headed
    raise InputError(
        "there are no numbers in the file" if len(head) > 1 else "the file has no data"
    )


def _find_named_header(head: list[Line], options: Options) -> int | None:
    """The line that names both coordinates.

    A title may mention rows and columns too, a map's labels may include C and R, and a plot may
    lie in the North field facing East.
    """
    lines = [cells[: _extent(cells)] for _, cells in head]
    named = [
        k
        for k, cells in enumerate(lines)
        if coordinate_columns(cells, options)
        and (len(cells) < 5 or label_numbers(cells[1:]) is None)
    ]
    width = max(map(len, lines[len(lines) // 2 :]))
    digits = [sum(cell[:1].isdigit() for cell in cells) for cells in lines]
    return min(named, key=lambda k: (abs(len(lines[k]) - width), digits[k], -k), default=None)


def _has_coordinates(cells: Cells) -> bool:
    """Whether two columns repeat a few values and together nearly identify the line."""
    lines, width = cells.numbers.shape
    if width > 8:  # among many columns of counts, some two would pass by chance
        return False
    few = [x for x in cells.numbers.T if 1 < np.unique(x).size <= lines / 2]
    return any(
        (pairs := np.unique(a + 1j * b).size) >= 0.9 * lines
        and np.unique(a).size * np.unique(b).size <= 2 * pairs
        for k, a in enumerate(few)
        for b in few[:k]
    )


def _skipped(head: list[Line], place: str) -> list[str]:
    texts = [" ".join(filter(None, map(str.strip, cells))) for _, cells in head]
    return [
        f"Skipped {place} {n}, above the data: {quoted([x])}."
        for (n, _), x in zip(head, texts, strict=True)
    ]


def read_table(source: Source, options: Options) -> Field:
    head = list(islice((line for line in source.lines() if not is_blank(line[1])), _HEAD))
    if not head:
        raise InputError("the file is empty")
    # Titles have a parser of their own, so that a number in one says nothing about the data.
    probe, parse = (NumberParser(options, source.delimiter) for _ in range(2))
    chosen = [str(x) for x in (options.row, options.col, options.x, options.y) if x]
    if (options.labels is None or chosen) and not any(map(str.isdigit, chosen)):
        header = _find_named_header(head, options)
        if header is not None:
            return _long(source, head, header + 1, True, parse, options)
    start, headed = _find_body(head, probe)
    return (_long if chosen else _matrix)(source, head, start, headed, parse, options)


def _long(
    source: Source,
    head: list[Line],
    start: int,
    headed: bool,
    parse: NumberParser,
    options: Options,
) -> Field:
    if start == len(head):
        raise InputError("the file has a header but no data")
    names = [str(k + 1) for k in range(_extent(head[start][1]))]
    if headed:
        names = [name.strip() for name in head[start - 1][1]]
        names = names[: _extent(names)]
        if source.delimiter in (" ", "\t") and {_extent(x) for _, x in head[start:]} == {
            len(names) + 1
        }:
            names.insert(0, "")  # R writes row names without a heading
    if not coordinate_columns(names, options):
        raise ask_for_columns(names)
    if (count := source.count_lines() or 0) > options.max_cells + start:
        raise InputError(
            f"the table has {count:,} lines, over the limit of {options.max_cells:,}; "
            "--max-cells raises the limit"
        )
    skipped = head[: start - headed]
    if (
        headed
        and start + 1 < len(head)
        and not re.search(r"(?<![a-z^])\d", "".join(head[start][1]))
    ):
        skipped, start = [*skipped, head[start]], start + 1  # units, under the headings
    terms = list(term_columns(names, options).values())
    cells = read_cells(source, parse, head[start][0], len(names), options.max_cells, terms)
    field = read_long(cells, names, options, complete=source.ends_cleanly())
    return replace(field, notes=source.notes + _skipped(skipped, source.place) + field.notes)


def _without_margins(cells: Cells, top: list[list[str]]) -> slice:
    """The columns from the first to the last that has anything, even a word for missing."""
    used = np.array((~np.isnan(cells.numbers) | (cells.codes > 0)).any(axis=0))
    for line in top:
        used[[k for k, cell in enumerate(line[: used.size]) if cell.strip()]] = True
    inside = np.flatnonzero(used)
    return slice(inside[0], inside[-1] + 1)


def read_map(cells: Cells, header: list[str] | None, options: Options) -> Field:
    """A matrix, unless it looks like a long table whose position columns are unknown."""
    if options.labels is None:
        middle = header and (header[1:-1] if len(header) > 4 else header[1:] or header)
        unlabelled = middle is not None and label_numbers(middle) is None
        if (unlabelled and cells.numbers.shape[1] > 1) or _has_coordinates(cells):
            raise ask_for_columns(header or [str(k + 1) for k in range(cells.numbers.shape[1])])
    for name in ("value", "group"):
        if getattr(options, name):
            raise InputError(
                f"--{name} is for a long table, and this is a matrix; "
                "to name its coordinates add --row NAME --col NAME"
            )
    return read_matrix(cells, header, options)


def _matrix(
    source: Source,
    head: list[Line],
    start: int,
    headed: bool,
    parse: NumberParser,
    options: Options,
) -> Field:
    body = [cells for _, cells in head[start:]]
    width = max(map(_extent, body))
    if source.delimiter:
        width = Counter(map(len, body)).most_common(1)[0][0]
    header = head[start - 1][1] if headed else None
    if source.delimiter and not headed and len(body) > 1 and len(body[0]) == len(body[1]) - 1:
        # Numbered columns, with no corner above the row labels.
        labels = label_numbers(body[0][: _extent(body[0])])
        if labels is not None and (np.diff(labels) > 0).all():
            header, headed, start, width = body[0], True, start + 1, len(body[1])
    if header is not None:
        if len(header) == width - 1 and source.delimiter:
            header = ["", *header]  # R and aligned text leave out the corner
        width = max(width, _extent(header))
        header = (header + [""] * width)[:width]
    if count := source.count_lines():
        check_size(count - start - 1, width - 1, options.max_cells, ", even without its labels")
    cells = read_cells(
        source, parse, head[start][0], width, options.max_cells // max(width - 1, 1) + 1
    )

    keep = _without_margins(cells, [header or [], *body])
    cells = replace(cells, numbers=cells.numbers[:, keep], codes=cells.codes[:, keep])
    header = header and [name.strip() for name in header[keep]]
    field = read_map(cells, header, options)
    notes = source.notes + _skipped(head[: start - headed], source.place)
    if keep.stop - keep.start < width:
        notes.append(
            "Skipped empty columns at the side; a column of missing plots needs NA in its cells."
        )
    gaps = np.flatnonzero(np.diff(cells.line_numbers) > 1)
    if gaps.size and "row" not in field.layout:
        notes.append(
            f"Skipped blank lines in {gaps.size} places, first after {cells.where(gaps[0])}; "
            "a row of missing plots needs NA in its cells."
        )
    return replace(field, notes=notes + field.notes)
