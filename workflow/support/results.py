"""Result tables and printed values, for the scripts that read them."""

from collections import Counter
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
GRADES = ("error", "misprint", "approximation", "not reproduced")
RECONSTRUCTED = "The formula is our reconstruction, chosen because it gives the printed number."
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


def counts(claims: Table, findings: Table) -> dict[str, dict[str, int]]:
    """Each paper's claims by verdict and its findings by grade. Our own checks do not count."""
    theirs = [(x["paper"], x["verdict"]) for x in claims if x.get("source") != "replication"]
    total = Counter(theirs + [(x["paper"], x.get("grade")) for x in findings])
    return {x: {y: total[x, y] for y in VERDICTS + GRADES} for x in claims.distinct("paper")}


def count_lines(claims: Table, findings: Table) -> list[str]:
    """The table with which a run ends, within 80 columns."""
    if not claims:
        return []
    widths = {name: len(name) + 1 for name in VERDICTS + GRADES}
    rows = {"": dict(zip(widths, widths, strict=True)), **counts(claims, findings)}
    left = 8 + sum(widths[name] for name in VERDICTS)
    lines = [f"{'':9}{'claims':{left - 8}}findings"]
    lines += [
        f"{paper:8}" + "".join(f"{row[name]:>{width}}" for name, width in widths.items())
        for paper, row in rows.items()
    ]
    chosen = [x for x in claims if RECONSTRUCTED in x["note"] and x["verdict"] != "differs"]
    if chosen:
        lines.append(
            f"{len(chosen)} of Avadhani's agree by formulas that were chosen to give them."
        )
    return lines
