"""The `derivations` command. It exits with 0 on success, 1 on any failure and 2 on wrong usage."""

from __future__ import annotations

import argparse
import io
import json
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from derivations.claims.files import write_new
from derivations.claims.ledger import Ledger
from derivations.claims.notebook import INDEX, NotebookError, expand, load, shipped, shipped_papers, skipped
from derivations.reports.errata import errata
from derivations.reports.lookup import verdicts
from derivations.reports.tables import counts_text
from derivations.runner.pool import default_jobs, run_all
from derivations.runner.signals import interrupt_on_signals
from derivations.runner.upgrade import Regraded


def check(notebooks: list[Path], jobs: int, timeout: float) -> int:
    """Run notebooks under strict nbval, and count their verdicts."""
    paths = expand(notebooks) or shipped()
    stored, failures = {}, {}
    together = Ledger()
    for path in paths:
        try:
            ledger = Ledger.read([path])
            together.include(ledger)
            stored[path] = ledger
        except NotebookError as error:
            failures[path] = str(error)
    regraded: list[tuple[Path, Regraded]] = []
    failures |= run_all(
        "check", list(stored), jobs=jobs, timeout=timeout, on_regraded=lambda *pair: regraded.append(pair)
    )
    confirmed = Ledger()
    for path, ledger in stored.items():
        if path not in failures:
            confirmed.include(ledger)
    _show_outdated(confirmed)
    for path, change in sorted(regraded, key=lambda pair: paths.index(pair[0])):
        print(f"{path}: {change}", file=sys.stderr)
        _regrade(confirmed, change)
    left_out = _show_skipped(notebooks, paths)
    _show_failures(failures)
    if confirmed.entries:
        print(f"\n{counts_text(confirmed)}")
    ending = f", {left_out} skipped" if left_out else ""
    print(f"\nnotebooks: {len(paths) - len(failures)} passed, {len(failures)} failed{ending}")
    return int(bool(failures))


def refresh(notebooks: list[Path], jobs: int, timeout: float) -> int:
    """Run notebooks, and store their new outputs in place."""
    paths = expand(notebooks) or shipped()
    failures: dict[Path, str] = {}
    for is_index in False, True:  # an index reads the other notebooks
        batch = [path for path in paths if (path.name == INDEX) == is_index]
        if failures:
            failures |= {path: f"{path}: not run, since it reads the notebooks that failed" for path in batch}
            break
        failures = run_all("refresh", batch, jobs=jobs, timeout=timeout)
    for path in paths:
        if (
            path not in failures
            and not (ledger := Ledger.of(load(path), path)).entries
            and not ledger.summarises
        ):
            print(f"\nnotice: {path} decides no claims, and `check` needs at least one", file=sys.stderr)
    _show_skipped(notebooks, paths)
    _show_failures(failures)
    return int(bool(failures))


def recheck(notebooks: list[Path], export: Path | None, jobs: int, timeout: float) -> int:
    """Confirm the stored obligations with a second solver, without running any notebook."""
    from derivations.recheck.command import run  # the other commands start without it

    return run(expand(notebooks) or shipped(), export, jobs=jobs, timeout=timeout)


def report(notebooks: list[Path], as_json: bool, html: Path | None) -> int:
    """Print the errata, or the ledger, from stored outputs without running anything."""
    paths = expand(notebooks) or shipped_papers()
    ledger = Ledger.read(paths)
    if not ledger.entries:
        raise NotebookError(f"no claims in {', '.join(map(str, paths)) or 'the shipped notebooks'}")
    _show_outdated(ledger)
    _show_skipped(notebooks, paths)
    if as_json:
        print(json.dumps(ledger.to_json(), indent=1))
    elif html is not None:
        from derivations.reports.html import document  # the other commands start without its libraries

        write_new({html: document(ledger, extracted=_any_shipped(paths)).encode("utf-8", "replace")})
        print(html)
    elif notebooks:
        print(errata(ledger, extracted=_any_shipped(paths)), end="")
    else:  # its links lead from docs/
        print(errata(ledger, folder="../notebooks", extracted=True), end="")
    return 0


def show(paper: str, claim: str | None, audit: bool) -> int:
    """Print a paper's stored verdicts, or those of one theorem in full."""
    print(verdicts(paper, claim, audit))
    return 0


