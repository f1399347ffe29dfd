"""Which notebooks may share their imports, and the `nursery` that does it for them.

Starting a kernel and importing SymPy, SciPy and Matplotlib is a fifth of a paper's time. A notebook gets a
kernel with that already done only if it would begin by doing the same, so that it cannot tell.
"""

from __future__ import annotations

import ast
import os
import socket
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import all_suffixes
from pathlib import Path

from derivations.claims.notebook import NotebookError, code_cells, load

PRELOADED = "derivations.figures"  # which imports nearly all the rest

_LIBRARIES = {"derivations", "IPython", "matplotlib", "numpy", "scipy", "sympy", *sys.stdlib_module_names}
_RELAY = Path(__file__).with_name("relay.py")


@contextmanager
def launchers(
    paths: Sequence[Path], environment: Callable[[str], dict[str, str]]
) -> Iterator[dict[Path, list[str]]]:
    """For the notebooks that can share a nursery, what to put before the command that starts a kernel."""
    folders = defaultdict(list)
    for path in paths if sys.platform == "linux" else ():  # elsewhere these libraries do not survive a fork
        if _opens_with_the_imports(path):
            folders[path.parent].append(path)
    with ExitStack() as nurseries:
        found: dict[Path, list[str]] = {}
        for folder, notebooks in folders.items():
            if len(notebooks) > 1 and not _has_modules(folder):
                address = nurseries.enter_context(_nursery(folder, environment))
                found |= dict.fromkeys(notebooks, [sys.executable, "-I", "-S", os.fspath(_RELAY), address])
        yield found


def _opens_with_the_imports(path: Path) -> bool:
    """Whether its first cell only imports from our libraries, and imports what is preloaded."""
    try:
        _, first = next(code_cells(load(path)))
        statements = ast.parse(first["source"]).body
    except (NotebookError, StopIteration, SyntaxError, ValueError):
        return False
    modules = []
    for statement in statements:
        if isinstance(statement, ast.Import):
            modules += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.module and not statement.level:
            modules.append(statement.module)
        else:
            return False
    return PRELOADED in modules and all(module.partition(".")[0] in _LIBRARIES for module in modules)


def _has_modules(folder: Path) -> bool:
    """One of the user's own could take the place of a library, or prepare for its import."""
    return any(
        any(folder.glob(f"{name}{suffix}")) for name in ("*", "*/__init__") for suffix in all_suffixes()
    )


@contextmanager
def _nursery(folder: Path, environment: Callable[[str], dict[str, str]]) -> Iterator[str]:
    """The address of a nursery that works in `folder`. A relay that finds none starts its own kernel."""
    with tempfile.TemporaryDirectory(prefix="derivations-") as scratch, ExitStack() as running:
        address = os.path.join(scratch, "nursery")
        with socket.socket(socket.AF_UNIX) as listener, suppress(OSError):  # as where the path is too long
            listener.bind(address)
            listener.listen()
            running.enter_context(
                subprocess.Popen(
                    [sys.executable, "-m", "derivations.runner.nursery", str(listener.fileno())],
                    cwd=folder,
                    env=environment(scratch),
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    pass_fds=[listener.fileno()],
                    start_new_session=True,
                )
            )
        yield address
