"""The part of the runner that lives in the kernel, and reports what a cell's outputs would not show."""

from __future__ import annotations

import dis
import gc
import json
import logging
import os
import sys
import threading
from types import CodeType
from typing import Any

from derivations.claims import journal
from derivations.claims.notebook import OURS
from derivations.runner.background import IN_A_CELL, Background

_errors: list[str] = []
_passed_over: list[str] = []
_background: Background


class _Report(list[str]):
    def __repr__(self) -> str:
        return json.dumps(self)


def install(shell: Any) -> None:
    global _background
    logging.getLogger("matplotlib.font_manager").setLevel("ERROR")  # a new machine builds a font cache
    gc.freeze()
    gc.set_threshold(1_000_000, 20, 20)  # SymPy makes millions of objects, and few cycles
    shell.history_manager.db_cache_size = 100_000  # nobody reads this history, so it need not reach the disk
    _background = Background(_errors.append)

    def after_cell(result: Any) -> None:  # also called for the code that a magic such as %%capture runs
        if result is not None and not result.success:
            _errors.append(_described(result.error_before_exec or result.error_in_exec))

    shell.events.register("post_run_cell", after_cell)
    _go_on_after_wrong_claims(shell)
    for descriptor, stream in (1, sys.stdout), (2, sys.stderr):
        _keep_in_its_cell(shell, descriptor, stream)


def report() -> _Report:
    """The errors that stopped some code."""
    return _Report(_errors)


async def finish(seconds: float) -> None:
    IN_A_CELL.set(False)
    await _background.finish(seconds)
    _errors.extend(_passed_over)


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _go_on_after_wrong_claims(shell: Any) -> None:
    """Show the error, and run the next statement, so that one run finds every wrong claim.

    What the statement was to define is left undefined, and a statement that needs it is passed over too.
    """
    run_statement = shell.run_code

    async def run_code(code: CodeType, result: Any = None, **options: Any) -> bool:
        journal.cell_flow, token = journal.flow(), IN_A_CELL.set(True)
        try:
            failed = await run_statement(code, result, **options)
        finally:
            IN_A_CELL.reset(token)
        error = result.error_in_exec if failed and result is not None else None
        follows = _passed_over and isinstance(error, NameError | ValueError)
        if not follows and not (type(error).__name__ == "ClaimError" and _is_ours(error)):
            return bool(failed)
        _passed_over.append(_described(result.error_in_exec))
        result.error_in_exec = None
        for instruction in dis.get_instructions(code):
            if instruction.opname in ("STORE_NAME", "STORE_GLOBAL"):
                shell.user_ns.pop(instruction.argval, None)
        return False

    shell.run_code = run_code


def _keep_in_its_cell(shell: Any, descriptor: int, stream: Any) -> None:
    """A thread of the kernel forwards what a child program prints, and may be late. Each cell waits for it.

    A null byte is sent down the same pipe, and has arrived when all that was before it has.
    """
    if (forwarder := getattr(stream, "watch_fd_thread", None)) is None:
        return

    def wait(result: object) -> None:
        write, arrived = stream.write, threading.Event()

        def write_or_arrive(text: str) -> None:
            if threading.current_thread() is not forwarder or "\0" not in text:
                write(text)
                return
            if text := text.replace("\0", ""):
                write(text)
            arrived.set()

        stream.write = write_or_arrive
        try:
            os.write(descriptor, b"\0")
            arrived.wait(10)
        finally:
            stream.write = write

    shell.events.register("post_run_cell", wait)


def mark_our_displays(shell: Any) -> None:
    """Mark the display of each object of this package with its class. A raw display brings its own mark."""
    format_object = shell.display_formatter.format

    def format_and_mark(value: object, *arguments: Any, **options: Any) -> tuple[Any, Any]:
        data, metadata = format_object(value, *arguments, **options)
        return data, {**metadata, OURS: type(value).__name__} if _is_ours(value) else metadata

    shell.display_formatter.format = format_and_mark


def _is_ours(value: object) -> bool:
    if type(value) in (list, tuple):
        return bool(value) and all(map(_is_ours, value))  # type: ignore[call-overload]
    return type(value).__module__.partition(".")[0] == OURS
