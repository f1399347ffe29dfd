"""Several notebooks run side by side, each by a worker process of its own."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Literal

from derivations.claims.notebook import NotebookError, code_cells, load
from derivations.runner.upgrade import Regraded

Action = Literal["check", "refresh"]

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_DROPPED = "PYTHON", "PYTEST_", "MPLBACKEND", "SYMPY_DEBUG"
_KEPT = {  # these say where the packages and their bytecode are, and the last is the user's to choose
    f"PYTHON{name}"
    for name in ("PATH", "HOME", "USERBASE", "NOUSERSITE", "PYCACHEPREFIX", "DONTWRITEBYTECODE", "HASHSEED")
}
_CODE_IN_A_PICTURE = 20_000  # characters that take about as long as a figure with its orbits and proofs


def run_all(
    action: Action,
    paths: Sequence[Path],
    *,
    jobs: int,
    timeout: float,
    on_regraded: Callable[[Path, Regraded], None] = lambda path, change: None,
) -> dict[Path, str]:
    """Check or refresh each notebook, the longest first. Returns the message of each one that failed.

    `on_regraded` is told of each claim of an earlier format that passes with other evidence than it stores.
    """
    queue = sorted(paths, key=_length, reverse=True)
    with ThreadPoolExecutor(jobs) as threads:
        pool = _Pool(action, timeout, on_regraded)
        try:
            failures = list(threads.map(pool.run, queue))
        finally:
            pool.stop()
    return {path: failure for path, failure in zip(queue, failures, strict=True) if failure}


def default_jobs() -> int:
    """More notebooks than cores take more work in all, and stall the solver's brief attempts."""
    return min(os.cpu_count() or 1, 4)


def environment(scratch: str) -> dict[str, str]:
    """This process's environment, less the settings that would change how a notebook runs or is judged."""
    return {
        "PYTHONHASHSEED": "0",
        "SYMPY_CACHE_SIZE": "50000",
        **{
            name: value
            for name, value in os.environ.items()
            if name in _KEPT or not name.startswith(_DROPPED)
        },
        **ONE_THREAD,
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTHONUTF8": "1",
        "IPYTHONDIR": scratch,
        "MATPLOTLIBRC": os.devnull,  # one in the notebook's own folder still comes first
    }


class _Pool:
    """Starts workers, shows their progress on standard error, and stops them when interrupted."""

    def __init__(self, action: Action, timeout: float, on_regraded: Callable[[Path, Regraded], None]) -> None:
        self.action, self.timeout, self.on_regraded = action, timeout, on_regraded
        self.workers: list[subprocess.Popen[bytes]] = []
        self.stopped = False
        self.status: dict[Path, str] = {}
        self.lock = threading.Lock()

    def run(self, path: Path) -> str | None:
        start = time.monotonic()
        self._show(path, "starting", f"running  {path.name}")
        with tempfile.TemporaryDirectory(prefix="derivations-", ignore_cleanup_errors=True) as scratch:
            failure = self._work(path, scratch)
        outcome = "FAILED" if failure else "passed" if self.action == "check" else "written"
        self._show(path, None, f"{outcome:7}  {path.name} ({time.monotonic() - start:.1f} s)")
        return failure

    def stop(self) -> None:
        with self.lock:
            self.stopped = True
        for worker in self.workers:
            worker.terminate()

    def _work(self, path: Path, scratch: str) -> str | None:
        # With -P, no file in the current folder shadows a module.
        python = [sys.executable, "-P", "-m", "derivations.runner.worker"]
        command = [*python, self.action, os.fspath(path), scratch, str(self.timeout)]
        log = Path(scratch, "log")
        with self.lock, log.open("wb") as errors:
            if self.stopped:
                return f"{path}: interrupted"
            worker = subprocess.Popen(
                command,
                env=environment(scratch),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
            )
            self.workers.append(worker)
        event = {}
        with worker:
            for event in map(json.loads, worker.stdout or ()):
                if "cell" in event:
                    self._show(path, f"{event['cell']}/{event['of']}")
        for change in event.get("regraded", ()):
            self.on_regraded(path, Regraded(**change))
        if "failure" in event:
            return event["failure"]
        ending = log.read_text("utf-8", "replace").splitlines()[-8:]
        return "\n  ".join([f"{path}: the run stopped with status {worker.returncode}", *ending])

    def _show(self, path: Path, status: str | None, line: str = "") -> None:
        """Print `line`, and on a terminal keep the cell that each notebook has reached on the last row."""
        with self.lock:
            if self.stopped:
                return
            if status:
                self.status[path] = status
            else:
                del self.status[path]
            text = line and line + "\n"
            if sys.stderr.isatty():
                row = "   ".join(f"{running.name} {cell}" for running, cell in self.status.items())
                text = f"\r\x1b[K{text}{row[: shutil.get_terminal_size().columns - 1]}"
            print(text, end="", file=sys.stderr, flush=True)


def _length(path: Path) -> int:
    """A stand-in for the time that a notebook takes: the amount of its code, and its stored pictures."""
    with suppress(NotebookError):
        cells = [cell for _, cell in code_cells(load(path))]
        pictures = sum("image/png" in output.get("data", ()) for cell in cells for output in cell["outputs"])
        return sum(len(cell["source"]) for cell in cells) + pictures * _CODE_IN_A_PICTURE
    return 0
