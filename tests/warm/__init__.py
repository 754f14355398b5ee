"""A Python that has imported the packages already: that is half of a build, and most of a job.

`PYTHON -m MODULE` runs in a fork of a server, and so does each Python that it starts. A fork is
outside its caller's process group and namespaces, so a test of those takes the real Python.
"""

import atexit
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
PYTHON, _CLIENT = str(FOLDER / "python"), str(FOLDER / "client.py")
# What is read as Python starts or a package loads. Each set of values needs a server of its own.
_AT_START = re.compile(r"HOME|LANG|LC_\w+|TZ|PYTHON(?!PATH)\w+|MPL\w+|MATPLOTLIBRC|LD_\w+|PATH")


@cache
def _server(variables):
    folder = tempfile.mkdtemp()  # pytest's own folders are too long for a socket's name
    atexit.register(shutil.rmtree, folder)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := f"{folder}/socket")
        listener.listen()
        process = subprocess.Popen(
            [sys.executable, "-P", FOLDER / "server.py", str(listener.fileno())],
            cwd=folder,
            env=dict(variables, OMP_NUM_THREADS="1"),
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
        )
    atexit.register(process.stdin.close)
    return address


def environment(**changes):
    """Without what would make a run unlike a user's, or make every job compile its modules."""
    unwanted = ("SNAKEMAKE_PROFILE", "PYTHONDONTWRITEBYTECODE")
    result = {name: x for name, x in os.environ.items() if name not in unwanted} | changes
    server = _server(frozenset(x for x in result.items() if _AT_START.fullmatch(x[0])))
    return result | {"BORROWED": sys.executable, "WARM": server, "WARM_CLIENT": _CLIENT}
