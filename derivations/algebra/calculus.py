"""Partial derivatives by the plain rules. SymPy's `diff` also simplifies, which `factored` does faster."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy as sp

from derivations.core.exact import mentions
from derivations.core.names import remembered


@remembered
def derivative(expression: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    if expression.is_Atom:
        return sp.Integer(expression == symbol)
    parts = expression.args
    if expression.is_Add:
        return sp.Add(*(derivative(term, symbol) for term in parts))
    if expression.is_Mul:
        rates = ((n, derivative(factor, symbol)) for n, factor in enumerate(parts))
        return sp.Add(*(sp.Mul(*parts[:n], rate, *parts[n + 1 :]) for n, rate in rates if rate != 0))
    if expression.is_Pow and expression.exp.is_Integer:
        base, power = parts
        return sp.Mul(power, base ** (power - 1), derivative(base, symbol))
    return expression.diff(symbol) if mentions(expression, symbol) else sp.S.Zero


def jacobian(functions: Iterable[sp.Expr], symbols: Sequence[sp.Symbol]) -> sp.Matrix:
    return sp.Matrix([[derivative(function, symbol) for symbol in symbols] for function in functions])
