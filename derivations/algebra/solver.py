"""Satisfiability over the reals, by z3's nlsat, within a budget of time or of work."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any

import flint
import sympy as sp
from sympy.logic.boolalg import Boolean

from derivations.algebra import shortcuts, worker
from derivations.algebra.balls import enclose
from derivations.algebra.field import rational
from derivations.algebra.script import Script, Undecided
from derivations.algebra.statements import compare
from derivations.core.exact import Point

TIMEOUT = 30.0

_BRIEF = 0.025
_GLANCES: tuple[tuple[dict[str, Any], float], ...] = (
    ({"variable_ordering_strategy": 0}, 0.125),  # which stalls least often
    ({"variable_ordering_strategy": 1}, _BRIEF),
    ({"shuffle_vars": True, "seed": 0}, _BRIEF),
    ({"variable_ordering_strategy": 5}, _BRIEF),
)
_FIRST_BUDGET = 0.15
_GRACE = 0.25
_WORK_IN_A_UNIT = 2_000_000
_ORDERING_STRATEGIES = (4, 0, 1)
_SHUFFLES = 4
_LEAST_REMEMBERED = 1.0  # seconds. A shorter stall may be the machine's
_WORTH_ANOTHER_TRY = 1.25  # times the budget on which a query stalled
_MOST_ANSWERS = 2000

_answered: dict[tuple[str, int], dict[str, Any]] = {}  # at a glance. A third of the queries come again
_spent: dict[tuple[int, bool], float] = {}  # by script, and by whether the budget was time or work
_effort: ContextVar[float | None] = ContextVar("effort", default=None)
_deadline: ContextVar[tuple[float, float] | None] = ContextVar("deadline", default=None)


@contextmanager
def effort(units: float) -> Iterator[None]:
    """Limit each query by z3's own count of its work, so that a slow machine gives the same answers.

    A unit is about a second. The clock still ends a query after `TIMEOUT`, since not all work is counted.
    """
    token = _effort.set(units)
    try:
        yield
    finally:
        _effort.reset(token)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Let all the queries in the block share so many seconds. Past them, each gets one brief attempt."""
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not seconds > 0:
        raise ValueError(f"the timeout is a positive number of seconds, not {seconds!r}")
    ours = time.monotonic() + float(seconds), float(seconds)
    token = _deadline.set(min(ours, _deadline.get() or ours))
    try:
        yield
    finally:
        _deadline.reset(token)


def satisfy(
    conditions: Sequence[Boolean],
    timeout: float = TIMEOUT,
    search: Callable[[], Point | None] | None = None,
) -> Point | None:
    """A real point at which all the conditions are defined and true, or None if there is none.

    z3 has a glance first, which settles nearly every query. Then come the `shortcuts`, then z3 in earnest,
    unless it has spent as much on the same query before. `search` is another way to look for a point, tried
    if the first lap of attempts gives no answer.
    """
    now, script, units, timeout = time.monotonic(), Script(conditions), _effort.get(), float(timeout)
    if script.is_contradictory:
        return None
    symbols = script.field.symbols
    if units is None:
        deadline, allowed = min((now + timeout, timeout), _deadline.get() or (math.inf, 0))
        deadline, left = max(deadline, time.monotonic() + min(_FIRST_BUDGET, allowed)), math.inf
        granted, stalled = deadline - now, Undecided(f"z3 gave no answer within {allowed:g} s")
    else:
        deadline, left = now + TIMEOUT, min(units, timeout)
        granted, stalled = left, Undecided("z3 gave no answer within the effort allowed")
    query = hash(script.text), units is None
    if granted <= _spent.get(query, 0) * _WORTH_ANOTHER_TRY:
        if search and (point := search()) is not None:
            return point
        raise stalled
    request = {"script": script.text, "names": [f"x{index}" for index in range(len(symbols))]}
    longest = math.inf if units is None else _BRIEF
    if reply := _answered.get((script.text, len(symbols))) or _glance(request, deadline, longest):
        return _point(reply, symbols)
    outcome = (
        shortcuts.settled(conditions, partial(_is_excluded, deadline)) if timeout > _FIRST_BUDGET else None
    )
    if outcome is not None:
        return None if outcome is False else outcome
    for number, (options, budget) in enumerate(_attempts()):
        if number == len(_ORDERING_STRATEGIES) + _SHUFFLES and search and (point := search()) is not None:
            return point
        if left <= 0 or (remaining := deadline - time.monotonic()) <= 0:
            break
        seconds = min(budget, remaining) if units is None else remaining
        work = 0 if units is None else math.ceil(_WORK_IN_A_UNIT * min(budget, left))
        grace = _GRACE + min(seconds, remaining - seconds)
        reply = worker.ask(request | {"options": options, "seconds": seconds, "grace": grace, "work": work})
        if reply["answer"] != "unknown":
            return _point(reply, symbols)
        left -= budget
    if units is not None or granted >= _LEAST_REMEMBERED:
        _spent[query] = granted
    raise stalled


