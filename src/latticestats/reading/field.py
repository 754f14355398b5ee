"""A checked grid with the record of how it was read."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from latticestats.errors import InputError
from latticestats.lattice.grids import Array


@dataclass(frozen=True)
class Field:
    """`grid` has north first and NaN for missing. `spacing` is between rows, then columns.

    `columns` names the columns used. `notes` records whatever was skipped or assumed. `origin` is
    the number that the file gives to the first row and column of the grid.
    """

    grid: Array
    layout: str
    spacing: tuple[float, float] | None = None
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    origin: tuple[int, int] = (1, 1)


def check_size(rows: float, cols: float, limit: int, hint: str = "") -> None:
    """Call this before a grid is allocated."""
    if rows * cols > limit:
        raise InputError(
            f"the file implies a grid of {rows:,.0f} x {cols:,.0f} cells, over the limit of "
            f"{limit:,}{hint}; --max-cells raises the limit"
        )


def quoted(names: Iterable[object], most: int = 12) -> str:
    """Names from a file, fit for a one-line message."""
    texts = [repr(str(name)[:40]) for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")
