import itertools
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import sympy as sp
from sympy import Abs, Rational, symbols

from derivations import decide
from derivations.algebra import worker
from derivations.algebra.solver import Undecided, effort, satisfy, simplified, time_limit

x, y = symbols("x y", real=True)
z = symbols("z:6")
HARD = sum(t**8 for t in z) + sp.prod(z) * sum(z) + sum(s**3 * t**2 for s, t in itertools.pairwise(z)) + 10**9

LONG_QUERY = """
import signal
import sympy as sp
from derivations import decide
from derivations.algebra import worker

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
x = sp.Symbol("x", real=True)
decide(x**2 + 1 > x)
ask = worker.ask

def announced(request):
    worker.ask = ask
    print(worker._idle[0].pid, flush=True)
    return ask(request | {"seconds": 600})

try:
    worker.ask = announced
    decide(x**1000 >= x**999 - 1, timeout=600)
except KeyboardInterrupt:
    print("stopped", len(worker._idle), decide(x**4 + 1 > x).verdict)
"""


def test_a_timeout_that_z3_ignores_is_kept():
    finding = decide(x**1000 >= x**999 - 1, timeout=0.3)
    assert (finding.verdict, finding.grounds) == ("open", ("z3 gave no answer within 0.3 s.",))
    assert decide(x**2 + 2 > x).verdict == "holds"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("sent", "output"), [("SIGINT", "stopped 0 holds\n"), ("SIGKILL", "")])
def test_a_signal_stops_the_solver_and_leaves_no_process(has_ended, sent, output):
    with subprocess.Popen([sys.executable, "-c", LONG_QUERY], stdout=subprocess.PIPE, text=True) as program:
        (solver,) = psutil.Process(int(program.stdout.readline())).children()
        idle = solver.cpu_times().user
        while solver.cpu_times().user < idle + 0.05:
            time.sleep(0.01)
        program.send_signal(getattr(signal, sent))
        assert program.communicate(timeout=60)[0] == output
    assert has_ended(solver.pid)


def test_a_solver_that_has_died_is_replaced():
    satisfy([x**2 > 11])
    worker._idle[-1].kill()
    assert satisfy([x**2 < 2 * x - 7]) is None


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(2) as pool:
        points = list(pool.map(lambda n: satisfy([sp.Eq(3 * x, n)]), range(20)))
    assert points == [{x: Rational(n, 3)} for n in range(20)]


def test_effort_is_counted_and_not_timed():
    with effort(0.05):
        assert satisfy([x**2 < x - 5]) is None
        with pytest.raises(Undecided, match="within the effort allowed"):
            satisfy([HARD < 0])


def test_queries_share_a_time_limit():
    with time_limit(0.02), pytest.raises(Undecided, match="within 0.02 s"):
        satisfy([HARD < 0])


def test_numbers_past_the_range_of_floats():
    assert decide(x < 10**400).counterexample[x] >= 10**400
    assert simplified({x: 10**400 + Rational(1, 3)}, [x >= 10**400]) == {x: 10**400}


def test_the_absolute_value_of_a_root():
    assert decide(Abs(x ** Rational(1, 4) * y) >= y, [x >= 1]).verdict == "holds"


def test_z3_is_asked_once_for_a_query_that_comes_again_in_other_letters(monkeypatch):
    requests, ask = [], worker.ask
    monkeypatch.setattr(worker, "ask", lambda request: requests.append(request) or ask(request))
    assert satisfy([sp.Eq(x**3, 8)]) == {x: 2} and (count := len(requests))
    assert satisfy([sp.Eq(y**3, 8)]) == {y: 2} and len(requests) == count
    assert satisfy([sp.Eq(y**3, 27)]) == {y: 3}
