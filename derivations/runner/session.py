"""One notebook run under strict nbval, in a pytest session that collects nothing else.

nbval runs every cell, and then compares every cell, since a later one may update what an earlier one shows.
It lets a cell opt out of its check. Here no cell can be skipped or expected to raise, and one whose output is
ignored still has its claims and its typeset mathematics compared.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import pytest
from nbval import plugin as nbval

from derivations.claims.ledger import is_outdated
from derivations.claims.notebook import Json, NotebookError, code_cells
from derivations.claims.record import CLAIM_MIME
from derivations.runner.kernel import Kernel, KernelLost
from derivations.runner.outputs import claims, comparable, mathematics_difference
from derivations.runner.upgrade import Regraded, set_aside

_REFUSED_MARKERS = {"skip": "to be skipped", "check_exception": "as raising an exception"}
_UNUSED_PLUGINS = "logging", "unraisableexception", "threadexception", "doctest", "junitxml", "pastebin"
_LINES_OF_A_FAILURE = 25
_PICTURES = "image/svg+xml", "image/gif", "image/webp", "application/pdf"  # besides nbval's PNG and JPEG
_REMEDY = """If the new output is right, `derivations refresh` stores it.
  If it varies from run to run, make it constant (print a set as sorted(...)), or add the comment
  # NBVAL_IGNORE_OUTPUT on a line of its own, below any %%magic."""


@dataclass(eq=False)  # pytest hashes its plugins
class Run:
    """A run of `notebook`, which stands at `path`, with an empty folder `scratch`.

    It is the pytest plugin that steers nbval.
    """

    notebook: nbformat.NotebookNode
    path: Path
    scratch: Path
    compare: bool
    on_cell: Callable[[int, int], None]
    outputs: list[list[Json]] = field(default_factory=list)
    regraded: list[Regraded] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def execute(self, timeout: float) -> list[list[Json]]:
        """The outputs of each code cell. NotebookError names every wrong claim, and what stopped the run."""
        isolated = ["-c", os.devnull, "--rootdir", os.curdir, "--noconftest", "-p", "no:cacheprovider"]
        strict = ["--nbval", "--nbval-current-env", f"--nbval-cell-timeout={timeout}", "--exitfirst"]
        quiet = ["--color=no", "--tb=no", "-q", "--capture=no"]
        unused = ["--assert=plain", *(f"-pno:{plugin}" for plugin in _UNUSED_PLUGINS)]
        status = pytest.main([*isolated, *strict, *quiet, *unused], plugins=[nbval, self])
        if self.failures or status != pytest.ExitCode.OK:
            raise NotebookError("\n\n".join(self.failures) or f"{self.path}: pytest stopped with {status!r}")
        return self.outputs

    def pytest_collection(self, session: pytest.Session) -> bool:
        file = _File.from_parent(session, path=self.path.absolute(), run=self)
        session.items = list(file.collect())
        session.testscollected = len(session.items)
        return True

    def pytest_runtest_makereport(self, item: _Cell, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and not isinstance(call.excinfo.value, _Reported):
            self.fail(item.cell_num, item.explain(call.excinfo.value))

    def fail(self, cell: int, message: str) -> None:
        self.failures.append(f"{self.path}, cell {cell}: {message}")


class _Reported(Exception):
    """Ends a run whose failures are already noted."""


class _File(nbval.IPyNbFile):
    skip_compare: tuple[str, ...]

    def __init__(self, *args: Any, run: Run, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.run = run
        self.cells = dict(code_cells(run.notebook))
        self.outdated = run.compare and is_outdated(run.notebook)
        self.skip_compare = (*self.skip_compare, *_PICTURES)

    def collect(self) -> Iterator[_Cell]:
        cells = list(self.cells.items())
        steps = {_Execution: cells, _Ending: cells[-1:], _Comparison: cells if self.run.compare else []}
        for step, chosen in steps.items():
            for number, cell in chosen:
                name = f"{step.__name__} {number}"
                yield step.from_parent(self, name=name, cell_num=number, cell=cell, options={})

    def setup(self) -> None:
        self.kernel = Kernel(self.path.parent, self.run.scratch / "journal", mark_our_displays=self.outdated)


class _Cell(nbval.IPyNbCell):
    """A step of the run, and the cell that is named if it fails."""

    @property
    def markers(self) -> dict[str, bool]:
        tags = nbval.find_metadata_tags(self.cell.metadata)
        return dict([*tags, *nbval.find_comment_markers(self.cell.source)])

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException]) -> str:
        return self.explain(excinfo.value)

    def explain(self, error: BaseException) -> str:
        return _shorten(self._cause(error))

    def _cause(self, error: BaseException) -> str:
        if isinstance(error, nbval.NbCellError):
            return f"{error}\n{error.inner_traceback or ''}"
        if isinstance(error, KernelLost):
            return f"{error}\nThe cell begins: {self.cell.source.strip().partition(chr(10))[0]}"
        return str(error) if isinstance(error, NotebookError) else f"{type(error).__name__}: {error}"


