"""Calls in a child process, which the system ends after so much processor time."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable
from contextlib import closing
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any


class Server:
    """A child that makes one call after another, and is replaced only if it is ended. A fork is slow."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._child: tuple[int, Connection] | None = None
        self._owner = 0

    def call(self, seconds: float, *arguments: Any) -> Any:
        """The function's result. It is None if the time or the memory ran out, or if the solver crashed."""
        if self._child is None or self._owner != os.getpid():  # a fork must not take its parent's replies
            self._child, self._owner = self._fork(), os.getpid()
        try:
            self._child[1].send((seconds, arguments))
            result = self._child[1].recv()
        except (EOFError, OSError):
            self.close()
            return None
        except BaseException:  # its reply must not be taken for that of the next call
            self.close()
            raise
        if isinstance(result, Exception):
            raise result
        return result

    def close(self) -> None:
        if self._child is not None:
            (child, connection), self._child = self._child, None
            connection.close()
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)

    def _fork(self) -> tuple[int, Connection]:
        ours, theirs = Pipe()
        if child := os.fork():
            theirs.close()
            return child, ours
        try:
            ours.close()
            self._serve(theirs)
        finally:
            os._exit(1)

    def _serve(self, connection: Connection) -> None:
        while True:
            seconds, arguments = connection.recv()
            signal.setitimer(signal.ITIMER_PROF, seconds)
            try:
                result = self._function(*arguments)
            except MemoryError:
                return
            except Exception as error:
                result = error
            signal.setitimer(signal.ITIMER_PROF, 0)
            connection.send(result)


def limited(seconds: float, function: Callable[..., Any], *arguments: Any) -> Any:
    """One call, in a child of its own."""
    with closing(Server(lambda: function(*arguments))) as server:
        return server.call(seconds)
