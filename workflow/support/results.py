"""Result tables and printed values, for the scripts that read them."""

from collections.abc import Iterable
from pathlib import Path

from latticestats.output.tables import Table

PAPERS = {
    "whittle": "Whittle (1954)",
    "moran": "Moran (1950)",
    "avadhani": "Avadhani (1968)",
    "ha": "Ha (1999)",
    "hillier": "Hillier and Martellosio (2006)",
}
VERDICTS = ("match", "close", "differs", "untested")
_TEXT = (
    "model",
    "within",
    "printed",
    "exhibit",
    "item",
    "note",
    "finding",
    "needs",
    "how",
    "checksum",
)


def read_table(path: str) -> Table:
    """Names stay text even when they look like numbers, and printed values keep their digits."""
    return Table.read(path, text=_TEXT)


def read_results(paths: Iterable[str]) -> dict[str, Table]:
    """Tables by short name: results/ha/coverage.csv is "ha/coverage"."""
    return {x.removeprefix("results/")[:-4]: read_table(x) for x in paths if x.endswith(".csv")}


def read_printed(path: str | Path, exhibit: str) -> dict[str, float]:
    return {x["item"]: float(x["printed"]) for x in read_table(str(path)).where(exhibit=exhibit)}
