"""The process of one job: `python -m support.run`, with its order in JSON on standard input.

A script's `main` takes the rule's inputs, parameters and wildcards by name. It returns the content
of each output by name (rows for a table, else text or bytes), and writes nothing itself.
"""

import gc
import json
import os
import sys
import traceback
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from typing import Any

from latticestats.errors import InputError, NotApplicableError
from latticestats.output.files import write_files
from latticestats.output.tables import csv_text
from support.locks import owner
from support.receipts import Job, open_receipt, sha256


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def run(script: str, job: Job, folder: str, token: str, **facts: Any) -> None:
    receipt = open_receipt(script, job) | facts | {"start": _now()}
    contents = import_module(script).main(**job["input"], **job["settings"])
    files = {Path(path): contents[name] for name, path in job["output"].items()}
    with owner(Path(folder)) as file:
        if file.read() != token:
            return  # not a failure, or an orphaned Snakemake would delete the later run's files
        write_files({path: csv_text(x) if isinstance(x, list) else x for path, x in files.items()})
        receipt |= {"outputs": {x: sha256(x) for x in job["output"].values()}, "end": _now()}
        write_files({Path(folder, "receipt.json"): json.dumps(receipt)})


if __name__ == "__main__":
    gc.set_threshold(200_000)  # imports make many objects and little garbage
    order = json.load(sys.stdin)
    sys.stdout = sys.stderr  # one stream, so that the cause of a failure is the log's last line
    try:
        run(**order)
    except (InputError, NotApplicableError) as error:
        sys.exit(" ".join(f"error: {error}".splitlines()))
    except Exception as error:
        traceback.print_exc()
        sys.exit(" ".join(f"error: {type(error).__name__}: {error} (see {order['log']})".split()))
    sys.stdout.flush()
    os._exit(0)  # everything is written, and unloading the libraries would take a tenth of a second
