"""CSV tables as lists of rows. Most jobs would spend longer importing pandas than working."""

import csv
import io
import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

Row = dict[str, Any]
DIGITS = 8  # significant digits, which every result keeps from one processor to another
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|-?inf")


def cell_text(value: Any, digits: int = DIGITS) -> str:
    """An empty cell stands for None and NaN."""
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.{digits}g}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = "" if value is None else str(value)
    # A spreadsheet would run text that starts like a formula.
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky and not NUMBER.fullmatch(text) else text


def csv_text(
    rows: Sequence[Mapping[str, Any]], digits: int = DIGITS, *, names: Sequence[str] = ()
) -> str:
    """Without `names`, columns come in the order in which the rows first name them."""
    names = names or list(dict.fromkeys(name for row in rows for name in row))
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(cell_text, names))
    writer.writerows([cell_text(row.get(name), digits) for name in names] for row in rows)
    return buffer.getvalue()


def from_columns(**columns: Any) -> list[Row]:
    """Rows from sequences of one length."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def unique_names(groups: Sequence[Mapping[str, Any]], reserved: Collection[str]) -> dict[str, Any]:
    """Columns named by a user, in one mapping. A name that is taken gets an underscore after it."""
    columns: dict[str, Any] = {}
    for name, values in (item for group in groups for item in group.items()):
        while name in columns or name in reserved:
            name += "_"
        columns[name] = values
    return columns
