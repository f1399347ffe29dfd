"""SymPy expressions as quotients of FLINT polynomials, in which each radical is one more variable."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import flint
import sympy as sp

from derivations.algebra import sizes
from derivations.algebra.sizes import Polynomial, TooLarge
from derivations.core.exact import exact, mentions, symbols_of
from derivations.core.limits import MAX_EXPONENT, require_exponent
from derivations.core.names import Quantity, remembered

_MOST_TERMS_KEPT = 300  # of a polynomial whose factors are remembered


@dataclass(frozen=True, slots=True)
class Quotient:
    """A rational function in lowest terms. Build one with `Field.convert` or `Quotient.of`."""

    top: Polynomial
    bottom: Polynomial

    @staticmethod
    def of(top: Polynomial, bottom: Polynomial) -> Quotient:
        if bottom.is_zero():
            raise ValueError("a denominator is identically zero")
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient() / common.leading_coefficient()
        return Quotient(top / common, bottom / common)

    def __add__(self, other: Quotient) -> Quotient:
        if self.bottom.is_one() and other.bottom.is_one():
            return Quotient(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        left, right = self.bottom / common, other.bottom / common
        return Quotient.of(self.top * right + other.top * left, self.bottom * right)

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        if self.bottom.is_one() and other.bottom.is_one():
            return Quotient(self.top * other.top, self.bottom)
        return Quotient.of(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Quotient) -> Quotient:
        if other.top.is_one() and other.bottom.is_one():
            return self
        return self * other**-1

    def __pow__(self, exponent: int) -> Quotient:
        if exponent < 0:
            return Quotient.of(self.bottom**-exponent, self.top**-exponent)
        return Quotient(self.top**exponent, self.bottom**exponent)


class Field:
    """Rational functions in the symbols and radicals of some expressions.

    A radical is a root `b**(1/n)`, an absolute value, or a real `CRootOf`. Radicals come after the symbols,
    inner ones first, and `relation` gives the polynomial that ties each one down. With `opaque=True`, any
    other function, such as `log(u)`, is a variable without a relation; otherwise it is refused.
    """

    def __init__(self, *expressions: sp.Basic, opaque: bool = False) -> None:
        self.symbols = symbols_of(*expressions)
        found = _generators_of(expressions, opaque)
        self.radicals = tuple(atom for atom in found if _is_radical(atom))
        self.generators: tuple[sp.Expr, ...] = (*self.symbols, *found)
        self.context, self.one, self._known = _ring(self.generators)

    def convert(self, expression: sp.Expr) -> Quotient:
        if expression not in self._known:
            try:
                self._known[expression] = self._convert(expression)
            except TooLarge as reason:
                if reason.__suppress_context__:  # a part of the expression is already named
                    raise
                raise TooLarge(f"{_brief(expression)} is too large to expand: {reason}") from None
        return self._known[expression]

    def _convert(self, expression: sp.Expr) -> Quotient:
        if expression.is_Rational:
            return Quotient(self.context.constant(flint.fmpq(expression.p, expression.q)), self.one)
        if isinstance(expression, Quantity):
            return self.convert(expression.formula)
        if expression.is_Add:
            return _sum([self.convert(term) for term in expression.args])
        if expression.is_Mul:
            return reduce(_product, map(self.convert, expression.args))
        if isinstance(expression, sp.Max | sp.Min):
            return self.convert(_by_absolute_values(expression))
        if expression.is_Pow and expression.exp.is_Rational:
            base = expression.base if expression.exp.is_Integer else _root(expression)
            if base != expression:
                return _power(self.convert(base), expression.exp.p)
        raise ValueError(f"{expression} is not a rational function of {self.generators}")

    @property
    def is_algebraic(self) -> bool:
        """Whether every generator is a symbol or a radical, and none an opaque function."""
        return len(self.generators) == len(self.symbols) + len(self.radicals)

    def relation(self, radical: sp.Expr) -> Polynomial:
        """The polynomial that vanishes at a radical. Where that exists, its leading term is not zero."""
        variable = self.convert(radical).top
        if isinstance(radical, sp.CRootOf):
            coefficients = (flint.fmpq(c.p, c.q) for c in radical.poly.all_coeffs())
            return reduce(lambda value, c: value * variable + c, coefficients, 0 * variable)
        if radical.func is sp.Abs:
            degree, inside = 2, _power(self.convert(radical.args[0]), 2)
        else:
            degree, inside = radical.exp.q, self.convert(radical.base)
        return inside.bottom * variable**degree - inside.top

    def reduce(self, value: Quotient) -> Quotient:
        """An equal quotient in which the power of each radical is below its degree."""
        for radical in reversed(self.radicals):
            index, relation = self.generators.index(radical), self.relation(radical)
            top, top_scale = pseudo_remainder(value.top, relation, index)
            bottom, bottom_scale = pseudo_remainder(value.bottom, relation, index)
            value = Quotient.of(top * bottom_scale, bottom * top_scale)
        return value

    def reduce_polynomial(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial with the same zeros, in which the power of each radical is below its degree."""
        for radical in reversed(self.radicals):
            polynomial, _ = pseudo_remainder(
                polynomial, self.relation(radical), self.generators.index(radical)
            )
        return polynomial

    def expanded(self, polynomial: Polynomial) -> sp.Expr:
        return sp.Add(
            *(
                sp.Mul(
                    rational(c), *(g ** int(n) for g, n in zip(self.generators, powers, strict=False) if n)
                )
                for powers, c in polynomial.terms()
            )
        )

    def factored(self, value: Quotient) -> sp.Expr:
        """As a product of irreducible factors, none of which has a negative constant term."""
        constant, factors = sp.Integer(1), []
        for polynomial, sign in (value.top, 1), (value.bottom, -1):
            content, parts = irreducibles(polynomial, MAX_EXPONENT)
            constant *= rational(content) ** sign
            for irreducible, power in parts:
                if irreducible[(0,) * self.context.nvars()] < 0:
                    irreducible, constant = -irreducible, constant * (-1) ** int(power)
                factors.append(self.expanded(irreducible) ** (sign * int(power)))
        return sp.Mul(constant, *factors)


