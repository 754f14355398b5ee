"""A table of results, read back from its CSV file."""

import csv
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from latticestats.output.tables import NUMBER, Row


def _parse(text: str) -> Any:
    if text in ("", "yes", "no"):
        return {"": math.nan, "yes": True, "no": False}[text]
    if not NUMBER.fullmatch(text):
        return text
    return int(text) if text.lstrip("+-").isdigit() else float(text)


class Table(list[Row]):
    """A table read back from a file."""

    @classmethod
    def read(cls, path: str | Path, *, text: Sequence[str] = ()) -> "Table":
        """Numbers become numbers and empty cells NaN, except in the columns named by `text`."""
        with Path(path).open(newline="", encoding="utf-8") as file:
            return cls(
                {name: cell if name in text else _parse(cell) for name, cell in row.items()}
                for row in csv.DictReader(file)
            )

    def where(self, **values: Any) -> "Table":
        rows: list[Row] = self
        for name, value in values.items():
            rows = [row for row in rows if row[name] == value]
        return Table(rows)

    def column(self, name: str) -> list[Any]:
        return [row[name] for row in self]

    def distinct(self, name: str) -> list[Any]:
        return list(dict.fromkeys(self.column(name)))

    def value(self, name: str, **values: Any) -> Any:
        """One cell of the first row with these values, or NaN if there is no such row."""
        return next((row[name] for row in self.where(**values)), math.nan)
