import random

import flint
import pytest
import sympy as sp
from sympy import CRootOf, Rational, cbrt, sqrt, symbols

from derivations import System, bogdanov_takens, named
from derivations.algebra import sign, signs
from derivations.algebra.balls import enclose, separation
from derivations.core.exact import exact

x, y = symbols("x y", real=True)
PLASTIC = cbrt(Rational(1, 2) + sqrt(69) / 18) + cbrt(Rational(1, 2) - sqrt(69) / 18)


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.delattr(signs, "satisfy")


@pytest.mark.parametrize(
    "zero",
    [
        PLASTIC**3 - PLASTIC - 1,
        PLASTIC - CRootOf(x**3 - x - 1, 0),
        cbrt(cbrt(2) - 1) - cbrt(Rational(1, 9)) + cbrt(Rational(2, 9)) - cbrt(Rational(4, 9)),
    ],
)
def test_a_hidden_zero_needs_no_solver(zero, no_solver):
    tiny = Rational(1, 10**170)
    assert [sign(zero + shift) for shift in (-tiny, 0, tiny)] == [-1, 0, 1]


def test_a_cusp_at_a_parameter_with_nested_cube_roots(no_solver):
    zero = PLASTIC**3 - PLASTIC - 1
    form = bogdanov_takens(System((y + zero * x, zero + x**2 + PLASTIC * x * y), (x, y)), (0, 0))
    assert (form.a, sign(form.b - PLASTIC)) == (1, 0)


def test_no_number_is_nearer_to_zero_than_its_separation_bound():
    rng = random.Random(0)
    for _ in range(60):
        p, q = rng.randint(2, 50), rng.randint(2, 50)
        number = rng.choice([sqrt(Rational(p, q)), 1 / (1 + cbrt(p)), CRootOf(q * x**3 + x - p, 0) ** 2])
        near = number - Rational(str(number.evalf(80))).limit_denominator(10 ** rng.randint(1, 25))
        if near != sp.S.Zero:
            with flint.ctx.workprec(1024):
                assert abs(enclose(near)) > flint.arb(2) ** -separation(near)


def test_a_statement_at_a_rational_point_is_as_true_as_sympy_finds_it():
    rng, outcomes = random.Random(7), set()

    def formula(depth):
        if depth == 0:
            return rng.choice([x, y, x - y, Rational(rng.randint(1, 5), 3)])
        a, b = formula(depth - 1), formula(depth - 1)
        return rng.choice([a + b, a * b, a - 2 * b, a / (b**2 + 1), named("q", a) ** 3, a + sqrt(x**2 + 1)])

    for _ in range(150):
        left, right = formula(2), formula(rng.randint(0, 2))
        point = {z: Rational(rng.randint(-2, 2), rng.randint(1, 2)) for z in (x, y)}
        expected = bool(exact(left - right).xreplace(point).evalf(30, chop=1e-20) > 0)
        assert signs.truth(sp.Gt(left, right, evaluate=False), point) is expected, (left, right, point)
        outcomes.add(expected)
    assert outcomes == {True, False}
    assert signs.truth(sp.Gt(named("q", 1 / (x - y)), 0, evaluate=False), {x: sp.S.One, y: sp.S.One}) is None