def factored(expression: Any) -> sp.Expr:
    """An expression or matrix in lowest terms and factored, with powers of radicals reduced."""
    expression = exact(expression)
    return expression.applyfunc(_factored) if isinstance(expression, sp.MatrixBase) else _factored(expression)


@remembered
def _factored(expression: sp.Expr) -> sp.Expr:
    field = Field(expression, opaque=True)
    return field.factored(field.reduce(field.convert(expression)))


def resultant(first: Any, second: Any, variable: sp.Symbol) -> sp.Expr:
    """The resultant of two polynomials in `variable`, factored. SymPy's own can have the wrong sign."""
    first, second = exact(first), exact(second)
    field = Field(first, second, variable)
    index = field.generators.index(variable)
    p, q = field.convert(first), field.convert(second)
    if (
        p.bottom.degrees()[index]
        or q.bottom.degrees()[index]
        or any(mentions(r, variable) for r in field.radicals)
    ):
        raise ValueError(f"a resultant needs two polynomials in {variable}")
    try:
        sizes.require_resultant(p.top, q.top, index)
    except TooLarge as reason:
        raise TooLarge(f"the resultant in {variable} is too large to compute: {reason}") from None
    m, n = (max(int(side.top.degrees()[index]), 0) for side in (p, q))
    return field.factored(field.reduce(Quotient.of(p.top.resultant(q.top, index), p.bottom**n * q.bottom**m)))


def coefficients_in(expression: sp.Expr, *variables: sp.Symbol) -> dict[tuple[int, ...], sp.Expr]:
    """The non-zero coefficients of a rational function's numerator in the variables, by their exponents.

    Those of a polynomial in the variables are its own: a denominator that is free of them divides each.
    """
    field = Field(expression, *variables, opaque=True)
    if any(mentions(other, *variables) for other in field.generators[len(field.symbols) :]):
        raise ValueError(f"{expression} is not rational in {', '.join(map(str, variables))}")
    value, places = field.convert(expression), [field.generators.index(x) for x in variables]
    bottom = field.one if any(value.bottom.degrees()[place] for place in places) else value.bottom
    groups: dict[tuple[int, ...], dict[tuple[int, ...], flint.fmpq]] = {}
    for powers, coefficient in value.top.terms():
        rest = tuple(0 if place in places else n for place, n in enumerate(powers))
        groups.setdefault(tuple(int(powers[place]) for place in places), {})[rest] = coefficient
    parts = {
        key: field.reduce(Quotient.of(field.context.from_dict(terms), bottom))
        for key, terms in groups.items()
    }
    return {key: field.factored(part) for key, part in parts.items() if not part.top.is_zero()}


def degree_in(expression: sp.Expr, variable: sp.Symbol) -> int:
    """Of the numerator or the denominator in lowest terms, whichever is greater."""
    field = Field(expression, variable, opaque=True)
    value, index = field.convert(expression), field.generators.index(variable)
    return int(max(value.top.degrees()[index], value.bottom.degrees()[index]))


def irreducibles(
    polynomial: Polynomial, max_degree: int = 200
) -> tuple[flint.fmpq, list[tuple[Polynomial, int]]]:
    """FLINT's `factor`, which nothing can interrupt. So a square-free part of higher degree is left whole."""
    if max(polynomial.degrees()) <= max_degree:
        return polynomial.factor() if len(polynomial) > _MOST_TERMS_KEPT else _factors(_Key(polynomial))
    content, parts = polynomial.factor_squarefree()
    found = []
    for part, power in parts:
        scale, factors = part.factor() if max(part.degrees()) <= max_degree else (1, [(part, 1)])
        content *= scale**power
        found += [(factor, power) for factor, _ in factors]
    return content, found


@dataclass(frozen=True, slots=True)
class _Key:
    """A polynomial, with the hash that FLINT does not give it."""

    polynomial: Polynomial

    def __hash__(self) -> int:
        return hash((self.polynomial.context(), self.polynomial.str()))


