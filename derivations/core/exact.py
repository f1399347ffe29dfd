"""The door through which every number and formula enters: exact, and never parsed from text."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanFunction

from derivations.core.constants import TRIGONOMETRIC, as_real_root
from derivations.core.floats import MAX_DIGITS, MAX_FLOAT_DIGITS, from_decimal, from_float
from derivations.core.limits import require_exponent, surveyed
from derivations.core.names import Condition, Quantity, has_names, remembered, unfolded

_TOO_LONG = 10 ** (MAX_DIGITS + MAX_FLOAT_DIGITS + 1)
_OPERATIONS = sp.Add, sp.Mul, sp.Pow, sp.Rel, BooleanFunction, Quantity, Condition  # these bind no symbol

Point = dict[sp.Symbol, sp.Expr]


def exact(value: Any) -> sp.Expr:
    """`value` as a plain SymPy object: each float is the number that was meant, and no name is left."""
    if isinstance(value, sp.MatrixBase):
        return sp.ImmutableMatrix(value.applyfunc(exact))
    if has_names(value := _entered(value)):
        value = _entered(unfolded(value))  # a name may have hidden a zero denominator
    if surveyed(value).kinds.isdisjoint(TRIGONOMETRIC):
        return value
    return _with_real_roots(value, *TRIGONOMETRIC)


def as_written(value: Any) -> sp.Expr:
    """As `exact`, for a formula that will be displayed: it keeps its names, and every pole that was typed."""
    if isinstance(value, sp.MatrixBase):
        return sp.ImmutableMatrix(value.applyfunc(as_written))
    if surveyed(value := _entered(value)).height >= _TOO_LONG:
        raise ValueError(f"a number has more digits than the limit of {MAX_DIGITS}")
    return value


def named(name: str, formula: Any) -> Any:
    r"""`formula` under a name that explains itself, such as `\dot u`, or a statement under words.

    Nothing is displayed. A name that needs a definition on the page comes from `Paper.define`.
    """
    if not isinstance(name, str) or not name.strip():
        raise TypeError(f"a name is text, and comes before its formula; got {name!r}")
    formula = as_written(formula)
    if isinstance(formula, sp.Expr) and not formula.is_Matrix:
        if "$" in name:
            raise ValueError(f"the name of a quantity is LaTeX without dollar signs, and {name!r} has one")
        return Quantity(name, formula)
    if isinstance(formula, Boolean):
        return Condition(name, formula)
    raise TypeError(f"only an expression or a statement can be named, not {type(formula).__name__}")


def exact_point(values: Mapping[Any, Any]) -> Point:
    """A mapping from symbols to exact values."""
    if not isinstance(values, Mapping):
        raise TypeError(f"expected a mapping from symbols to values, not {type(values).__name__}")
    for symbol in values:
        if not isinstance(symbol, sp.Symbol):
            raise TypeError(f"{symbol!r} is not a SymPy symbol, so it cannot be given a value")
    return {symbol: exact(value) for symbol, value in values.items()}


def exact_pair(pair: Any, what: str = "a point") -> tuple[sp.Expr, sp.Expr]:
    """Two exact expressions, such as the coordinates of a point."""
    if isinstance(pair, str | Mapping | set) or not hasattr(pair, "__len__"):
        raise TypeError(f"{what} is a pair of expressions, not {type(pair).__name__}")
    if len(pair) != 2:
        raise ValueError(f"{what} in the plane has two components, not {len(pair)}")
    return exact(pair[0]), exact(pair[1])


def symbols_of(*expressions: sp.Basic) -> tuple[sp.Symbol, ...]:
    """The free symbols, by name. Two different symbols with one name are always a mistake."""
    return _by_name(free_symbols(*expressions))


def free_symbols(*expressions: sp.Basic) -> frozenset[sp.Symbol]:
    """As SymPy gives them, but without its walk over a formula that was met before."""
    symbols = (_free_symbols(e) if isinstance(e, sp.Basic) else e.free_symbols for e in expressions)
    return frozenset().union(*symbols)


def substitute(expression: Any, values: Mapping[Any, Any]) -> Any:
    """All replacements at once. `xreplace` alone would also rewrite the polynomial inside a CRootOf."""
    is_matrix = isinstance(expression, sp.MatrixBase)
    roots, exponents = _roots_and_exponents(sp.Tuple(*expression) if is_matrix else expression)
    replacements = {root: root for root in roots} | dict(values)
    for exponent in exponents:
        if (number := sp.sympify(substitute(exponent, values), strict=True)).is_Rational:
            require_exponent(number)  # SymPy would compute the power at once
    return expression.xreplace(replacements)


def mentions(expression: Any, *symbols: sp.Symbol) -> bool:
    """Whether any of the symbols is free in the expression. SymPy's `has` also looks inside a CRootOf."""
    return not free_symbols(expression).isdisjoint(symbols)


