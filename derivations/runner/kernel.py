"""The kernel that runs a notebook: always this interpreter, and the same whatever the user has configured."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import time
from pathlib import Path
from queue import Empty
from typing import Any

import zmq
from jupyter_client.manager import KernelManager
from nbval.kernel import CURRENT_ENV_KERNEL_NAME, NbvalKernelspecManager, RunningKernel

from derivations.claims import journal
from derivations.claims.notebook import Json, NotebookError
from derivations.runner.page import Page

_PROBE = "__import__('importlib').import_module('derivations.runner.probe')"
_REPORT = {"report": f"{_PROBE}.report()"}


class KernelLost(Exception):
    """The kernel died in a cell, or did not finish it in time."""


class Kernel(RunningKernel):
    """nbval's kernel, which also keeps the page, notices a crash at once, and reads the kernel's replies.

    `claims` holds the paper and id of each claim decided so far, with the number of the cell that did it.
    They come from the `journal`, in which the kernel, and every process that it starts, notes them.
    """

    km: Any

    def __init__(self, folder: Path, notes: Path, *, mark_our_displays: bool = False) -> None:
        self.page, self.cell = Page(), 0
        self.claims: list[tuple[str, str, int]] = []
        self._reply: Json = {}
        self._journal, self._read = notes, 0
        notes.touch()
        try:
            self._start(folder, notes)
        except RuntimeError:  # kernels that start together can pick the same free port
            self._start(folder, notes)
        self._ask_probe(f"{_PROBE}.install(get_ipython())")
        if mark_our_displays:
            self._ask_probe(f"{_PROBE}.mark_our_displays(get_ipython())")

    def _start(self, folder: Path, notes: Path) -> None:
        """In place of nbval's `start_new_kernel`, which sets neither the environment nor the queue."""
        self.km = KernelManager(
            kernel_name=CURRENT_ENV_KERNEL_NAME, kernel_spec_manager=NbvalKernelspecManager()
        )
        # A kernel that finds pytest's variables does not forward what its child programs print.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        self.km.start_kernel(
            cwd=os.fspath(folder),
            env=environment | {journal.VARIABLE: os.fspath(notes)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        context = zmq.Context()
        context.setsockopt(
            zmq.RCVHWM, 0
        )  # nbval reads a cell's outputs after it ends, so none may be dropped
        self.kc = self.km.client(context=context)
        self.kc.start_channels()
        try:
            self.kc.wait_for_ready(timeout=60)
            self._ensure_iopub_up()
        except RuntimeError:
            self.stop()
            raise

    def stop(self) -> None:
        super().stop()
        self.kc.context.destroy(linger=0)

    def execute_cell_input(self, cell_input: str, allow_stdin: bool = False) -> str:
        """Unlike nbval, keep the history: without it IPython takes no notice of a final semicolon."""
        request = self.kc.execute(
            cell_input, user_expressions=_REPORT, allow_stdin=allow_stdin, stop_on_error=False
        )
        self.page.begin(request, self.cell)
        return request

    def get_message(self, stream: str, timeout: float | None = None) -> Json:
        if stream == "shell":
            return self.kc.get_shell_msg(timeout=timeout)
        message = self.kc.get_iopub_msg(timeout=timeout)
        self.page.receive(message)
        return message

    def await_reply(self, msg_id: str, timeout: float = 60) -> None:
        deadline = time.monotonic() + timeout
        while self.is_alive():
            try:
                message = self.get_message("shell", timeout=0.2)
            except Empty:
                if time.monotonic() > deadline:
                    raise KernelLost(f"timed out after {timeout:g} s (--timeout sets the limit)") from None
            else:
                if message["parent_header"].get("msg_id") == msg_id:
                    self._reply = message["content"]
                    return
        status = self.km.provisioner.process.returncode
        cause = f"signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"status {status}"
        raise KernelLost(f"the kernel died ({cause})")

    @property
    def stopped_early(self) -> bool:
        return bool(self._reply["status"] != "ok")

    def confirm(self) -> None:
        """Raise unless the last code ran to its end. IPython can abandon a cell with no error output."""
        reply = self._reply
        if reply["status"] == "ok":
            if any(payload.get("source") == "ask_exit" for payload in reply.get("payload", ())):
                raise KernelLost("it tells the kernel to exit")
            reply = reply["user_expressions"]["report"]
        if reply["status"] != "ok":
            raise NotebookError(f"it did not run to its end: {reply.get('ename')}: {reply.get('evalue')}")
        for entry in self._new_entries():
            if "wrong" in entry:
                raise NotebookError(f"ClaimError in a thread, a task or another process: {entry['wrong']}")
            self.claims.append((entry["paper"], entry["id"], self.cell))
        if errors := json.loads(reply["data"]["text/plain"]):
            raise NotebookError(f"it did not run to its end: {errors[0]}")

    def _new_entries(self) -> list[Json]:
        *lines, _ = self._journal.read_bytes()[self._read :].split(b"\n")
        self._read += sum(len(line) + 1 for line in lines)
        return [json.loads(line) for line in lines]

    def finish(self, timeout: float) -> None:
        """Wait for the work that the last cell left running, and take its outputs."""
        self._ask_probe(f"await {_PROBE}.finish({timeout})", timeout + 60)

    def _ask_probe(self, code: str, timeout: float = 60) -> None:
        request = self.kc.execute(code, silent=True, user_expressions=_REPORT)
        self.page.begin(request, self.cell)
        self.await_reply(request, timeout)
        self.await_idle(request, timeout)
        self.confirm()
