"""Who may write in the working folder. The system drops these locks however a process ends."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TextIO

_RUN_LOCK = Path(".snakemake/run.lock")


@cache
def holds_folder() -> bool:
    """Take the folder for as long as this process lives. False if another Snakemake has it."""
    _RUN_LOCK.parent.mkdir(exist_ok=True)
    descriptor = os.open(_RUN_LOCK, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        pass  # some cluster file systems have no locks
    return True


@contextmanager
def owner(folder: Path) -> Iterator[TextIO]:
    """The file, locked, that names the last process to start this job. Only that one may finish."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "owner").open("a+") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        yield file