def is_polynomial(expression: sp.Expr, *symbols: sp.Symbol) -> bool:
    """Whether it is a polynomial in the symbols, with each CRootOf counted as the number that it is."""
    hidden = {root: sp.Dummy() for root in expression.atoms(sp.CRootOf)}
    return bool(expression.xreplace(hidden).is_polynomial(*symbols))


@remembered
def _by_name(symbols: frozenset[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    names = [symbol.name for symbol in symbols if not isinstance(symbol, sp.Dummy)]
    if twice := sorted({name for name in names if names.count(name) > 1}):
        raise ValueError(f"two different symbols are named {twice[0]}: their assumptions differ")
    return tuple(sorted(symbols, key=sp.default_sort_key))


@remembered
def _free_symbols(formula: sp.Basic) -> frozenset[sp.Symbol]:
    if isinstance(formula, _OPERATIONS):
        return frozenset().union(*map(_free_symbols, formula.args))
    return frozenset(formula.free_symbols)


@remembered
def _roots_and_exponents(formula: sp.Basic) -> tuple[tuple[sp.CRootOf, ...], tuple[sp.Expr, ...]]:
    """Its CRootOfs, and those of its exponents that are not yet rational."""
    parts = formula.atoms(sp.CRootOf, sp.Pow)
    exponents = (part.exp for part in parts if part.is_Pow and not part.exp.is_Rational)
    return tuple(part for part in parts if not part.is_Pow), tuple(exponents)


def _entered(value: Any) -> sp.Expr:
    if isinstance(value, sp.Basic):
        kinds = surveyed(value).kinds
        if sp.Float in kinds:
            return _entered(_without_floats(value))
        return _with_real_roots(value, sp.I) if type(sp.I) in kinds else value
    if isinstance(value, str):
        raise TypeError(
            f"{value!r} is text: build the formula from SymPy symbols, since text is never parsed"
        )
    if isinstance(value, bool):
        raise TypeError(f"{value} is a truth value where a number or a formula is needed")
    if isinstance(value, Integral):
        return sp.Integer(int(value))
    if isinstance(value, Fraction):
        return sp.Rational(*value.as_integer_ratio())
    if isinstance(value, Decimal):
        return from_decimal(value)
    if isinstance(value, Real):
        return from_float(value)
    raise TypeError(f"expected a number or a SymPy expression, not {type(value).__name__}")


@remembered
def _without_floats(node: Any) -> Any:
    if node.is_Float:
        return from_float(node)
    return node if isinstance(node, sp.CRootOf) else _rebuilt(node, [*map(_without_floats, node.args)])


@remembered
def _with_real_roots(node: Any, *disguises: Any) -> Any:
    """Each constant that has one of the disguises and is real and algebraic, as a real root."""
    if isinstance(node, sp.CRootOf) or not node.has(*disguises):
        return node
    parts = list(node.args)
    if isinstance(node, sp.Expr) and node.is_number and (root := as_real_root(node)) != node:
        return root
    if (node.is_Add or node.is_Mul) and not node.is_number:
        parts = [node.func(*(p for p in parts if p.is_number)), *(p for p in parts if not p.is_number)]
    return _rebuilt(node, [_with_real_roots(part, *disguises) for part in parts])


def _rebuilt(node: Any, parts: list[Any]) -> Any:
    """The node with other parts, left unevaluated if SymPy would decide it, or cancel a pole or a root."""
    if all(new is old for new, old in zip(parts, node.args, strict=False)):
        return node
    if node.is_Relational:
        return node.func(*parts, evaluate=False)
    if node.is_Pow and parts[1].is_Rational:
        require_exponent(parts[1])  # SymPy would compute the power at once
    evaluated = node.func(*parts)
    if node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.Function):
        kept = node.func(*parts, evaluate=False)
        return evaluated if _hazards(kept) <= _hazards(evaluated) else kept
    return evaluated


@remembered
def _hazards(node: Any) -> frozenset[tuple[sp.Expr, str]]:
    """The parts that must not be zero or must not be negative, and the functions, which may be undefined."""
    if not _free_symbols(node):
        return frozenset()
    own = {(node, "function")} if isinstance(node, sp.Function) and not isinstance(node, sp.Abs) else set()
    if node.is_Pow and not node.exp.is_integer:
        own.add((node.base, "radicand"))
    if node.is_Pow and not node.exp.is_nonnegative:
        own.add((node.base, "divisor"))
    return frozenset(own).union(*map(_hazards, node.args))
