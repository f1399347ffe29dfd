"""Checking by substitution: the exact sign of a constant, and the truth of a statement at a point."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import cache, reduce
from typing import Any

import flint
import sympy as sp
from sympy.core.assumptions import check_assumptions
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom

from derivations.algebra.balls import enclose, separation
from derivations.algebra.field import Field
from derivations.algebra.solver import satisfy
from derivations.algebra.statements import COMPARISONS, assumptions, compare, domain
from derivations.core.exact import Point, exact, substitute, symbols_of
from derivations.core.names import Condition, Quantity, remembered

_MAX_BITS = 200_000


def sign(constant: Any) -> int:
    """The exact sign, -1, 0 or 1, of a real algebraic number."""
    constant = exact(constant)
    if constant.is_Rational:
        return (constant.p > 0) - (constant.p < 0)
    if constant.free_symbols:
        raise ValueError(f"no value for {', '.join(sorted(map(str, constant.free_symbols)))} in {constant}")
    for bits in 64, 512:
        with flint.ctx.workprec(bits):
            ball = enclose(constant)
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
    if not all(truth(condition, {}) for condition in domain(constant)):
        raise ValueError(f"{constant} is not a real number")
    field = Field(constant)
    if field.reduce_polynomial(field.convert(constant).top).is_zero():
        return 0
    if (bits := separation(constant)) <= _MAX_BITS:
        with flint.ctx.workprec(2 * bits + 1024):
            ball = enclose(constant)
            if abs(ball) < flint.arb(2) ** -bits:
                return 0
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
    if satisfy([compare(sp.Eq, constant)]) is not None:
        return 0
    return 1 if satisfy([compare(sp.Gt, constant)]) is not None else -1


def lexicographic(first: Sequence[sp.Expr], second: Sequence[sp.Expr]) -> int:
    """The sign of the first difference between two lists of real algebraic numbers, or 0 if there is none."""
    return next((order for x, y in zip(first, second, strict=True) if (order := sign(x - y))), 0)


def truth(statement: Boolean, point: Point) -> bool | None:
    """Whether a statement is true at a point; None where a denominator is zero or a radicand negative."""
    if all(_evaluate(condition, point) for condition in domain(statement)):
        return _evaluate(statement, point)
    return None


def first_unmet(hypotheses: Sequence[Boolean], point: Point) -> str | None:
    """The first hypothesis, or assumption of a symbol, that the point does not meet."""
    for symbol, value in point.items():
        if not all(truth(condition, {}) for condition in domain(value)) or value.has(sp.I):
            return f"{symbol} real"
        for kind in "integer", "rational", "irrational", "even", "odd", "prime", "composite", "algebraic":
            known = getattr(symbol, f"is_{kind}")
            if known is not None and not check_assumptions(value, **{kind: known}):
                return f"{symbol} {'' if known else 'not '}{kind}"
    return next((str(h) for h in (*assumptions(point), *hypotheses) if not truth(h, point)), None)


def _evaluate(statement: Boolean, point: Point) -> bool:
    if isinstance(statement, BooleanAtom):
        return bool(statement)
    if isinstance(statement, Condition):
        return _evaluate(statement.statement, point)
    if isinstance(statement, Relational):
        values = tuple((x, point[x]) for x in symbols_of(statement) if x in point)
        return bool(COMPARISONS[statement.rel_op](_order_at(statement.lhs, statement.rhs, values), 0))
    return bool(statement.func(*(_evaluate(argument, point) for argument in statement.args)))


@remembered
def _order_at(left: sp.Expr, right: sp.Expr, values: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> int:
    point = dict(values)
    try:
        difference = _fraction(left, point) - _fraction(right, point)
    except ArithmeticError:
        return sign(substitute(left, point) - substitute(right, point))
    return (difference > 0) - (difference < 0)


def _fraction(formula: sp.Expr, point: Point) -> flint.fmpq:
    """A rational function at a rational point, many times as quickly as SymPy. Else ArithmeticError."""

    @cache
    def value(node: Any) -> flint.fmpq:
        if isinstance(number := point.get(node, node), sp.Rational):
            return flint.fmpq(number.p, number.q)
        if isinstance(node, Quantity):
            return value(node.formula)
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, map(value, node.args))
        if node.is_Pow and node.exp.is_Integer:
            return value(node.base) ** node.exp.p
        raise ArithmeticError

    return value(formula)
