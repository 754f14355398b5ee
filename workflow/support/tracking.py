"""Connects each rule to its script, so that Snakemake reruns exactly the jobs that are stale.

Every job gets one more input, a stamp. While the job's receipt is true the stamp is dated 1970.
Otherwise it is written anew, and Snakemake sees an input that is newer than the outputs.
"""

import json
import os
import shlex
import sys
from pathlib import Path
from typing import Any

from support.receipts import FOLDER, is_current

ROOT = Path(__file__).parents[2]
_PATH = os.pathsep.join(str(ROOT / name) for name in ("workflow", "src"))
PYTHON = f"env PYTHONPATH={shlex.quote(_PATH)} {shlex.quote(sys.executable)} -P"


def script(name: str) -> str:
    """The shell command that runs workflow/scripts/NAME.py."""
    module = "scripts." + name.replace("/", ".")
    return f"{{tracking.PYTHON}} -m support.run {module} {{params.job:q}} >{{log:q}} 2>&1"


def source(name: str) -> str:
    """A file of the workflow, relative if it lies in the working folder so that it can move."""
    path = (ROOT / name).resolve()
    return str(path.relative_to(Path.cwd()) if ROOT.resolve() == Path.cwd() else path)


def figure(stem: str) -> dict[str, str]:
    return {"png": f"{stem}.png", "pdf": f"{stem}.pdf"}


def _track(rule: Any, main_process: bool) -> None:
    parameters = dict(rule.params.items())
    stamped: set[Path] = set()

    def name(wildcards: Any) -> str:
        return ".".join([rule.name, *(value for _, value in sorted(wildcards.items()))])

    def settings(wildcards: Any) -> dict[str, Any]:
        given = {key: x(wildcards) if callable(x) else x for key, x in parameters.items()}
        return given | dict(wildcards.items())

    def stamp(wildcards: Any) -> str:
        # A folder each, because Snakemake lists a folder once and misses what appears later.
        path = FOLDER / name(wildcards) / "stamp"
        if main_process and path not in stamped:  # a cluster's jobs parse the workflow too
            stamped.add(path)
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and is_current(name(wildcards), settings(wildcards)):
                os.utime(path, (0, 0))
            else:
                path.write_text(os.urandom(8).hex())  # Snakemake ignores a date without a change
        return str(path)

    def job(wildcards: Any, input: Any, output: Any) -> str:
        return json.dumps(
            {
                "rule": rule.name,
                "name": name(wildcards),
                "input": {key: x for key, x in input.items() if key != "code"},
                "output": dict(output.items()),
                "settings": settings(wildcards),
            }
        )

    rule.set_input(code=stamp)
    rule.set_params(job=job)


def connect(workflow: Any) -> None:
    """Call this once, after the last rule."""
    for rule in workflow.rules:
        if "{params.job:q}" in (rule.shellcmd or ""):
            _track(rule, workflow.is_main_process)


def exhibits(workflow: Any, *folders: str) -> list[dict[str, Any]]:
    """The rules so far that write into these folders of results/, with their docstrings."""
    found = [
        {
            "rule": x.name,
            "caption": " ".join((x.docstring or "").split()),
            "files": list(map(str, x.output)),
        }
        for x in workflow.rules
    ]
    starts = tuple(f"results/{folder}/" for folder in folders)
    return [x for x in found if x["files"] and x["files"][0].startswith(starts)]


def results(workflow: Any, *folders: str, suffix: str = "") -> list[str]:
    return [
        x for found in exhibits(workflow, *folders) for x in found["files"] if x.endswith(suffix)
    ]
