"""Which equation to solve next, and for which unknown: a search over the orders, with no solver.

The search only advises. `charts` proves what each step needs, so a poor choice costs time and not truth.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod

import sympy as sp

from derivations.algebra.field import (
    Field,
    Polynomial,
    Quotient,
    irreducibles,
    leading_coefficient,
    pseudo_remainder,
)
from derivations.core.exact import mentions

BEAM = 12  # the orders kept at each depth
MAX_TERMS = 400  # an order that makes a larger polynomial is given up

_RELUCTANCE = 8


@dataclass(frozen=True)
class Step:
    """The equation `pivot * unknown + rest = 0`, which has this `index` among those given."""

    index: int
    unknown: sp.Symbol
    pivot: sp.Expr
    rest: sp.Expr


@dataclass(frozen=True)
class _Order:
    moves: tuple[tuple[int, int], ...]  # (equation, variable)
    equations: dict[int, Polynomial]
    values: dict[int, Quotient]
    nonzero: list[Polynomial]
    doubts: int  # pivots that may vanish, and equations that may split


def next_step(
    equations: Sequence[sp.Expr],
    nonzero: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    kept: sp.Expr | None = None,
) -> Step | None:
    """The first step of the best order for irreducible equations, or None if none is linear in an unknown.

    The best order solves the most equations, then divides by the fewest coefficients that might vanish, then
    gives the smallest formulas. Of two that tie, the one that solves for earlier `unknowns` is taken.
    Formulas read best in terms of the coordinate `kept`, so it counts as extra size to solve for that by more
    than a monomial, or not to solve for the first unknown.
    """
    search = _Search(equations, nonzero, unknowns, kept)
    beam, finished = [search.start], []
    while beam:
        following: dict[frozenset[int], _Order] = {}
        for order in beam:
            longer = list(search.extensions(order))
            finished += [] if longer else [order]
            for new in longer:
                solved = frozenset([*new.values, *(~index for index in new.equations)])
                following[solved] = min(following.get(solved, new), new, key=search.cost)
        beam = sorted(following.values(), key=search.cost)[:BEAM]
    best = min(finished, key=search.cost)
    if not best.moves:
        return None
    index, variable = best.moves[0]
    pivot, rest = map(search.field.expanded, _split(search.start.equations[index], variable))
    return Step(index, search.field.generators[variable], pivot, rest)


class _Search:
    def __init__(
        self,
        equations: Sequence[sp.Expr],
        nonzero: Sequence[sp.Expr],
        unknowns: Sequence[sp.Symbol],
        kept: sp.Expr | None,
    ) -> None:
        self.field = field = Field(*equations, *nonzero)
        self._variables = [
            field.generators.index(unknown)
            for unknown in unknowns
            if unknown in field.symbols and not any(mentions(root, unknown) for root in field.radicals)
        ]
        self._kept = [index for index in self._variables if field.generators[index] == kept]
        self._first = [index for index in self._variables if field.generators[index] == unknowns[0] != kept]
        self._positive = [bool(generator.is_positive) for generator in field.generators]
        polynomials = dict(enumerate(field.convert(equation).top for equation in equations))
        known = [factor for value in nonzero for factor in self._open_factors(field.convert(value).top, [])]
        self.start = _Order((), polynomials, {}, known, 0)

    def cost(self, order: _Order) -> tuple[int, int, int, list[int]]:
        sides = [side for value in order.values.values() for side in (value.top, value.bottom)]
        size = sum(map(_size, (*sides, *order.equations.values())))
        for value in (order.values[index] for index in self._kept if index in order.values):
            size += _RELUCTANCE * (len(value.top) + len(value.bottom) > 2)
        size += 2 * _RELUCTANCE * any(index not in order.values for index in self._first)
        return len(order.equations), order.doubts, size, sorted(map(self._variables.index, order.values))

    def extensions(self, order: _Order) -> Iterator[_Order]:
        for index, equation in order.equations.items():
            for variable in self._variables:
                if equation.degrees()[variable] == 1 and (longer := self._solve(order, index, variable)):
                    yield longer

    def _solve(self, order: _Order, index: int, variable: int) -> _Order | None:
        equation = order.equations[index]

        def eliminated(polynomial: Polynomial) -> Quotient:
            return Quotient.of(*pseudo_remainder(polynomial, equation, variable))

        others = {i: eliminated(p).top for i, p in order.equations.items() if i != index}
        if any(len(other) > MAX_TERMS for other in others.values()):
            return None
        pivot, rest = _split(equation, variable)
        safe = any(
            not side.is_zero() and not self._open_factors(side, order.nonzero) for side in (pivot, rest)
        )
        known = [pivot, *([rest] if self._positive[variable] else [])]
        known += [eliminated(p).top for p in order.nonzero if len(p) <= MAX_TERMS]
        if any(p.is_zero() for p in known):
            return _Order((*order.moves, (index, variable)), {}, {}, [], order.doubts + (not safe))
        nonzero: list[Polynomial] = []
        for polynomial in known:
            nonzero += self._open_factors(polynomial, nonzero)
        factors = {i: self._open_factors(p, nonzero) for i, p in others.items() if not p.is_zero()}
        doubts = order.doubts + (not safe) + sum(len(found) > 1 for found in factors.values())
        left = {i: prod(found, start=self.field.one) for i, found in factors.items()}
        values = {i: eliminated(value.top) / eliminated(value.bottom) for i, value in order.values.items()}
        values[variable] = Quotient.of(-rest, pivot)
        is_empty = not all(factors.values())
        return _Order((*order.moves, (index, variable)), {} if is_empty else left, values, nonzero, doubts)

    def _open_factors(self, polynomial: Polynomial, nonzero: list[Polynomial]) -> list[Polynomial]:
        """The irreducible factors that neither their coefficients nor the list keep from zero."""
        return [f for f, _ in irreducibles(polynomial)[1] if f not in nonzero and not self._has_one_sign(f)]

    def _has_one_sign(self, factor: Polynomial) -> bool:
        in_positive_symbols = all(p or not n for p, n in zip(self._positive, factor.degrees(), strict=True))
        return in_positive_symbols and all(coefficient > 0 for coefficient in factor.coeffs())


def _split(linear: Polynomial, variable: int) -> tuple[Polynomial, Polynomial]:
    pivot = leading_coefficient(linear, variable)
    return pivot, linear - pivot * linear.context().gen(variable)


def _size(polynomial: Polynomial) -> int:
    return sum(len(factor) + int(factor.total_degree()) for factor, _ in irreducibles(polynomial)[1])
