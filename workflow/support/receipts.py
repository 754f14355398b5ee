"""Each finished job leaves a receipt: hashes of all that went in and came out.

A job is current while its receipt is true. Dates of files play no part in that.
"""

import hashlib
import json
import platform
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from support.imports import closure, module_file, with_requirements

FOLDER = Path(".snakemake/receipts")
Receipt = dict[str, Any]
Job = dict[str, dict[str, Any]]  # "input", "output" and "settings", each by name


def sha256(path: str | Path | None) -> str | None:
    """None if there is no such file."""
    try:
        with Path(path or "").open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


_file_hash = cache(sha256)


@cache
def _module_hash(name: str) -> str | None:
    return sha256(module_file(name))


@cache
def _version(package: str) -> str | None:
    try:
        return platform.python_version() if package == "python" else metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def paths(named: dict[str, Any]) -> list[str]:
    """The files of a job's input or output."""
    return [path for x in named.values() for path in ([x] if isinstance(x, str) else x)]


def open_receipt(script: str, job: Job) -> Receipt:
    """Made before the job runs, so that an edit during the job still counts as a change."""
    modules, packages = closure(script, "support.run")
    return {
        "script": script,
        "job": job,
        "modules": {name: _module_hash(name) for name in modules},
        "versions": {name: _version(name) for name in ["python", *with_requirements(packages)]},
        "inputs": {path: sha256(path) for path in paths(job["input"])},
    }


def read_receipt(folder: Path) -> Receipt | None:
    try:
        receipt = json.loads((folder / "receipt.json").read_bytes())
    except (OSError, ValueError):
        return None
    return receipt if "job" in receipt else None  # an older one says too little to be trusted


def changes(receipt: Receipt, job: Job) -> Iterator[str]:
    """What is no longer as the receipt has it, each as KIND/NAME."""
    for kind, now in job.items():
        then = receipt["job"][kind]
        for name in {**then, **now}:
            # As text, since the order of a list or of a mapping can show in a result.
            if name not in then.keys() & now or json.dumps(then[name]) != json.dumps(now[name]):
                yield f"{kind}/{name}"
    for name, then in receipt["modules"].items():
        if _module_hash(name) != then:
            leaf = "/__init__.py" if (module_file(name) or Path()).stem == "__init__" else ".py"
            yield f"code/{name.replace('.', '/')}{leaf}"
    for name, then in receipt["versions"].items():
        if _version(name) != then:
            yield f"version/{name}"
    for path, then in (receipt["inputs"] | receipt["outputs"]).items():
        if _file_hash(path) != then:
            yield f"file/{path}"


def provenance(results: list[str]) -> dict[str, Receipt]:
    """By job, the receipts that account for the present bytes of these files and their inputs."""
    receipts = {x.name: receipt for x in sorted(FOLDER.glob("*")) if (receipt := read_receipt(x))}
    maker = {
        path: name
        for name, receipt in receipts.items()
        for path, then in receipt["outputs"].items()
        if sha256(path) == then
    }
    needed, pending = set(), list(results)
    while pending:
        if (name := maker.get(pending.pop())) and name not in needed:
            needed.add(name)
            pending += receipts[name]["inputs"]
    return {name: receipts[name] for name in sorted(needed)}
