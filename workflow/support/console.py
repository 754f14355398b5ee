"""What a run does as it starts, and says as it ends."""

import sys
from pathlib import Path

from latticestats.output.tables import Table
from support.locks import holds_folder
from support.results import count_lines, read_table

_LOCK = Path(".snakemake/run.lock")


def start() -> None:
    """Refuse a second run in this folder."""
    if not holds_folder():
        sys.exit("error: another run is working in this folder; wait for it to end")
    _LOCK.touch()


def _written(pattern: str) -> list[Path]:
    since = _LOCK.stat().st_mtime
    return sorted(path for path in Path().glob(pattern) if path.stat().st_mtime >= since)


def succeed() -> None:
    """The verdicts that this run reached."""
    files = _written("results/claims.csv") or _written("results/*/claims.csv")
    claims = Table(row for path in files for row in read_table(str(path)))
    findings = Table(
        row for path in files for row in read_table(str(path.with_name("findings.csv")))
    )
    lines = ["", *count_lines(claims, findings)] if claims else []
    places = [*_written("results/report.html"), *files, *_written("results/fields/comparison.csv")]
    lines += [f"\nSee {', '.join(map(str, places))}\n"] if places else []
    print("\n".join(lines), flush=True)
