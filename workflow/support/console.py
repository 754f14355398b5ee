"""What a run does as it starts, and says as it ends."""

import fcntl
import os
import sys
from collections import Counter
from pathlib import Path

from latticestats.output.tables import Table
from support.results import VERDICTS

_LOCK = Path(".snakemake/run.lock")


def start() -> None:
    """Refuse a second run in this folder. The system drops the lock however this run ends."""
    descriptor = os.open(_LOCK, os.O_CREAT | os.O_RDWR)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit("error: another run is working in this folder; wait for it to end")
    except OSError:
        pass  # some cluster file systems have no locks
    _LOCK.touch()


def _written(pattern: str) -> list[Path]:
    since = _LOCK.stat().st_mtime
    return sorted(path for path in Path().glob(pattern) if path.stat().st_mtime >= since)


def succeed() -> None:
    """The verdicts that this run reached."""
    files = _written("results/claims.csv") or _written("results/*/claims.csv")
    claims = Table(row for path in files for row in Table.read(path))
    findings = Table(row for path in files for row in Table.read(path.with_name("findings.csv")))
    lines = [f"\n{'':10}" + "".join(f"{x:>10}" for x in (*VERDICTS, "findings"))] if claims else []
    for paper in claims.distinct("paper"):
        counts = Counter(claims.where(paper=paper).column("verdict"))
        numbers = [*(counts[verdict] for verdict in VERDICTS), len(findings.where(paper=paper))]
        lines.append(f"{paper:10}" + "".join(f"{x:>10}" for x in numbers))
    places = [*_written("results/report.html"), *files, *_written("results/fields/comparison.csv")]
    lines += [f"\nSee {', '.join(map(str, places))}\n"] if places else []
    print("\n".join(lines), flush=True)


def fail() -> None:
    """The cause, from the log of each job that failed."""
    for path in _written("logs/*.log"):
        text = path.read_text(errors="replace").strip()
        last = text.rpartition("\n")[2]
        if last.startswith("error: "):
            print(last, file=sys.stderr)
        elif "Traceback" in text:
            print(f"error: {last} (see {path})", file=sys.stderr)
