"""Kernels that share their imports behave as those that do not."""

import json
import signal
import sys
import time

import psutil
import pytest

from derivations.claims.notebook import INDEX, shipped
from derivations.runner import pool, warm

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its kernels")

IMPORTS = "import os, sys\nfrom derivations.figures import portrait"
IS_FORKED = "import psutil; print('derivations.runner.nursery' in psutil.Process().cmdline())"


def sharing(paths):
    with warm.launchers(paths, pool.environment) as launchers:
        return set(launchers)


def outputs(path):
    return [cell["outputs"] for cell in json.loads(path.read_text("utf-8"))["cells"]]


def printed(path):
    return "".join(outputs(path)[-1][0]["text"]).strip()


@pytest.fixture
def pair(write_notebook):
    return lambda *cells: [write_notebook(IMPORTS, *cells, name=f"{name}.ipynb") for name in "ab"]


def test_the_shipped_notebooks_share_their_imports():
    assert sharing(shipped()) == {path for path in shipped() if path.name != INDEX}


def test_a_notebook_that_could_tell_does_not_share(write_notebook, pair):
    openings = [
        f"import os; os.environ['SYMPY_GROUND_TYPES'] = 'python'\n{IMPORTS}",
        f"import my_settings\n{IMPORTS}",
        f"from .sympy import x\n{IMPORTS}",
        f"%matplotlib agg\n{IMPORTS}",
        "import sympy",
    ]
    others = [write_notebook(cell, name=f"{number}.ipynb") for number, cell in enumerate(openings)]
    others += [write_notebook(name="empty.ipynb"), write_notebook(IMPORTS, name="alone/a.ipynb")]
    assert sharing([*others, *pair()]) == set(pair())


@pytest.mark.parametrize("module", ["scipy.py", "scipy/__init__.py"])
def test_a_folder_with_modules_does_not_share(pair, tmp_path, module):
    (tmp_path / module).parent.mkdir(exist_ok=True)
    (tmp_path / module).touch()
    assert sharing(pair()) == set()


def test_a_fork_shows_what_an_ordinary_kernel_does_and_nothing_of_another_notebook(command, pair, tmp_path):
    first, second = pair(
        "import sympy; print(hasattr(sympy, 'mark'), 'MARK' in os.environ)\n"
        "sympy.mark = os.environ['MARK'] = '1'",
        "print(os.getcwd(), sys.path, os.environ['MPLBACKEND'], hash('x'), sys.stdin.read())",
        "print(sympy.pretty(sympy.Symbol('alpha')))",
        "import matplotlib.pyplot as plt; plt.plot([0, 1]);",
        "import ipywidgets\nwith ipywidgets.Output(): print('captured')",
        "import warnings; warnings.warn_explicit('heard', UserWarning, 'file', 1)",
        IS_FORKED,
    )
    assert command("refresh", tmp_path, "--jobs", 1).status == 0
    forked = outputs(first)
    assert printed(first) == "True" and outputs(second) == forked
    assert "image/png" in forked[4][0]["data"]

    assert command("refresh", first).status == 0
    assert printed(first) == "False" and outputs(first)[:-1] == forked[:-1]


def test_a_fork_that_dies_or_hangs_is_reported_and_leaves_no_process(
    command, write_notebook, tmp_path, has_ended
):
    cases = {
        "the kernel died (status 3)": "os._exit(3)",
        "the kernel died (signal 9": "os.kill(os.getpid(), 9)",
        "the kernel died (signal 15": "os.kill(os.getpid(), 15)",
        "timed out after 5 s": "import signal, time; signal.signal(2, signal.SIG_IGN); time.sleep(600)",
    }
    for number, cell in enumerate(cases.values()):
        record = f"open('{number}.pid', 'w').write(str(os.getpid()))"
        write_notebook(IMPORTS, record, cell, name=f"{number}.ipynb")
    result = command("refresh", tmp_path, "--timeout", 5)
    for number, message in enumerate(cases):
        assert f"{number}.ipynb, cell 3: {message}" in result.err
        assert has_ended(int((tmp_path / f"{number}.pid").read_text()))


@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_fork_outlives_the_command(pair, tmp_path, has_ended, name):
    pair("import time; open(f'{os.getpid()}.started', 'w').close(); time.sleep(600)")
    with psutil.Popen([sys.executable, "-m", "derivations", "refresh", tmp_path]) as process:
        while len(started := list(tmp_path.glob("*.started"))) < 2:
            assert process.poll() is None
            time.sleep(0.05)
        children = {child.pid for child in process.children(recursive=True)}
        assert all("derivations.runner.nursery" in psutil.Process(int(f.stem)).cmdline() for f in started)
        process.send_signal(getattr(signal, name))
    assert {int(file.stem) for file in started} < children and all(map(has_ended, children))


def test_without_a_socket_each_kernel_starts_by_itself(command, pair, tmp_path, monkeypatch):
    (too_long_for_a_socket := tmp_path / ("t" * 110)).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(too_long_for_a_socket))
    paths = pair(IS_FORKED)
    assert command("refresh", *paths).status == 0
    assert list(map(printed, paths)) == ["False", "False"]


def test_a_complaint_of_an_import_is_not_lost(command, pair, tmp_path):
    (tmp_path / "matplotlibrc").write_text("no.such.key: 1\n")
    paths = pair(IS_FORKED)
    assert command("refresh", *paths).status == 0
    assert all("no.such.key" in json.dumps(outputs(path)[0]) for path in paths)
