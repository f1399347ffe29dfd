"""Fixtures that build small notebooks and run the `derivations` command on them."""

import inspect
import json
import time
from contextlib import suppress
from importlib import import_module
from types import SimpleNamespace

import psutil
import pytest

from derivations.algebra import solver
from derivations.claims.markdown import render
from derivations.claims.record import CLAIM_MIME, ClaimRecord
from derivations.cli import main


@pytest.fixture(autouse=True)
def no_earlier_answers(monkeypatch):
    """A test that starves z3 must not get the answer that another test had from it."""
    monkeypatch.setattr(solver, "_answered", {})


@pytest.fixture
def claim_output():
    """The stored output of a claim of the paper `demo`."""

    def build(id, verdict="holds", *, paper="demo", statement="A statement.", **more):
        evidence = more.pop("evidence", None if verdict == "open" else "exact")
        record = ClaimRecord(paper, id, verdict, evidence, statement, **more)
        data = {CLAIM_MIME: record.to_json(), "text/markdown": render(record), "text/plain": id}
        return {"output_type": "display_data", "data": data, "metadata": {}}

    return build


@pytest.fixture
def write_notebook(tmp_path):
    """Write a notebook. A string is a cell never run, a pair is source and outputs, and a dict is a cell."""

    def cell(number, given):
        if isinstance(given, dict):
            return {"id": f"c{number}", "metadata": {}, **given}
        source, outputs, count = (given, [], None) if isinstance(given, str) else (*given, number)
        return cell(
            number, {"cell_type": "code", "source": source, "outputs": outputs, "execution_count": count}
        )

    def write(*cells, name="demo.ipynb"):
        cells = [cell(number, given) for number, given in enumerate(cells, 1)]
        document = {"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": cells}
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(document, indent=1, ensure_ascii=False), "utf-8")
        return path

    return write


@pytest.fixture
def has_ended():
    """Whether the process with an id ends within a minute. One that nobody has reaped yet has ended too."""

    def wait(pid):
        deadline = time.monotonic() + 60
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(pid)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                if time.monotonic() > deadline:
                    return False
                time.sleep(0.05)
        return True

    return wait


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def calls_that_judge():
    """The names of the public calls that give a finding, or something that has one."""

    def public():
        for part in "", ".algebra", ".local", ".qualitative", ".validated":
            module = import_module(f"derivations{part}")
            yield from ((name, getattr(module, name)) for name in module.__all__)
        package, tables = import_module("derivations"), import_module("derivations.algebra.table")
        for kind in package.Region, tables.DescartesTable, package.System, package.Equilibrium:
            yield from (
                (f"{kind.__name__}.{name}", x) for name, x in list(vars(kind).items()) if name[0] != "_"
            )

    def gives_findings(call):
        result = inspect.unwrap(call).__globals__.get(inspect.signature(call).return_annotation)
        return hasattr(result, "finding") or "findings" in getattr(result, "__annotations__", ())

    return {name for name, call in public() if inspect.isfunction(call) and gives_findings(call)}
