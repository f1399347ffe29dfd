"""What is done to one notebook: a check of its stored outputs, or a refresh of them."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

import nbformat

from derivations.claims.ledger import Ledger
from derivations.claims.notebook import Json, NotebookError, code_cells, load
from derivations.runner.session import Run
from derivations.runner.upgrade import Regraded

Progress = Callable[[int, int], None]

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
_VOLATILE_CELL_METADATA = (
    "execution",
    "ExecuteTime",
    "collapsed",
    "scrolled",
    "trusted",
    "executionInfo",
    "outputId",
)


def check(path: Path, timeout: float, on_cell: Progress, launcher: Sequence[str] = ()) -> list[Regraded]:
    """Compare the stored outputs with new ones. Returns the evidence that changed since an earlier format."""
    run = Run(nbformat.v4.to_notebook(load(path)), path, compare=True, on_cell=on_cell, launcher=launcher)
    run.execute(timeout)
    return run.regraded


def refresh(path: Path, timeout: float, on_cell: Progress, launcher: Sequence[str] = ()) -> None:
    """Replace the stored outputs with new ones. The file is left as it was unless the whole run succeeds."""
    before = load(path)
    notebook = _cleared(before)
    if cells := list(code_cells(notebook)):
        outputs = Run(notebook, path, compare=False, on_cell=on_cell, launcher=launcher).execute(timeout)
        for (number, cell), shown in zip(cells, outputs, strict=True):
            cell.update(execution_count=number, outputs=shown)
    Ledger.of(notebook, path)  # refuses a duplicate id
    if load(path) != before:
        raise NotebookError(f"{path}: it was edited while it ran, and is left as edited")
    _replace(path.resolve(), nbformat.v4.writes(notebook) + "\n")


def _cleared(document: Json) -> nbformat.NotebookNode:
    """The notebook without outputs, and without the metadata that depends on where and when it ran."""
    notebook = nbformat.from_dict(document)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(_METADATA)
    for cell in notebook.cells:
        for key in _VOLATILE_CELL_METADATA:
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.update(execution_count=None, outputs=[])
    return notebook


def _replace(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
        shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise NotebookError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
