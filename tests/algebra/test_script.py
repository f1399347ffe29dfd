"""What z3 is told means what the conditions mean."""

import itertools

import pytest
import sympy as sp
import z3

from derivations.algebra.script import Script
from derivations.algebra.signs import truth

x, y = sp.symbols("x y", real=True)
SIDES = [x, -x, x**2, -(x**2), x * y, x**2 * y, -x / y, 1 / x, x**3 / y**2, -x * y * (x - y), x / (x + y) - 1]
POINTS = list(itertools.product((-2, 0, 1), (-1, 0, 1)))


def accepted(condition):
    """The points at which the script is satisfied."""
    script, solver = Script([condition, sp.Eq(x + y, x + y, evaluate=False)]), z3.Solver()
    solver.from_string(script.text)
    found = [(a, b) for a, b in POINTS if solver.check(z3.Real("x0") == a, z3.Real("x1") == b) == z3.sat]
    assert not (found and script.is_contradictory)
    return found


def true_at(condition):
    return [(a, b) for a, b in POINTS if truth(condition, {x: sp.Integer(a), y: sp.Integer(b)})]


@pytest.mark.parametrize("relation", [sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Eq, sp.Ne])
def test_a_sign_and_its_negation_hold_at_the_right_points(relation):
    for side in SIDES:
        condition = relation(side, 0, evaluate=False)
        for each in condition, sp.Not(condition, evaluate=False):
            assert accepted(each) == true_at(each), each


@pytest.mark.parametrize("connective", [sp.And, sp.Or, sp.Implies, sp.Equivalent, sp.Xor])
def test_connectives_with_constant_parts(connective):
    always, never = (relation((x + 1) ** 2 - x**2, 2 * x, evaluate=False) for relation in (sp.Gt, sp.Lt))
    for parts in itertools.permutations([x <= 0, x * y > 0, always, never], 2):
        assert accepted(connective(*parts)) == true_at(connective(*parts)), parts


def test_a_condition_with_its_negation_needs_no_solver():
    assert Script([x * y > 1, 2 - 2 * x * y >= 0]).is_contradictory
    assert not Script([x * y >= 1, 2 - 2 * x * y >= 0]).is_contradictory
