"""The input `code` of a rule, through which Snakemake reruns exactly the jobs that are stale.

Snakemake's own triggers miss an edit that keeps a file's date, an altered output, the names and
order of inputs, and every change in a fresh clone. So `code` is a few stamps: small files named
for what has changed since the job's receipt. They are written anew, so Snakemake reruns the job
and gives their names as the reason. While the receipt is true, the same stamps are dated 1970.
"""

import os
import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from support.jobs import describe, job_folder
from support.locks import holds_folder
from support.receipts import Job, changes, paths, read_receipt

MOST_REASONS = 4


def _fill(value: Any, wildcards: Any) -> Any:
    """A rule's entry for one job."""
    if callable(value):
        return value(wildcards)
    if isinstance(value, list):
        return [_fill(x, wildcards) for x in value]
    if isinstance(value, str):
        return re.sub(r"\{(\w+)\}", lambda x: wildcards.get(x[1], x[0]), str(value))
    return value


def _leave_the_future(path: str) -> None:
    """No stamp is newer than a file from the future, and Snakemake fails a job that reads one."""
    with suppress(OSError):
        if Path(path).stat().st_mtime > time.time():
            os.utime(path, (time.time() - 2,) * 2)


def _plan(prefix: str, folder: Path, job: Job) -> list[str]:
    place = Path(prefix, folder)
    receipt = read_receipt(place)
    found = [f"changed/{x}" for x in changes(receipt, job)] if receipt else ["never-run-here"]
    # Snakemake also reruns a job whose list of inputs differs, so a current job keeps its stamps.
    reasons = [re.sub(r"[^\w./-]|\.\.|(?<=/)/", "_", x, flags=re.A) for x in found[:MOST_REASONS]]
    reasons = receipt["reasons"] if receipt and not found else reasons
    for path in paths(job["input"]) + paths(job["output"]):
        _leave_the_future(path)
    place.mkdir(parents=True, exist_ok=True)
    for stamp in (place / x for x in reasons):
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.write_text(os.urandom(8).hex())  # Snakemake ignores a new date with the old bytes
        if not found:
            os.utime(stamp, (0, 0))
    (place / "plan").write_text("\n".join(reasons))
    return [str(folder / x) for x in reasons]


def stamps(find_rule: Callable[[], Any]) -> Callable[[Any], list[str]]:
    """An input function. `find_rule` gives `rules.NAME`, which exists only after the rule's end."""
    planned: dict[str, list[str]] = {}

    def code(wildcards: Any) -> list[str]:
        if not holds_folder():
            return []  # a cluster's job reads the workflow too, and must leave its run's plan alone
        if (key := str(sorted(wildcards.items()))) not in planned:
            rule = find_rule()
            input, output, params = (
                {name: _fill(x, wildcards) for name, x in part.items() if name != "code"}
                for part in (rule.input, rule.output, rule.params)
            )
            job = describe(input, output, params, wildcards)
            planned[key] = _plan(*job_folder(_fill(rule.log[0], wildcards)), job)
        return planned[key]

    return code
