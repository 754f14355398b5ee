"""The body of a table as arrays, read in batches so that text never piles up in memory."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import Array
from latticestats.reading.field import as_text
from latticestats.reading.text_files import Line
from latticestats.reading.tokens import NumberParser


class Source(Protocol):
    """A text file or a workbook. `place` is its word for a line."""

    place: str
    delimiter: str
    notes: list[str]

    def lines(self) -> Iterator[Line]: ...
    def count_lines(self) -> int | None: ...
    def ends_cleanly(self) -> bool: ...


@dataclass(frozen=True)
class Cells:
    """`numbers` is NaN where a cell is missing or is a word. `codes` indexes `words`, or is 0.

    `verbatim` keeps the text of chosen columns, in which 007 is not 7.
    """

    numbers: Array
    codes: np.ndarray
    words: list[str]
    line_numbers: np.ndarray
    place: str
    verbatim: dict[int, np.ndarray]

    def take(self, keep: np.ndarray) -> "Cells":
        numbers, codes, lines = self.numbers[keep], self.codes[keep], self.line_numbers[keep]
        verbatim = {k: texts[keep] for k, texts in self.verbatim.items()}
        return Cells(numbers, codes, self.words, lines, self.place, verbatim)

    def text(self, line: int, column: int) -> str:
        return self.words[self.codes[line, column]] or as_text(self.numbers[line, column])

    def where(self, line: int) -> str:
        return f"{self.place} {self.line_numbers[line]}"

    def first_fault(self, columns: slice) -> tuple[int, int] | None:
        """The line and column of the first word or infinity in these columns."""
        bad = (self.codes[:, columns] > 0) | np.isinf(self.numbers[:, columns])
        line, column = np.unravel_index(bad.argmax(), bad.shape)
        return (int(line), int(column) + columns.start) if bad.any() else None


def is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip()


def is_comment(cells: list[str], parse: NumberParser) -> bool:
    """A remark after #, as opposed to a spreadsheet's #N/A or #DIV/0! or a plot named #3."""
    if not cells[0].startswith("#") or parse(cells[0]) is not None:
        return False
    return not any(parse(cell) is not None for cell in cells[1:] if cell.strip())


def _batches(lines: Iterable[Line], size: int) -> Iterator[list[Line]]:
    batch: list[Line] = []
    for line in lines:
        batch.append(line)
        if len(batch) == size:
            yield batch
            batch = []
    if batch:
        yield batch


def parse_texts(
    texts: np.ndarray, parse: NumberParser, words: dict[str, int]
) -> tuple[Array, np.ndarray]:
    """The `numbers` and `codes` of an array of text. New words are added to `words`."""
    from pandas import factorize

    index, distinct = factorize(texts.ravel())
    values = list(map(parse, distinct))
    codes = [
        words.setdefault(text.strip(), len(words)) if value is None else 0
        for text, value in zip(distinct, values, strict=True)
    ]
    index = index.reshape(texts.shape)
    return np.array(values, float)[index], np.array(codes, np.int32)[index]


def read_cells(
    source: Source,
    parse: NumberParser,
    start: int,
    width: int,
    limit: int,
    verbatim: Sequence[int] = (),
) -> Cells:
    """The lines from number `start` on, each of `width` cells, without blank lines and comments."""

    def body() -> Iterator[Line]:
        for number, cells in source.lines():
            if number < start or is_blank(cells) or is_comment(cells, parse):
                continue
            if len(cells) != width:
                # A workbook leaves out the empty cells that end a row; a text file does not.
                if not is_blank(cells[width:]) or (len(cells) < width and source.delimiter):
                    raise InputError(
                        f"{source.place} {number} has {len(cells)} cells, but the table has {width}"
                        + ("; the file may be truncated" if len(cells) < width else "")
                    )
                cells = (cells + [""] * width)[:width]
            yield number, cells

    words, parts, count = {"": 0}, [], 0
    for batch in _batches(body(), max(1, 2**18 // width)):
        count += len(batch)
        if count > limit:
            raise InputError(f"the table has over {limit:,} lines; --max-cells raises the limit")
        texts = np.array([row for _, row in batch], dtype=object)
        numbers = np.array([number for number, _ in batch])
        parts.append((*parse_texts(texts, parse, words), numbers, texts[:, list(verbatim)]))
    if not parts:
        raise InputError("the file has a header but no data")
    parse.check()
    joined = [np.concatenate(part) for part in zip(*parts, strict=True)]
    kept = dict(zip(verbatim, joined[3].T, strict=True))
    return Cells(joined[0], joined[1], list(words), joined[2], source.place, kept)