def copy(folder: Path) -> int:
    """Copy the shipped notebooks into a folder. Nothing is ever overwritten."""
    targets = {source: folder / source.name for source in shipped()}
    if taken := [target.name for target in targets.values() if os.path.lexists(target)]:
        raise NotebookError(f"{folder} already holds {', '.join(taken)}; nothing was copied")
    write_new({target: source.read_bytes() for source, target in targets.items()})
    print(*targets.values(), sep="\n")
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    options = vars(_parser().parse_args(arguments))
    try:
        with interrupt_on_signals():
            status = options.pop("command")(**options)
        sys.stdout.flush()
        return status
    except (NotebookError, OSError) as error:
        if not isinstance(error, BrokenPipeError):  # as under `| head`
            print(f"derivations: {error}", file=sys.stderr)
        try:
            sys.stdout.flush()
        except OSError:  # or Python would try again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        with suppress(OSError):  # after a hang-up there is no terminal
            print("\nderivations: interrupted", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="derivations", description="Check the claims that notebooks decide."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(command: Callable[..., int]) -> argparse.ArgumentParser:
        options = commands.add_parser(command.__name__, help=command.__doc__, description=command.__doc__)
        options.set_defaults(command=command)
        if command not in (copy, show):
            which = "a notebook or a folder of them (default: the shipped notebooks)"
            options.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help=which)
        return options

    for options in add(check), add(refresh):
        options.add_argument(
            "--jobs",
            type=_positive,
            default=default_jobs(),
            metavar="N",
            help="notebooks at a time (%(default)s)",
        )
        options.add_argument(
            "--timeout", type=_positive, default=120, metavar="S", help="seconds for a cell (120)"
        )
    options = add(recheck)
    options.add_argument("--export", type=Path, metavar="DIR", help="write SMT-LIB files, and solve nothing")
    options.add_argument("--jobs", type=_positive, default=2, metavar="N", help="solvers at a time (2)")
    options.add_argument("--timeout", type=_positive, default=3, metavar="S", help="CPU seconds a try (3)")
    form = add(report).add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", dest="as_json", help="print every claim as JSON")
    form.add_argument("--html", type=_html_file, metavar="FILE", help="write the errata as one new file")
    options = add(show)
    options.add_argument("paper", metavar="PAPER", help="a shipped paper, such as tanner2019, or a notebook")
    options.add_argument("claim", nargs="?", metavar="CLAIM", help='an id or a name: thm-17, "Theorem 17"')
    options.add_argument("--audit", action="store_true", help="also print what was checked for it")
    add(copy).add_argument("folder", type=Path, metavar="DIR")
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _html_file(text: str) -> Path:
    if text.lower().endswith(".ipynb"):
        raise argparse.ArgumentTypeError(
            f"{text} is a notebook: name the file to write first, as in errata.html"
        )
    return Path(text)


def _any_shipped(paths: list[Path]) -> bool:
    """Whether one of these is a paper's notebook or a copy of one."""
    try:
        return bool({path.name for path in paths} & {path.name for path in shipped_papers()})
    except NotebookError:
        return False


def _regrade(ledger: Ledger, change: Regraded) -> None:
    """Count the claim by the evidence that was computed."""
    entry = ledger.entries[change.paper, change.id]
    claim = replace(entry.claim, **{change.field: change.computed})  # type: ignore[arg-type]
    ledger.entries[change.paper, change.id] = replace(entry, claim=claim)


def _show_outdated(ledger: Ledger) -> None:
    if ledger.outdated:
        print(
            f"\nnotice: stored by an earlier version: {', '.join(map(str, ledger.outdated))}\n"
            "  `check` compares their claims and own output, but not what this version words anew.\n"
            "  `derivations refresh` upgrades them.",
            file=sys.stderr,
        )


def _show_skipped(notebooks: list[Path], taken: list[Path]) -> int:
    left_out = skipped(notebooks, taken)
    for path in left_out:
        print(f"skipped  {path} (hidden, or in a subfolder: name it to include it)", file=sys.stderr)
    return len(left_out)


def _show_failures(failures: dict[Path, str]) -> None:
    for message in failures.values():
        print(f"\n{message}", file=sys.stderr)
