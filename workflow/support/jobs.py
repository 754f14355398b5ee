"""From a rule's `run:` block to the process of its script."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from support.locks import owner
from support.receipts import FOLDER, Job
from support.settings import ROOT

PYTHON = ["env", f"PYTHONPATH={ROOT / 'workflow'}:{ROOT / 'src'}", sys.executable, "-P"]
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class ScriptError(WorkflowError):
    """The last line of a failed job's log, which gives the cause."""


def describe(input: Mapping, output: Mapping, params: Mapping, wildcards: Mapping) -> Job:
    """What a script is given and what it must return."""
    return {
        "input": {name: x for name, x in input.items() if name != "code"},
        "output": dict(output.items()),
        "settings": dict([*params.items(), *sorted(wildcards.items())]),
    }


def job_folder(log: str) -> tuple[str, Path]:
    """Any prefix that an importing workflow put before logs/, and the job's folder below it."""
    prefix, _, name = log.rpartition("logs/")
    return prefix, FOLDER / name.removesuffix(".log")


def run_script(name: str, block: Mapping[str, Any]) -> None:
    """Run workflow/scripts/NAME, given the variables of a `run:` block."""
    log = Path(block["log"][0])
    folder, token = Path(*job_folder(str(log))), os.urandom(8).hex()
    with owner(folder) as file:
        file.truncate()
        file.write(token)
    plan = folder / "plan"
    order = {
        "script": "scripts." + name.replace("/", "."),
        "job": describe(*(block[x] for x in ("input", "output", "params", "wildcards"))),
        "folder": str(folder),
        "token": token,
        "log": str(log),
        "rule": block["rule"],
        "reasons": plan.read_text().split() if plan.exists() else [],
    }
    with log.open("w") as file:
        status = subprocess.run(
            [*PYTHON, "-m", "support.run"],
            input=json.dumps(order).encode(),
            stdout=file,
            stderr=subprocess.STDOUT,
            env=os.environ | dict.fromkeys(_THREADS, str(block["threads"])),
        ).returncode
        if status < 0:
            print(f"error: its script was stopped: {signal.strsignal(-status)}", file=file)
    if status:
        raise ScriptError(log.read_text(errors="replace").strip().rpartition("\n")[2])
