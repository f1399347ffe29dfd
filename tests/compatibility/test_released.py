"""The notebooks of each release, taken unchanged from the git history, still open and still pass."""

import json
import subprocess
from pathlib import Path

import nbformat
import pytest

from derivations.claims.record import CLAIM_MIME, DEFINITION_MIME, FORMAT

ROOT = Path(__file__).resolve().parents[2]
FORMATS = {
    "e25399ef10d0773f65fb263cb1436816bf3b208f": 1,
    "37305d4ce030fbe244c518bd3a0d84f066dcad6c": 2,
    "2fc3d238a127937973e8f29a8c793d1803ce3d0e": 3,
}
FOUR = {"tanner2019", "gause2011", "competition2019", "ratio2024"}
PAPERS = {  # by format. Each has a notebook, and the index is one more
    1: {*FOUR, "your_model"},
    2: {*FOUR, "your_model"},
    3: {*FOUR, "invented", "three_species", "normal_forms"},
}
UPGRADE = "`derivations refresh` upgrades them"


def git(*arguments):
    try:
        return subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pass
    pytest.fail(
        "This test reads the released notebooks from the history, and git cannot show them here. Run it in a "
        "git clone; in a shallow one, run `git fetch --unshallow` first.",
        pytrace=False,
    )


@pytest.fixture(params=FORMATS, ids=lambda commit: commit[:7])
def commit(request):
    return request.param


@pytest.fixture
def released(commit, tmp_path):
    for name in git("ls-tree", "--name-only", f"{commit}:notebooks").decode().split():
        (tmp_path / name).write_bytes(git("show", f"{commit}:notebooks/{name}"))
    return tmp_path


def test_they_open_in_report(commit, released, command):
    result = command("report", "--json", released)
    assert result.status == 0 and (UPGRADE in result.err) == (FORMATS[commit] < FORMAT)
    papers = {claim["paper"] for claim in json.loads(result.out)}
    assert papers == PAPERS[FORMATS[commit]]
    assert "thm-17" in command("report", released).out


def test_they_pass_check(commit, released, command):
    result = command("check", released)
    assert result.status == 0, result.err
    assert f"{len(PAPERS[FORMATS[commit]]) + 1} passed, 0 failed" in result.out
    assert (UPGRADE in result.err) == (FORMATS[commit] < FORMAT)


@pytest.mark.parametrize("field", ["verdict", "statement", "counterexample", "obligations"])
def test_a_forged_claim_fails(released, command, field):
    notebook = nbformat.read(path := released / "your_model.ipynb", 4)
    bundles = (output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ()))
    record = next(each[CLAIM_MIME] for each in bundles if each.get(CLAIM_MIME, {}).get("verdict") == "false")
    if field not in record:
        pytest.skip("this release stored none")
    record[field] = {
        "verdict": "holds",
        "statement": "Something else.",
        "counterexample": dict.fromkeys(record["counterexample"], "17"),
        "obligations": [{**each, "hypotheses": ["(< 0 1)"]} for each in record.get("obligations", ())],
    }[field]
    nbformat.write(notebook, path)
    result = command("check", path)
    assert result.status == 1 and f"claim {record['id']}" in result.err and field.rstrip("s") in result.err


def test_a_forged_formula_fails(commit, released, command):
    notebook = nbformat.read(path := released / "gause2011.ipynb", 4)
    call = "show(" if FORMATS[commit] < 3 else "define("
    shown = (
        output.data for cell in notebook.cells if call in cell.source for output in cell.get("outputs", ())
    )
    bundle = next(
        each
        for each in shown
        if each.keys() - {DEFINITION_MIME if FORMATS[commit] > 2 else ""} == {"text/markdown", "text/plain"}
        and " - " in each["text/markdown"].partition("\n")[0]
    )
    bundle["text/markdown"] = bundle["text/markdown"].replace(" - ", " + ", 1)
    nbformat.write(notebook, path)
    result = command("check", path)
    what = "formula" if FORMATS[commit] < FORMAT else "output"
    assert result.status == 1 and f"a stored {what} differs" in result.err
