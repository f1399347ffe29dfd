"""The process that imports the libraries once, and forks a kernel for each `relay` that asks.

Its argument is the descriptor of a listening socket. It runs no notebook itself, so that no kernel sees what
another did. It ends, after its kernels, when its standard input is closed.
"""

from __future__ import annotations

import gc
import io
import json
import os
import select
import signal
import socket
import sys
import threading
from contextlib import redirect_stderr, suppress
from importlib import import_module
from typing import NoReturn

from derivations.runner.probe import silence_font_cache
from derivations.runner.warm import PRELOADED


def main(descriptor: str) -> None:
    if not sys.flags.safe_path:
        del sys.path[0]  # as ipykernel_launcher does: IPython puts the current folder in its own place
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # as a kernel does when it starts
    gc.disable()  # importing makes no garbage
    application = import_module("ipykernel.kernelapp")
    import_module("ipykernel.debugger")
    silence_font_cache()
    with redirect_stderr(io.StringIO()) as complaints:
        import_module(PRELOADED)
    if complaints.getvalue():  # they belong in a notebook's output, so each kernel must import for itself
        return
    gc.freeze()
    gc.enable()

    with _forked_for_a_relay(socket.socket(fileno=int(descriptor))) as relay, relay.makefile() as requests:
        request = json.loads(requests.readline())
        if kernel := os.fork():
            _watch(kernel, relay)
    os.setsid()
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    os.environ.clear()
    os.environ.update(request["environment"])
    command = request["command"]
    sys.argv[:] = command[command.index("-m") + 1 :]
    application.launch_new_instance()


def _forked_for_a_relay(listener: socket.socket) -> socket.socket:
    """Fork for each connection, and return it in the fork. The nursery itself never returns."""
    with listener:
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            relay, _ = listener.accept()
            if not os.fork():
                return relay
            relay.close()
    with suppress(ChildProcessError):
        while True:
            os.wait()
    os._exit(0)


def _watch(kernel: int, relay: socket.socket) -> NoReturn:
    """Tell the relay how the kernel ends, and end the kernel, with what it started, if the relay does."""

    def end_kernel() -> None:
        for kill in os.kill, os.killpg:  # it may not have made its own group yet
            with suppress(ProcessLookupError):
                kill(kernel, signal.SIGKILL)

    def follow_relay() -> None:
        with suppress(OSError):
            relay.sendall(b"forked\n")
            relay.recv(1)
        end_kernel()

    threading.Thread(target=follow_relay, daemon=True).start()
    ending = os.waitid(os.P_PID, kernel, os.WEXITED | os.WNOWAIT)  # its id stays ours until it is reaped
    assert ending is not None
    end_kernel()
    with suppress(OSError):
        relay.sendall(b"%d\n" % (ending.si_status if ending.si_code == os.CLD_EXITED else -ending.si_status))
    os.waitpid(kernel, 0)
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