class _Execution(_Cell):
    """The cell runs to its end. After a wrong claim the run has failed, but goes on to find the others."""

    def runtest(self) -> None:
        self.parent.run.on_cell(self.cell_num, len(self.parent.cells))
        for marker, meaning in _REFUSED_MARKERS.items():
            if self.markers.get(marker):
                raise NotebookError(f"it is marked {meaning}, which could hide a claim; remove the marker")
        self.options = {"skip": False, "check_exception": True, "check": False}
        self.output_timeout = 60  # nbval's five seconds are too few on a busy machine
        run, kernel = self.parent.run, self.parent.kernel
        kernel.cell = self.cell_num
        super().runtest()
        errors = [output for output in self.test_outputs if output.output_type == "error"]
        for error in errors:
            follows = run.failures and error.ename != "ClaimError"
            lead = "perhaps because of the above, " if follows else ""
            run.fail(
                self.cell_num,
                _shorten(f"{lead}{error.ename}: {error.evalue}{_line_at_fault(error.traceback)}"),
            )
        if not run.failures:
            kernel.confirm()
        elif kernel.stopped_early:
            raise _Reported


class _Ending(_Cell):
    """Nothing is left running, and every claim that was decided is on the page."""

    def runtest(self) -> None:
        run, kernel = self.parent.run, self.parent.kernel
        if run.failures:
            raise _Reported
        kernel.finish(self.config.option.nbval_cell_timeout)
        run.outputs = [kernel.page.outputs(number) for number in self.parent.cells]
        records = (bundle[CLAIM_MIME] for outputs in run.outputs for bundle in claims(outputs))
        shown = Counter((record.get("paper"), record.get("id")) for record in records)
        for paper, id, cell in reversed(kernel.claims):
            shown[paper, id] -= 1
            if shown[paper, id] < 0:
                self.cell_num = cell
                raise NotebookError(
                    f"claim {id} of {paper} is decided, but no cell shows it, so the ledger would lack it.\n"
                    "Keep it clear of %%capture, clear_output, Output widgets and other processes."
                )


class _Comparison(_Cell):
    """What the cell shows at the end of the run is what the notebook stores."""

    def runtest(self) -> None:
        run = self.parent.run
        stored, computed = comparable(self.cell.outputs), comparable(run.outputs[self.cell_num - 1])
        if self.parent.outdated:
            stored, computed, regraded = set_aside(stored, computed)
            run.regraded += regraded
        if difference := mathematics_difference(stored, computed):
            raise NotebookError(difference)
        streams_joined = map(nbval.coalesce_streams, (computed, stored))
        if self.markers.get("check", True) and not self.compare_outputs(*streams_joined):
            self.raise_cell_error("Cell outputs differ", "\n".join(self.comparison_traceback))

    def explain(self, error: BaseException) -> str:
        remedy = _REMEDY if isinstance(error, nbval.NbCellError) else _REMEDY.splitlines()[0]
        return f"{super().explain(error)}\n  {remedy}"


def _line_at_fault(traceback: list[str]) -> str:
    """The line of the cell that IPython's traceback points at."""
    text = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(traceback))
    arrow = re.search(r"^-*> *(\d+) (.*)", text, re.MULTILINE)
    return f"\nat line {arrow[1]}: {arrow[2].strip()}" if arrow else ""


def _shorten(message: str) -> str:
    lines = [line[:600] + "..." * (len(line) > 600) for line in message.splitlines() if line.strip()]
    return "\n  ".join(lines[:_LINES_OF_A_FAILURE] + ["..."] * (len(lines) > _LINES_OF_A_FAILURE))
