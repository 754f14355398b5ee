"""What a user can say about a field. The command line and `fields:` share these names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

SECTIONS = ("moran", "correlogram", "variogram", "schemes", "spectrum", "points")
TABLES = (*SECTIONS, "variogram_models", "scheme_tests")
MAX_CELLS = 25_000_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """Columns are given by name, in any letter case, or by position from 1."""

    value: str | None = None
    row: str | None = None
    col: str | None = None
    x: str | None = None
    y: str | None = None
    group: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    band: int | None = None
    labels: Literal["none", "rows", "columns", "both"] | None = None
    first_row: Literal["north", "south"] = "north"
    missing: Sequence[str] = ()
    decimal: Literal[".", ","] | None = None
    delimiter: str | None = None
    encoding: str | None = None
    max_cells: int = MAX_CELLS
    spacing: Sequence[float] | None = None
    trend: Literal["none", "linear", "rowcol"] = "none"
    max_distance: float | None = None
    order: Sequence[int] | None = None
    only: Sequence[str] = SECTIONS
    treatment: Sequence[str] = ()
    covariate: Sequence[str] = ()
    random: Sequence[str] = ()  # "rep:block" is the blocks within each replicate
    nugget: bool = True

    def __post_init__(self) -> None:
        for name in ("missing", "only", "treatment", "covariate", "random"):
            if isinstance(one := getattr(self, name), str | int | float):
                object.__setattr__(self, name, (str(one),))
