"""A notebook of record format 1 passes on what it claims. The fixture is the tutorial of version 1.0.0."""

import json
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest

from derivations.claims.ledger import SUMMARY_MIME, is_outdated
from derivations.claims.notebook import OURS, NotebookError
from derivations.claims.record import CLAIM_MIME, FORMAT
from derivations.runner.upgrade import set_aside

TUTORIAL = Path(__file__).with_name("tutorial-1.0.ipynb.json")
NOTICE = "`derivations refresh` upgrades them"


@pytest.fixture
def stored():
    """The stored output of the tutorial's false claim."""
    (output,) = nbformat.read(TUTORIAL, 4).cells[-2].outputs
    return output


def recomputed(output, **changes):
    record = {**output["data"][CLAIM_MIME], "format": FORMAT, "steps": ["Anew."], **changes}
    return display({CLAIM_MIME: record, "text/markdown": "Anew."})


def display(data, by=None):
    return {"output_type": "display_data", "data": data, "metadata": {OURS: by} if by else {}}


def test_the_released_tutorial_opens_passes_and_is_upgraded(command, tmp_path):
    path = tmp_path / "your_model.ipynb"
    path.write_bytes(TUTORIAL.read_bytes())
    for name in "report", "check":
        result = command(name, path)
        assert result.status == 0 and NOTICE in result.err, result.err
    assert path.read_bytes() == TUTORIAL.read_bytes()
    assert command("refresh", path).status == 0
    result = command("report", "--json", path)
    assert not result.err and [claim["format"] for claim in json.loads(result.out)] == [FORMAT] * 2


def test_a_changed_verdict_and_the_users_own_output_still_fail(command, write_notebook, stored):
    forged = json.loads(json.dumps(stored).replace("false", "holds").replace("\\u2717", "\\u2713"))
    relabelled = json.loads(json.dumps(stored).replace("exact", "validated"))
    claim = f"display({recomputed(stored)['data']!r}, raw=True)"
    markdown = "from IPython.display import Markdown; Markdown('2')"
    shown = display({"text/markdown": "1", "text/plain": "<IPython.core.display.Markdown object>"})
    for cells, message in [
        ([(claim, [forged])], "differs in verdict"),
        ([(claim, [stored]), (markdown, [shown])], "cell 2: a stored output differs"),
    ]:
        result = command("check", write_notebook(*cells))
        assert result.status == 1 and message in result.err and NOTICE not in result.err

    result = command("check", write_notebook((claim, [relabelled])))
    assert "efficiency of your_model now has exact evidence, stored as validated" in result.err
    assert result.status == 0 and "your_model 1 0 1 0 0 1 0 0 0" in " ".join(result.out.split())


def test_only_what_the_package_printed_is_set_aside(stored):
    text = {"output_type": "stream", "name": "stdout", "text": "1"}
    old, new, own = display({"text/plain": "a"}), display({"text/plain": "b"}, "Portrait"), display({})
    assert set_aside([text, stored, old, own], [recomputed(stored), new, own]) == ([text, own], [own], [])


def test_a_record_of_this_format_is_never_set_aside(stored):
    current = recomputed(stored)
    assert set_aside([current], [current]) == ([current], [current], [])
    assert [is_outdated({"cells": [{"outputs": [each]}]}) for each in (stored, current)] == [True, False]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"verdict": "holds"}, "in verdict"),
        ({"statement": "Something else."}, "in statement"),
        ({"correction": None}, "in correction"),
        ({"reading": "As another."}, "in reading"),
        ({"slip": True}, "in slip"),
        ({"counterexample": {"K": "1/3"}}, "counterexample differs in K"),
        ({"id": "other"}, "is stored where"),
        ({"evidence": "numerical"}, "overstates"),
        ({"evidence": "theorem", "verdict_argued": True}, "overstates"),
        ({"correction_evidence": "theorem", "correction_argued": True}, "the correction of claim"),
    ],
)
def test_a_claim_that_says_something_else_fails(stored, changes, message):
    with pytest.raises(NotebookError, match=message):
        set_aside([stored], [recomputed(stored, **changes)])


def test_a_missing_or_extra_claim_or_display_fails(stored):
    with pytest.raises(NotebookError, match="does not compute it"):
        set_aside([stored], [])
    with pytest.raises(NotebookError, match="missing from the stored"):
        set_aside([stored], [recomputed(stored), recomputed(stored, id="more")])
    with pytest.raises(NotebookError, match="2 stored, 1 computed"):
        set_aside([stored, display({"text/markdown": "All holds."})], [recomputed(stored)])


