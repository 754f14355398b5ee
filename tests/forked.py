"""Snakemake, forked from a process that has imported it: its imports are most of a short run.

Nothing of the project is imported here, so each run loads the code of its own copy.
"""

import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report.html_reporter", "jsonschema", "pandas", "smart_open"]
)


def _child(arguments, folder, environment, log):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    sys.argv[1:], sys.dont_write_bytecode = arguments, False
    runpy.run_module("snakemake", run_name="__main__")


def snakemake(arguments, folder, environment):
    """The exit status, and all that was printed."""
    with tempfile.NamedTemporaryFile() as log:
        process = _FORKS.Process(target=_child, args=(arguments, folder, environment, log.name))
        process.start()
        process.join()
        return process.exitcode, Path(log.name).read_text()
