import pytest

from derivations.runner import pool


def test_the_notebooks_that_should_take_longest_start_first(write_notebook, monkeypatch):
    picture = {"output_type": "display_data", "metadata": {}, "data": {"image/png": "AAAA"}}
    cells = {"short": ("x", []), "long": ("x" * 5000, []), "drawn": ("x", [picture])}
    paths = [write_notebook(cell, name=f"{name}.ipynb") for name, cell in cells.items()]
    started = []
    monkeypatch.setattr(pool._Pool, "_work", lambda self, path, *_: started.append(path.stem))
    assert pool.run_all("check", paths, jobs=1, timeout=1) == {}
    assert started == ["drawn", "long", "short"]


@pytest.mark.parametrize(("cores", "jobs"), [(None, 1), (2, 2), (64, 4)])
def test_each_core_gets_one_notebook_at_a_time(monkeypatch, cores, jobs):
    monkeypatch.setattr("os.cpu_count", lambda: cores)
    assert pool.default_jobs() == jobs