def test_one_checked_proof_may_be_relabelled_as_another(stored):
    *_, (change,) = set_aside([stored], [recomputed(stored, evidence="theorem", correction_argued=True)])
    assert (change.field, change.stored, change.computed) == ("evidence", "exact", "theorem")


@pytest.mark.parametrize(
    ("old", "new"), [("false", "holds"), ("✗", ""), ("can invade", "dies"), ("plentiful", "rare")]
)
def test_the_stored_display_must_say_what_its_record_does(stored, old, new):
    forged = deepcopy(stored)
    forged["data"]["text/markdown"] = stored["data"]["text/markdown"].replace(old, new)
    with pytest.raises(NotebookError, match="does not say what the stored record does"):
        set_aside([forged], [recomputed(stored)])


def test_a_formula_may_be_laid_out_anew_but_keeps_its_numbers():
    def compare(computed):
        stored = display({"text/markdown": r"$$\operatorname{tr} = 2 a$$"})
        return set_aside([stored], [display({"text/markdown": computed}, "System")])

    assert compare(r"$$\mathrm{tr} = 2a$$") == compare(r"$$\mathrm{tr} = 2 \cdot a$$") == ([], [], [])
    with pytest.raises(NotebookError, match="a stored formula differs"):
        compare(r"$$\mathrm{tr} = 3 a$$")


def test_an_old_index_keeps_its_counts_of_verdicts():
    def summary(row, **more):
        return display(
            {SUMMARY_MIME: {"papers": ["a2019"], **more}, "text/markdown": f"| a2019 | {row} |"}, "Summary"
        )

    old = summary("3 | 2 | 1 | 0 | 0 | 3")
    assert set_aside([old], [summary("3 | 2 | 1 | 0 | 0 | 2 | 1", format=FORMAT)]) == ([], [], [])
    with pytest.raises(NotebookError, match="summary differs in verdicts"):
        set_aside([old], [summary("3 | 3 | 0 | 0 | 0 | 3", format=FORMAT)])


ALWAYS = {
    "role": "claim",
    "kind": "always",
    "method": "solver",
    "hypotheses": ["(< 0 x)"],
    "conclusion": "(< 0 (+ 1 x))",
    "symbols": {"x": "real"},
}


@pytest.mark.parametrize("format", range(2, FORMAT))
def test_only_the_authors_obligations_must_be_stored(stored, format):
    stored["data"][CLAIM_MIME].update(format=format, obligations=[ALWAYS])
    own = {**ALWAYS, "conclusion": "(< 0 x)", "internal": True}
    enclosure = {"role": "claim", "kind": "enclosure", "method": "enclosure", "statement": "Anew."}
    rerouted = {**ALWAYS, "method": "certificate", "coordinates": ["x"], "point": {"x": "1"}}
    assert set_aside([stored], [recomputed(stored, obligations=[own, enclosure, rerouted])]) == ([], [], [])
    for key, value in ("conclusion", "(< 0 x)"), ("hypotheses", []), ("symbols", {"x": "positive"}):
        with pytest.raises(NotebookError, match=f"a stored obligation differs in {key}"):
            set_aside([stored], [recomputed(stored, obligations=[{**ALWAYS, key: value}])])


def test_a_notebook_of_today_needs_no_new_code_when_the_format_rises(command, write_notebook):
    path = write_notebook(
        "from sympy import symbols\nfrom derivations import *\nx, y = symbols('x y', real=True)",
        "model = System((x * (1 - x), -y), (x, y))\npaper = Paper('demo', 'A title', model)\nmodel",
        "paper.contents()\nT = paper.define('T', x + 1)\nshow({'f': x + 1, 'J': model.jacobian()})",
        "paper.step('A step.', decide(x**2 >= 0))\npaper.holds('thm-1', 'So $T > x$.', decide(T > x))",
        "paper.false('eq-2', 'See [[thm-1]].', decide(T > 0), correction='$T > x$', proof=decide(T > x))",
    )
    assert command("refresh", path).status == 0
    older = path.read_text().replace(f'"format": {FORMAT}', f'"format": {FORMAT - 1}')
    path.write_text(older)
    result = command("check", path)
    assert result.status == 0 and NOTICE in result.err, result.err
    path.write_text(older.replace("f = x + 1", "f = x - 1"))
    result = command("check", path)
    assert result.status == 1 and "a stored formula differs" in result.err