def _is_excluded(deadline: float, conditions: Sequence[Boolean]) -> bool:
    """Whether one brief attempt, by z3's count of its work, shows that no point meets the conditions."""
    if (script := Script(conditions)).is_contradictory:
        return True
    if (seconds := min(1, deadline - time.monotonic())) < _BRIEF:
        return False
    limits = {"seconds": seconds, "grace": _GRACE, "work": round(_WORK_IN_A_UNIT * _BRIEF)}
    request = {"script": script.text, "names": [], "options": _GLANCES[0][0]}
    return bool(worker.ask(request | limits)["answer"] == "unsat")


def simplified(point: Point, conditions: Sequence[Boolean], timeout: float = 1.0) -> Point:
    """Another point that satisfies the conditions, with values as simple as a short search finds."""
    if any(way(tuple(conditions)) == point for way in (shortcuts.by_elimination, shortcuts.by_samples)):
        return point  # it is isolated, or z3 has stalled on these conditions
    fixed = list(conditions)
    for symbol in point:
        middle = point[symbol] if point[symbol].is_Rational else enclose(point[symbol]).mid().fmpq()
        nearby = Fraction(int(middle.p), int(middle.q))
        for value in dict.fromkeys(nearby.limit_denominator(limit) for limit in (1, 2, 5, 10, 30, 100, 1000)):
            condition = compare(sp.Eq, symbol - sp.Rational(value))
            try:
                found = point if point[symbol] == value else satisfy([*fixed, condition], _FIRST_BUDGET)
            except Undecided:
                if (timeout := timeout - _FIRST_BUDGET) <= 0:
                    return point
                continue
            if found is not None:
                point, fixed = found, [*fixed, condition]
                break
    return point


def _glance(request: dict[str, Any], deadline: float, longest: float) -> dict[str, Any] | None:
    """Brief attempts, of at most `longest` seconds each. Where one stalls, the next nearly always answers."""
    for options, seconds in _GLANCES:
        seconds = min(seconds, longest, deadline - time.monotonic())
        if seconds < _BRIEF:
            break
        reply = worker.ask(request | {"options": options, "seconds": seconds, "grace": _GRACE, "work": 0})
        if reply["answer"] != "unknown":
            if len(_answered) >= _MOST_ANSWERS:
                _answered.clear()
            _answered[request["script"], len(request["names"])] = reply
            return reply
    return None


def _point(reply: dict[str, Any], symbols: Sequence[sp.Symbol]) -> Point | None:
    if reply["answer"] == "unsat":
        return None
    return dict(zip(symbols, map(_number, reply["values"]), strict=True))


def _attempts() -> Iterator[tuple[dict[str, Any], float]]:
    """Restarts with growing budgets. The order of the variables can change nlsat's time a thousandfold."""
    for lap in itertools.count():
        budget = _FIRST_BUDGET * 3**lap
        for strategy in _ORDERING_STRATEGIES:
            yield {"variable_ordering_strategy": strategy}, budget
        for seed in range(_SHUFFLES):
            yield {"shuffle_vars": True, "seed": _SHUFFLES * lap + seed}, budget


def _number(value: str | dict[str, Any]) -> sp.Expr:
    """A fraction as text, or the real root with an `index` of a polynomial with `coefficients`."""
    if isinstance(value, str):
        return rational(flint.fmpq(value))
    polynomial = sp.Poly([_number(c) for c in reversed(value["coefficients"])], sp.Symbol("x"))
    return polynomial.sqf_part().real_roots(radicals=polynomial.degree() == 2)[value["index"] - 1]
