"""Named quantities and conditions: each computes as its formula, and prints as its name.

A name is one more node of a SymPy tree, whose only child is its formula. An operation that changes the
formula, such as `subs`, `diff` or `expand`, returns a plain expression, so a name never stands for
anything but what it was given.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

_MOST_ORIGINS = 256
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|\|[^|]*\||[_^][-+]")
_OPERATION = re.compile(r"[-+/]|\\(?:pm|mp)(?![a-zA-Z])")
_DERIVATIVE = re.compile(r"(d|\\partial)[^-+/]*/ *\1[^-+/]*")

remembered = lru_cache(maxsize=20_000, typed=True)
"""For a walk over a formula. Formulas never change, and a notebook passes the same ones again and again."""


class _Compiled:
    """Code that SymPy writes, as for `lambdify`, computes the formula. It would otherwise hold the name."""

    __slots__ = ()
    args: tuple[sp.Basic, ...]

    def _code(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    _pythoncode = _numpycode = _mpmathcode = _lambdacode = _code
    _ccode = _cxxcode = _fcode = _octave = _julia = _javascript = _mcode = _maple = _rcode = _code


class Quantity(sp.Expr, _Compiled):
    """An expression with a name in LaTeX. SymPy knows nothing of its sign, so comparisons are left to us."""

    __slots__ = ("name",)
    is_commutative = True
    is_number = False
    name: str

    def __new__(cls, name: str, formula: sp.Expr) -> Quantity:
        quantity = super().__new__(cls, formula)
        quantity.name = name
        return quantity

    @property
    def formula(self) -> sp.Expr:
        return self.args[0]

    @property
    def func(self) -> Callable[[sp.Expr], sp.Expr]:
        return _nameless

    def __getnewargs__(self) -> tuple[str, sp.Expr]:
        return self.name, self.formula

    def _hashable_content(self) -> tuple[str, sp.Expr]:
        return self.name, self.formula

    def sort_key(self, order: str | None = None) -> Any:
        return sp.Symbol(self.name.lstrip("\\")).sort_key(order)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.formula.diff(symbol)

    def _eval_expand_basic(self, **hints: Any) -> sp.Expr:
        return self.formula.expand(**hints)

    def _eval_evalf(self, bits: int) -> sp.Expr:
        return self.formula._evalf(bits)

    def _eval_is_polynomial(self, symbols: Any) -> bool | None:
        return self.formula._eval_is_polynomial(symbols)

    def _eval_is_rational_function(self, symbols: Any) -> bool | None:
        return self.formula._eval_is_rational_function(symbols)

    @property
    def is_compound(self) -> bool:
        """Whether its name is itself a sum or a quotient, such as a - b, and needs brackets in a formula."""
        outside = self.name
        while (shorter := _BRACKETED.sub("x", outside)) != outside:
            outside = shorter
        return not _DERIVATIVE.fullmatch(self.name) and bool(_OPERATION.search(outside))

    def _sympystr(self, printer: Any) -> str:
        return f"({self.name})" if self.is_compound and printer._print_level > 1 else self.name

    def _latex(self, printer: Any) -> str:
        return rf"\left({self.name}\right)" if self.is_compound and printer._print_level > 1 else self.name


class Condition(Boolean, _Compiled):
    """A statement that prints as words: a string or a `Sentence`.

    `grounds` are what had to be decided to write it down. Every finding that uses it carries them.
    """

    __slots__ = ("grounds", "words")
    words: Any
    grounds: tuple[Any, ...]

    def __new__(cls, words: Any, statement: Boolean, grounds: tuple[Any, ...] = ()) -> Condition:
        condition = super().__new__(cls, statement)
        condition.words, condition.grounds = words, grounds
        return condition

    @property
    def statement(self) -> Boolean:
        return self.args[0]

    @property
    def func(self) -> Callable[[Boolean], Boolean]:
        return _nameless

    def __bool__(self) -> bool:
        return bool(self.statement)

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.words, self.statement, self.grounds

    def _hashable_content(self) -> tuple[str, Boolean]:
        return str(self.words), self.statement

    def sort_key(self, order: str | None = None) -> Any:
        return sp.Symbol(str(self.words)).sort_key(order)

    def _sympystr(self, printer: Any) -> str:
        return f"({self.words})"


class NamedPoint(tuple):
    """The coordinates of a point, which a sentence calls by its name in LaTeX."""

    name: str

    def __new__(cls, name: str, coordinates: Iterable[Any]) -> NamedPoint:
        point = super().__new__(cls, coordinates)
        point.name = name
        return point

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.name, tuple(self)


ORIGINS: dict[Boolean, tuple[Any, str] | None] = {}
"""The latest conditions of equilibria that have no name, each with its point and word; None if it has two."""


def noted(condition: Boolean, equilibrium: Any, word: str) -> Boolean:
    """The condition as it is. A claim can now call it "P is a saddle"."""

    def meaning(origin: tuple[Any, str] | None) -> Any:
        return origin and (origin[0].point, origin[0].system.field, origin[1])

    origin = equilibrium, word
    is_clear = meaning(ORIGINS.pop(condition, origin)) == meaning(origin)
    ORIGINS[condition] = origin if is_clear else None
    if len(ORIGINS) > _MOST_ORIGINS:
        del ORIGINS[next(iter(ORIGINS))]
    return condition


@remembered
def unfolded(formula: Any) -> Any:
    """The formula with each name replaced by what it stands for."""
    if isinstance(formula, Quantity | Condition):
        return unfolded(formula.args[0])
    if not has_names(formula):
        return formula
    parts = map(unfolded, formula.args)
    return formula.func(*parts, evaluate=False) if formula.is_Relational else formula.func(*parts)


@remembered
def has_names(formula: sp.Basic) -> bool:
    return isinstance(formula, Quantity | Condition) or any(map(has_names, formula.args))


def names_in(*formulas: sp.Basic) -> Iterator[Quantity | Condition]:
    """Each name in the formulas once, outer ones first."""
    seen: set[sp.Basic] = set()
    pending = list(reversed(formulas))
    while pending:
        if has_names(node := pending.pop()) and node not in seen:
            seen.add(node)
            if isinstance(node, Quantity | Condition):
                yield node
            pending += reversed(node.args)


def _nameless(formula: Any) -> Any:
    return formula
