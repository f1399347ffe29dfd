"""`check` and `refresh` from end to end, with real kernels."""

import json

import pytest

from derivations.claims.record import CLAIM_MIME

MODEL = """\
from sympy import symbols
from derivations import Paper, Region
A = symbols("A", positive=True)
paper, region = Paper("demo"), Region(A < 2, witness={A: 1})"""
REFUTATION = """\
paper.false("thm1", "$A^2 > A$.", region.decide(A**2 > A, counterexample={A: 0.5}),
            correction="$A^2 < 2A$.", proof=region.decide(A**2 < 2*A))"""


@pytest.fixture
def claim_cell(claim_output):
    """A cell that shows a claim without loading SymPy, and its stored outputs."""

    def build(id, before=""):
        return f"{before}\ndisplay({claim_output(id)['data']!r}, raw=True)", [claim_output(id)]

    return build


def test_a_notebook_is_refreshed_and_passes_whatever_the_user_has_configured(
    command, write_notebook, tmp_path, monkeypatch
):
    path = write_notebook(
        MODEL,
        REFUTATION,
        "import os, sys; print('é', os.path.basename(os.getcwd())); A;",
        "# NBVAL_IGNORE_OUTPUT\nprint(os.getpid())",
        "import ipywidgets; ipywidgets.IntSlider()",
        name="mes modèles [1]/un modèle.ipynb",
    )
    kernel = tmp_path / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(
        '{"argv": ["false"], "display_name": "Another", "language": "python"}'
    )
    for folder in tmp_path, path.parent:
        (folder / "conftest.py").write_text("raise SystemExit")
        (folder / "pytest.ini").write_text("[pytest]\naddopts = --collect-only")
    (tmp_path / "nbval.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    settings = {
        "JUPYTER_PATH": str(tmp_path / "jupyter"),
        "PYTEST_ADDOPTS": "--nbval-lax --lf --co",
        "LC_ALL": "C",
    }
    for name, value in settings.items():
        monkeypatch.setenv(name, value)

    assert command("refresh", path).status == 0
    text = path.read_text("utf-8")
    cells = json.loads(text)["cells"]
    assert [cell["execution_count"] for cell in cells] == [1, 2, 3, 4, 5]
    assert [output["text"] for output in cells[2]["outputs"]] == [["é mes modèles [1]\n"]]
    assert "model_id" not in text and all(cell["metadata"] == {} for cell in cells)

    path.write_text(text, "utf-8-sig", newline="\r\n")
    result = command("check", path.relative_to(tmp_path))
    assert result.status == 0, result.err
    assert "demo 1 0 1 0 0 1 0 0 0 0 notebooks: 1 passed, 0 failed" in " ".join(result.out.split())


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ("paper.holds('thm1', 'So.', region.decide(A**2 > A))", "expected the verdict holds, computed false"),
        (REFUTATION.replace("0.5", "1.5"), "counterexample"),
        (REFUTATION.replace("< 2*A", "< A"), "correction"),
    ],
    ids=["verdict", "counterexample", "correction"],
)
def test_wrong_mathematics_fails_by_name(command, write_notebook, claim_output, wrong, cause):
    result = command("check", write_notebook((f"{MODEL}\n{wrong}", [claim_output("thm1")])))
    assert result.status == 1 and result.out.strip() == "notebooks: 0 passed, 1 failed"
    assert all(part in result.err for part in ("demo.ipynb, cell 1", "demo", "thm1", cause)), result.err
    assert len(result.err.splitlines()) < 12


def test_no_stored_output_escapes_and_only_what_passed_is_counted(
    command, write_notebook, claim_cell, tmp_path
):
    forged = claim_cell("forged", before="# NBVAL_IGNORE_OUTPUT")
    forged[1][0]["data"][CLAIM_MIME]["verdict"] = "false"
    stale = "print(2)", [{"output_type": "stream", "name": "stdout", "text": "1\n"}]
    raises = {"cell_type": "code", "source": "1/0", "outputs": [], "execution_count": 2}
    cases = {
        "cell 1: claim forged of demo: the stored record differs in verdict": [forged],
        "cell 2: Cell outputs differ": [claim_cell("a"), stale],
        "cell 1: it is marked to be skipped": [claim_cell("b", before="# NBVAL_SKIP")],
        "cell 2: it is marked as raising": [
            claim_cell("c"),
            {**raises, "metadata": {"tags": ["raises-exception"]}},
        ],
        "cell 1: the kernel died": [claim_cell("d", before="import os; os._exit(0)")],
    }
    for number, cells in enumerate(cases.values()):
        write_notebook(*cells, name=f"{number}.ipynb")
    write_notebook(claim_cell("sound"), name="sound.ipynb")
    result = command("check", tmp_path)
    for number, message in enumerate(cases):
        assert f"{number}.ipynb, {message}" in result.err
    assert result.status == 1
    assert "demo 1 1 0 0 0 1 0 0 0 0 notebooks: 1 passed, 5 failed" in " ".join(result.out.split())


