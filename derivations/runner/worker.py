"""The process that checks or refreshes notebooks in turn, each in a new kernel: ACTION SCRATCH TIMEOUT.

A line of its standard input is a notebook's path, as hexadecimal bytes. It reports on standard output, one
JSON object to a line: {"cell": 3, "of": 40} as it goes, and at the end {"failure": message}, or
{"failure": null, "regraded": [...]} if all went well. It stops, with its kernel, on a signal or when its
standard input is closed, which tells it that the command is done or gone.
"""

from __future__ import annotations

import gc
import io
import json
import os
import signal
import sys
import threading
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from queue import SimpleQueue
from tempfile import mkdtemp

import psutil

from derivations.claims.notebook import NotebookError
from derivations.runner.signals import interrupt_on_signals


def main(paths: SimpleQueue[Path | None], action: str, scratch: str, timeout: str) -> None:
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # pytest's own report stays out of the channel

    # jsonschema, under nbformat, would spend a second on an optional parser of IRIs that nothing here uses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.disable()  # importing makes no garbage
    from derivations.runner.actions import check, refresh

    gc.freeze()
    gc.enable()

    def report(**event: object) -> None:
        print(json.dumps(event), file=channel, flush=True)

    act = {"check": check, "refresh": refresh}[action]
    for path in iter(paths.get, None):
        os.environ["IPYTHONDIR"] = folder = mkdtemp(dir=scratch)
        try:
            regraded = act(
                path, Path(folder), float(timeout), lambda cell, total: report(cell=cell, of=total)
            )
        except NotebookError as error:
            report(failure=str(error))
        else:
            report(failure=None, regraded=[asdict(change) for change in regraded or ()])


def _follow_command(paths: SimpleQueue[Path | None]) -> None:
    # Unbuffered, since a thread that holds a buffer's lock would abort Python's exit.
    for line in io.FileIO(sys.stdin.fileno(), closefd=False):
        paths.put(Path(os.fsdecode(bytes.fromhex(line.decode()))))
    os.kill(os.getpid(), signal.SIGTERM)
    paths.put(None)  # pytest may have swallowed an earlier signal, and this one is then ignored


if __name__ == "__main__":
    paths = SimpleQueue[Path | None]()
    with interrupt_on_signals():
        threading.Thread(target=_follow_command, args=[paths], daemon=True).start()
        try:
            main(paths, *sys.argv[1:])
        finally:  # pytest stops the kernel, unless that was still starting
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
