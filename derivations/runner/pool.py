"""Several notebooks run side by side, in a few worker processes."""

from __future__ import annotations

import json
import os
import shutil
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE, Popen
from tempfile import TemporaryDirectory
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
    pool = _Pool(action, queue, timeout, on_regraded)
    with ThreadPoolExecutor(jobs) as threads:
        try:
            for lane in [threads.submit(pool.drain) for _ in queue[:jobs]]:
                lane.result()
        finally:
            pool.stop()
    return {path: pool.failures[path] for path in queue if path in pool.failures}


def default_jobs() -> int:
    """More notebooks than cores take more work in all, and stall the solver's brief attempts."""
    return min(os.cpu_count() or 1, 4)


def environment() -> dict[str, str]:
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
        "MATPLOTLIBRC": os.devnull,  # one in the notebook's own folder still comes first
    }


class _Pool:
    """Starts workers, shows their progress on standard error, and stops them when interrupted."""

    def __init__(
        self, action: Action, queue: list[Path], timeout: float, on_regraded: Callable[[Path, Regraded], None]
    ) -> None:
        self.action, self.queue, self.timeout, self.on_regraded = action, deque(queue), timeout, on_regraded
        self.failures: dict[Path, str] = {}
        self.workers: list[Popen[bytes]] = []
        self.stopped = False
        self.status: dict[Path, str] = {}
        self.lock = threading.Lock()

    def drain(self) -> None:
        """Run notebooks until none is left. A worker serves until one of them fails."""
        while self.queue:
            with TemporaryDirectory(prefix="derivations-", ignore_cleanup_errors=True) as scratch:
                log = Path(scratch, "log")
                with self._started(scratch, log) as worker:
                    for path in self._taken():
                        if failure := self._run(path, worker, log):
                            self.failures[path] = failure
                            break

    def stop(self) -> None:
        with self.lock:
            self.stopped = True
            self.queue.clear()
        for worker in self.workers:
            worker.terminate()

    def _started(self, scratch: str, log: Path) -> Popen[bytes]:
        # With -P, no file in the current folder shadows a module.
        python = [sys.executable, "-P", "-m", "derivations.runner.worker"]
        command = [*python, self.action, scratch, str(self.timeout)]
        with self.lock, log.open("wb") as errors:
            worker = Popen(command, bufsize=0, env=environment(), stdin=PIPE, stdout=PIPE, stderr=errors)
            self.workers.append(worker)
        return worker

    def _taken(self) -> Iterator[Path]:
        with suppress(IndexError):
            while True:
                yield self.queue.popleft()

    def _run(self, path: Path, worker: Popen[bytes], log: Path) -> str | None:
        start = time.monotonic()
        self._show(path, "starting", f"running  {path.name}")
        failure = self._work(path, worker, log)
        outcome = "FAILED" if failure else "passed" if self.action == "check" else "written"
        self._show(path, None, f"{outcome:7}  {path.name} ({time.monotonic() - start:.1f} s)")
        return failure

    def _work(self, path: Path, worker: Popen[bytes], log: Path) -> str | None:
        assert worker.stdin is not None and worker.stdout is not None
        earlier = log.stat().st_size
        with suppress(BrokenPipeError):
            worker.stdin.write(f"{os.fsencode(path).hex()}\n".encode())
        for event in map(json.loads, worker.stdout):
            if "failure" in event:
                for change in event.get("regraded", ()):
                    self.on_regraded(path, Regraded(**change))
                return event["failure"]
            self._show(path, f"{event['cell']}/{event['of']}")
        status = worker.wait()
        ending = log.read_bytes()[earlier:].decode("utf-8", "replace").splitlines()[-8:]
        return "\n  ".join([f"{path}: the run stopped with status {status}", *ending])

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