@remembered
def _factors(key: _Key) -> tuple[flint.fmpq, list[tuple[Polynomial, int]]]:
    return key.polynomial.factor()


def leading_coefficient(polynomial: Polynomial, index: int) -> Polynomial:
    """The coefficient of the highest power of variable number `index`."""
    return divmod(polynomial, polynomial.context().gen(index) ** polynomial.degrees()[index])[0]


def univariate(polynomial: Polynomial, index: int) -> flint.fmpq_poly:
    """A polynomial that has only this variable, in FLINT's type for one variable."""
    terms = {powers[index]: coefficient for powers, coefficient in polynomial.terms()}
    return flint.fmpq_poly([terms.get(n, 0) for n in range(max(terms, default=0) + 1)])


def pseudo_remainder(
    dividend: Polynomial, divisor: Polynomial, index: int, limit: int = 10 * sizes.MAX_TERMS
) -> tuple[Polynomial, Polynomial]:
    """(r, s) with s * dividend = r modulo the divisor, where s is a power of its leading coefficient."""
    variable, degree = divisor.context().gen(index), divisor.degrees()[index]
    leading, scale = leading_coefficient(divisor, index), divisor.context().constant(1)
    while (excess := dividend.degrees()[index] - degree) >= 0:
        dividend = leading * dividend - leading_coefficient(dividend, index) * variable**excess * divisor
        scale *= leading
        if len(dividend) > limit:
            raise TooLarge(
                f"reducing by an equation or a radical gives more terms than the limit of {limit:,}"
            )
    return dividend, scale


def _sum(terms: list[Quotient]) -> Quotient:
    """By halves, so that a long sum is not copied once for each term."""
    if len(terms) == 1:
        return terms[0]
    first, second = _sum(terms[: len(terms) // 2]), _sum(terms[len(terms) // 2 :])
    if first.bottom != second.bottom:
        for pair in (first.top, second.bottom), (second.top, first.bottom), (first.bottom, second.bottom):
            sizes.require_product(*pair)
    return first + second


def _product(first: Quotient, second: Quotient) -> Quotient:
    sizes.require_product(first.top, second.top)
    sizes.require_product(first.bottom, second.bottom)
    return first * second


def _power(base: Quotient, exponent: int) -> Quotient:
    for side in base.top, base.bottom:
        sizes.require_power(side, abs(exponent))
    return base**exponent


def _brief(expression: sp.Expr) -> str:
    text = sp.sstr(expression, order="none")
    return text if len(text) <= 80 else f"{text[:50]} ... {text[-25:]}"


@lru_cache(maxsize=64)
def _ring(generators: tuple[sp.Expr, ...]) -> tuple[Any, Polynomial, dict[sp.Expr, Quotient]]:
    """FLINT's polynomials in these generators, their 1, and the expressions converted to them so far."""
    context = flint.fmpq_mpoly_ctx.get(("x", max(len(generators), 1)), "lex")
    one = context.constant(1)
    return context, one, {g: Quotient(x, one) for g, x in zip(generators, context.gens(), strict=False)}


def _generators_of(nodes: Iterable[sp.Basic], opaque: bool) -> tuple[sp.Expr, ...]:
    """The generators other than symbols, inner ones first."""
    compound = (node for node in nodes if not (node.is_Symbol or node.is_Rational))
    return tuple(dict.fromkeys(found for node in compound for found in _generators(node, opaque)))


@remembered
def _generators(node: sp.Basic, opaque: bool) -> tuple[sp.Expr, ...]:
    children: Iterable[sp.Basic] = node.args
    generator = None
    if isinstance(node, sp.Max | sp.Min):
        children = [_by_absolute_values(node)]
    elif isinstance(node, sp.CRootOf) and node.is_real:
        children, generator = [], node
    elif node.is_Pow and node.exp.is_Rational:
        require_exponent(node.exp)
        generator = None if node.exp.is_Integer else _root(node)
    elif isinstance(node, sp.Abs):
        generator = node
    elif isinstance(node, sp.Expr) and not isinstance(node, sp.Add | sp.Mul | Quantity):
        if not opaque:
            raise ValueError(
                f"{node} is not real algebraic: use rational operations, roots, Abs, Max and Min"
            )
        children, generator = [], node
    inner = _generators_of(children, opaque)
    return inner if generator is None else (*inner, generator)


def _is_radical(node: sp.Expr) -> bool:
    if isinstance(node, sp.CRootOf):
        return bool(node.is_real)
    return isinstance(node, sp.Abs) or (node.is_Pow and node.exp.is_Rational)


def _root(power: sp.Pow) -> sp.Expr:
    return sp.Pow(power.base, sp.Rational(1, power.exp.q), evaluate=False)


def _by_absolute_values(extreme: sp.Max | sp.Min) -> sp.Expr:
    sign = 1 if isinstance(extreme, sp.Max) else -1
    return reduce(lambda a, b: (a + b + sign * sp.Abs(a - b, evaluate=False)) / 2, extreme.args)


def rational(number: flint.fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))
