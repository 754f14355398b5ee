"""Lines of cells from one sheet of an .xlsx workbook."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from latticestats.errors import InputError
from latticestats.reading.field import quoted
from latticestats.reading.options import Options
from latticestats.reading.text_files import Line


def _text(value: Any) -> str:
    if isinstance(value, float):
        # An exponent keeps a stored 1.234 from looking like a number with grouped thousands.
        return str(int(value)) if value.is_integer() else repr(value) + "e0" * (abs(value) >= 1)
    return "" if value is None else str(value).removesuffix(" 00:00:00")


class Workbook:
    place, delimiter = "sheet row", ""

    def __init__(self, path: Path, options: Options) -> None:
        self.content = path.read_bytes()
        self.book = self._load(values=False)
        sheets = self.book.worksheets
        names = [sheet.title for sheet in sheets]
        if options.sheet is None:
            chosen = [x.title for x in sheets if any(map(_has_numbers, self._rows(x)))] or names[:1]
            if len(chosen) != 1:
                raise InputError(f"the workbook has sheets {quoted(chosen)}; add --sheet NAME")
        else:
            wanted = str(options.sheet).strip().casefold()
            chosen = [name for name in names if name.strip().casefold() == wanted]
            chosen += [name for k, name in enumerate(names, 1) if str(k) == wanted]
            if not chosen:
                raise InputError(
                    f"no sheet is named {options.sheet!r}; --sheet takes {quoted(names)}"
                )
        self.name = chosen[0]
        self.notes = [f"Read from the sheet {self.name!r}."]

    def _load(self, *, values: bool) -> Any:
        try:
            with warnings.catch_warnings(action="ignore"):  # they concern styles, not values
                return load_workbook(io.BytesIO(self.content), read_only=True, data_only=values)
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
            raise InputError(f"the workbook is truncated or is not .xlsx ({error})") from None

    @staticmethod
    def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
        sheet.reset_dimensions()  # some programs record the wrong size
        try:
            yield from sheet.iter_rows(values_only=True)
        except Exception as error:
            raise InputError(f"the sheet {sheet.title!r} is damaged ({error})") from None

    def lines(self) -> Iterator[Line]:
        saved = None  # the values of formulas need a second reader, which most sheets can skip
        for number, row in enumerate(self._rows(self.book[self.name]), 1):
            if saved is None and any(map(_is_formula, row)):
                saved = islice(self._rows(self._load(values=True)[self.name]), number - 1, None)
            values = row if saved is None else next(saved)
            # A formula that was never calculated stays text, so that it cannot pass as missing.
            cells = [
                y if y is not None or x is None else x for x, y in zip(row, values, strict=True)
            ]
            yield number, list(map(_text, cells))

    def count_lines(self) -> int | None:
        """A sheet's recorded size cannot be trusted, so its cells are counted as they are read."""
        return None

    def ends_cleanly(self) -> bool:
        return True


def _has_numbers(row: tuple[Any, ...]) -> bool:
    """Two in a row tell a sheet of data from a sheet of notes."""
    return sum(value is not None and str(value).lstrip("-")[:1].isdigit() for value in row) > 1


def _is_formula(value: Any) -> bool:
    return hasattr(value, "ref") or (isinstance(value, str) and value.startswith("="))
