"""Import the packages once, then fork for each client of the socket that the argument numbers.

Of the project only the logger is imported here, so each fork loads the code of its own copy.
"""

import gc
import io
import marshal
import multiprocessing
import os
import runpy
import socket
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from pathlib import Path

FORKS = multiprocessing.get_context("fork")
PACKAGES = """
    jinja2 jsonschema latex2mathml.converter markdown_it matplotlib.style pandas smart_open tqdm
    scipy.fft scipy.integrate scipy.ndimage scipy.optimize scipy.sparse.linalg scipy.special
    snakemake.cli snakemake.report.html_reporter
"""


def warm_up():
    for name in PACKAGES.split():
        import_module(name)
    import_module("snakemake.cli").get_argument_parser()  # which finds the plugins
    with import_module("matplotlib").rc_context({"pdf.fonttype": 42}):
        figure = import_module("matplotlib.figure").Figure()  # drawing imports much more
        figure.suptitle("$x$")
        for kind in ("png", "pdf"):
            figure.savefig(io.BytesIO(), format=kind)
    gc.freeze()


def run_module(streams, arguments, folder, environment):
    """As `python [-P] -m`."""
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    sys.stdin = os.fdopen(0)
    os.chdir(folder)
    os.environb.clear()
    os.environb.update(environment)
    first = [str(Path.cwd())] * (arguments[0] != "-P")
    sys.path[:0] = first + [x for x in os.environ.get("PYTHONPATH", "").split(os.pathsep) if x]
    sys.executable = str(Path(__file__).with_name("python"))
    module, *sys.argv[1:] = arguments[arguments.index("-m") + 1 :]
    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
    finally:
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()  # Snakemake's limit on the rate of jobs leaves one, for a second


def serve(listener):
    """Until standard input closes. A module must not call exec, which would look like its end."""
    clients = {}
    while sys.stdin not in (ready := wait([sys.stdin, listener, *clients])):
        for ended in clients.keys() & ready:
            client, process = clients.pop(ended)
            process.join()
            with client, suppress(BrokenPipeError):
                client.send(b"%d" % process.exitcode)
        if listener in ready:
            client, _ = listener.accept()
            streams = socket.recv_fds(client, 1, 3)[1]
            with client.makefile("rb") as order:
                process = FORKS.Process(target=run_module, args=(streams, *marshal.load(order)))
            process.start()
            clients[process.sentinel] = client, process
            for stream in streams:
                os.close(stream)


if __name__ == "__main__":
    warm_up()
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
