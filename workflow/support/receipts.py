"""Each finished job leaves a receipt: hashes of all that went in and came out.

A job is current while its receipt is true. Times of files play no part in that.
"""

import hashlib
import json
import platform
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from support.imports import closure, module_file, with_requirements

FOLDER = Path(".snakemake/receipts")
Receipt = dict[str, Any]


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


def open_receipt(script: str, inputs: list[str], settings: dict[str, Any]) -> Receipt:
    """Made before the job runs, so that an edit during the job still counts as a change."""
    modules, packages = closure(script, "support.run")
    return {
        "script": script,
        "settings": settings,
        "modules": {name: _module_hash(name) for name in modules},
        "versions": {name: _version(name) for name in ["python", *with_requirements(packages)]},
        "inputs": {path: sha256(path) for path in inputs},
    }


def read_receipt(job: str) -> Receipt | None:
    try:
        return json.loads((FOLDER / job / "receipt.json").read_bytes())
    except (OSError, ValueError):
        return None


def is_current(job: str, settings: dict[str, Any]) -> bool:
    receipt = read_receipt(job)
    if receipt is None or receipt["settings"] != json.loads(json.dumps(settings)):
        return False
    checks = {
        "modules": _module_hash,
        "versions": _version,
        "inputs": _file_hash,
        "outputs": _file_hash,
    }
    return all(
        check(name) == then for key, check in checks.items() for name, then in receipt[key].items()
    )
