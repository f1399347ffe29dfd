"""z3 in a process of its own, which can be ended where z3 ignores its timeout or an interrupt.

Run as a program, this file answers one JSON line with another. It imports nothing of the package, so that it
starts in a tenth of a second. It ends with its parent, and by itself when an attempt overruns.

z3 can corrupt its memory when an attempt is cancelled, and crash in a later one. So a process that has given
up once gives no other answer: it is replaced by a new fork of one that has never run z3.
"""

from __future__ import annotations

import atexit
import json
import os
import select
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any

MAX_MEGABYTES = 2048

_GAVE_UP = 75  # the exit status after an overrun
_RENEW = 76  # and after an attempt that z3 gave up
_FORKS = hasattr(os, "fork")
_idle: list[subprocess.Popen[bytes]] = []


def ask(request: dict[str, Any]) -> dict[str, Any]:
    """z3's answer to one attempt: "sat" with `values`, "unsat" or "unknown"."""
    process = _available()
    assert process.stdin is not None and process.stdout is not None
    try:
        process.stdin.write(json.dumps(request).encode() + b"\n")
        process.stdin.flush()
        line = process.stdout.readline()
    except BrokenPipeError:
        line = b""
    except BaseException:
        _end(process)
        raise
    if not line.endswith(b"\n"):
        _end(process)
        return {"answer": "unknown"}
    reply = json.loads(line)
    if _FORKS or reply.get("answer") != "unknown":
        _idle.append(process)
    else:
        _end(process)
    if "error" in reply:
        raise RuntimeError(f"z3 could not be run: {reply['error']}")
    return reply


def _available() -> subprocess.Popen[bytes]:
    """An idle process, or a new one. In a session of its own, Ctrl-C reaches it only through `ask`."""
    while True:
        try:
            process = _idle.pop()
        except IndexError:
            command = [sys.executable, "-I", "-S", __file__, str(os.getpid()), *map(str, sys.path)]
            return subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        if process.poll() is None:
            return process
        _end(process)


def _end(process: subprocess.Popen[bytes]) -> None:
    if _FORKS and process.returncode is None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    with suppress(BrokenPipeError), process:
        pass  # leaving the block closes the pipes, and waits


@atexit.register
def _end_idle() -> None:
    while _idle:
        _end(_idle.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


@cache
def _tactic(**options: Any) -> Any:
    """nlsat in the shared context. A new context costs more than most queries, and so does a new tactic."""
    import z3

    return z3.With(z3.Tactic("qfnra-nlsat"), **options)


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    """One run of nlsat with `options` on `script`, for at most `seconds` and, if it is not 0, `work`."""
    import z3

    z3.set_param("memory_max_size", MAX_MEGABYTES)
    if request["work"]:  # earlier queries would change the count
        solver = z3.With(z3.Tactic("qfnra-nlsat", z3.Context()), **request["options"]).solver()
    else:
        solver = _tactic(**request["options"]).solver()
    solver.set(timeout=max(1, round(1000 * request["seconds"])), rlimit=request["work"])
    solver.from_string(request["script"])
    try:
        answer = solver.check()
    except z3.Z3Exception:  # out of memory
        os._exit(_GAVE_UP)
    if answer != z3.sat:
        return {"answer": str(answer)}
    model = solver.model()
    values = (model.eval(z3.Real(name, solver.ctx), model_completion=True) for name in request["names"])
    return {
        "answer": "sat",
        "values": [
            value.as_string()
            if z3.is_rational_value(value)
            else {"coefficients": [c.as_string() for c in value.poly()], "index": value.index()}
            for value in values
        ],
    }


def _serve(parent: int) -> None:
    busy, deadline = threading.Event(), 0.0

    def watch() -> None:
        while busy.wait():
            time.sleep(0.05)
            if busy.is_set() and time.monotonic() > deadline or _FORKS and _is_gone(parent):
                os._exit(_GAVE_UP)

    threading.Thread(target=watch, daemon=True).start()
    for line in sys.stdin.buffer:
        try:
            request = json.loads(line)
            import z3  # noqa: F401  (before the clock starts)

            deadline = time.monotonic() + request["seconds"] + request["grace"]
            busy.set()
            reply = _answer(request)
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        busy.clear()
        print(json.dumps(reply), flush=True)
        if reply.get("answer") == "unknown":
            os._exit(_RENEW)


def _is_gone(parent: int) -> bool:
    """A parent that has ended has closed our input, unless a fork of it still holds that."""
    hang_up = select.poll()
    hang_up.register(sys.stdin, select.POLLHUP)
    try:
        os.kill(parent, 0)
    except OSError:
        return True
    return bool(hang_up.poll(0))


def _renewed(parent: int) -> None:
    """Serve in one fork after another."""
    with suppress(ImportError):  # the fork reports it
        import z3  # noqa: F401
    while child := os.fork():
        if os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) != _RENEW:
            return
    _serve(parent)


if __name__ == "__main__":
    sys.path[:] = sys.argv[2:]
    (_renewed if _FORKS else _serve)(int(sys.argv[1]))