def test_a_hung_cell_times_out_and_refresh_leaves_the_file_alone(command, write_notebook, tmp_path):
    path = write_notebook(
        "import signal, time; signal.signal(signal.SIGINT, signal.SIG_IGN); time.sleep(600)"
    )
    before = path.read_bytes()
    result = command("refresh", path, "--timeout", 1)
    assert result.status == 1 and "demo.ipynb, cell 1: timed out after 1 s" in result.err
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_refresh_keeps_an_edit_made_while_it_ran(command, write_notebook):
    edit = "from pathlib import Path; p = Path('demo.ipynb'); p.write_text(p.read_text().replace('c1', 'c2'))"
    path = write_notebook(edit)
    result = command("refresh", path)
    assert result.status == 1 and "edited while it ran" in result.err
    assert json.loads(path.read_text())["cells"][0]["id"] == "c2"


def printed(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    return ["".join("".join(output.get("text", "")) for output in cell["outputs"]) for cell in cells]


def test_refresh_names_every_wrong_claim_and_writes_nothing(command, write_notebook):
    def wrong(id):
        return f"paper.holds('{id}', 'So.', region.decide(A > 1))"

    path = write_notebook(
        f"{MODEL}\nfact = region.decide(A < 3)",
        f"{wrong('first')}\npaper.holds('right', 'So.', fact)\n{wrong('second')}",
        "paper.holds('citing', 'So.', paper['first'])",
        "fact = paper.step('So.', region.decide(A > 1))\npaper.false('stale', 'So.', fact)",
        f"%%capture\n{wrong('third')}",
        "1/0",
        wrong("unreached"),
    )
    before = path.read_bytes()
    result = command("refresh", path)
    heads = [line.partition(", ")[2] for line in result.err.splitlines() if ", cell" in line]
    expected = [
        "cell 2: ClaimError: demo first",
        "cell 2: ClaimError: demo second",
        "cell 3: perhaps because of the above, ValueError",
        "cell 4: ClaimError: demo, the step",
        "cell 4: perhaps because of the above, NameError",
        "cell 5: ClaimError: demo third",
        "cell 6: perhaps because of the above, ZeroDivisionError",
    ]
    assert len(heads) == len(expected) and all(map(str.startswith, heads, expected)), result.err
    assert result.status == 1 and path.read_bytes() == before


def test_a_notebook_without_claims_is_told_to_state_one(command, write_notebook):
    path = write_notebook("print('a model')")
    refreshed, checked = command("refresh", path), command("check", path)
    assert refreshed.status == 0 and "decides no claims" in refreshed.err
    assert checked.status == 1 and "paper.holds(" in checked.err and "cleared" not in checked.err


def test_each_notebook_has_random_numbers_of_its_own(command, write_notebook, tmp_path):
    paths = [write_notebook("import numpy; print(numpy.random.rand())", name=f"{n}.ipynb") for n in "ab"]
    assert command("refresh", tmp_path).status == 0
    assert printed(paths[0]) != printed(paths[1])


def test_what_a_child_program_prints_stays_in_its_cell(command, write_notebook):
    path = write_notebook(*(f"import os; os.system('echo {n} >&{1 + n % 2}');" for n in range(8)))
    assert command("refresh", path).status == 0
    assert printed(path) == [f"{n}\n" for n in range(8)]


def test_no_output_of_a_talkative_cell_is_dropped(command, write_notebook):
    path = write_notebook("for n in range(10_000):\n    print(n, flush=True)")
    assert command("refresh", path, "--timeout", 600).status == 0
    assert printed(path) == ["".join(f"{n}\n" for n in range(10_000))]


def test_the_readers_start_up_files_play_no_part(command, write_notebook, claim_cell, tmp_path, monkeypatch):
    plot = "import matplotlib.pyplot as plt; plt.plot([0, 1]); print(plt.rcParams['figure.figsize'])"
    path = write_notebook(claim_cell("a"), plot, "from sympy.abc import x; x**2/2")
    assert command("refresh", path).status == 0
    (home := tmp_path / "reader").mkdir()
    (home / "matplotlibrc").write_text("figure.figsize: 3, 2\n")
    (home / "start.py").write_text("import sympy; sympy.init_printing()\n")
    monkeypatch.setenv("MATPLOTLIBRC", str(home))
    monkeypatch.setenv("PYTHONSTARTUP", str(home / "start.py"))
    result = command("check", path)
    assert result.status == 0, result.err


@pytest.mark.parametrize(
    ("source", "cause"), [("os._exit(3)", "status 3"), ("os.kill(os.getpid(), 9)", "signal 9")]
)
def test_the_cause_of_a_kernels_death_is_named(command, write_notebook, source, cause):
    assert (
        f"cell 1: the kernel died ({cause}" in command("refresh", write_notebook(f"import os; {source}")).err
    )


def test_one_job_runs_each_notebook_apart_and_goes_on_after_a_failure(command, write_notebook, tmp_path):
    where = "import os; print(os.getpid(), os.environ['IPYTHONDIR'])"
    # The longest run first, so the failures come between those that pass.
    sources = where, "import os; os.kill(os.getppid(), 9)", where, where, "1 / 0", where
    paths = [write_notebook(f"{s}\n#".ljust(200 - n), name=f"{n}.ipynb") for n, s in enumerate(sources)]
    result = command("refresh", "--jobs", "1", tmp_path)
    assert result.status == 1 and "1.ipynb: the run stopped with status -9" in result.err
    assert "4.ipynb, cell 1: ZeroDivisionError" in result.err
    assert len({word for n in (0, 2, 3, 5) for word in "".join(printed(paths[n])).split()}) == 8
