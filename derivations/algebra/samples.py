"""Simple rational numbers at and between the real roots of polynomials in one variable."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

import flint
import sympy as sp
from flint import fmpq

from derivations.algebra.balls import real_roots

MAX_DEGREE = 40  # the roots of a polynomial of higher degree are passed over

_BITS = 128
_APPROACH = 1, 2, 4, 9, 99, 999  # on (0, ∞) these give 1/2, 1/3, 1/5, 1/10, ... and 2, 3, 5, 10, ...
_ROOT = sp.Dummy("x")


def samples(
    polynomials: Sequence[flint.fmpq_poly], accept: Callable[[fmpq], bool], integers: bool = False
) -> list[fmpq]:
    """The simplest number between each two roots, then the rational roots, then numbers nearer to the roots.

    Zero counts as a root. Only numbers that `accept` takes are given: it must depend on the signs alone.
    """
    roots = _root_bounds(polynomials)
    are_all_roots = all(polynomial.degree() <= MAX_DEGREE for polynomial in polynomials)
    ranked = [(1, low) for low, high in roots if low == high and accept(low)]
    for low, high in zip(
        [None, *(high for _, high in roots)], [*(low for low, _ in roots), None], strict=True
    ):
        if low is None or high is None or low < high:
            middle = simplest(low, high)
            gap = itertools.chain([(0, middle)], _towards_the_ends(low, middle, high))
            if not are_all_roots:
                ranked += [entry for entry in gap if accept(entry[1])]
            elif accept(middle):
                ranked += gap
    ranked.sort(key=lambda entry: (entry[0], abs(entry[1].p) + entry[1].q, entry[1] < 0, entry[1].q))
    distinct = {(value.p, value.q): value for _, value in ranked}  # a fraction's own hash is slow
    return [value for value in distinct.values() if value.q == 1 or not integers]


def simplest(low: fmpq | None, high: fmpq | None) -> fmpq:
    """The fraction of least denominator strictly between two bounds of one sign. None is no bound."""
    if low is None or low < 0:
        assert high is not None
        return -simplest(-high, None if low is None else -low)
    wholes = []
    while high is not None and (whole := low.floor()) + 1 >= high:
        wholes.append(whole)
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def irrational_roots(polynomial: flint.fmpq_poly, accept: Callable[[flint.arb], bool]) -> Iterator[sp.Expr]:
    """The real roots that are not rational and whose balls are accepted, the lowest in degree first."""
    for factor in _factors([polynomial]):
        if factor.degree() > 1:
            with flint.ctx.workprec(_BITS):
                accepted = [index for index, ball in enumerate(real_roots(factor)) if accept(ball)]
            for index in reversed(accepted):
                minimal = sp.Poly([int(c) for c in reversed(factor.coeffs())], _ROOT)
                yield sp.rootof(minimal, index, radicals=factor.degree() == 2)


def _towards_the_ends(low: fmpq | None, middle: fmpq, high: fmpq | None) -> Iterator[tuple[int, fmpq]]:
    stride = max(abs(middle), fmpq(1))
    for rank, n in enumerate(_APPROACH, 2):
        far = stride * (n - 1)
        yield rank, simplest(None, middle - far) if low is None else simplest(low, low + (middle - low) / n)
        yield (
            rank,
            simplest(middle + far, None) if high is None else simplest(high - (high - middle) / n, high),
        )


def _factors(polynomials: Iterable[flint.fmpq_poly]) -> list[flint.fmpz_poly]:
    usable = (p.numer() for p in polynomials if 0 < p.degree() <= MAX_DEGREE)
    factors = itertools.chain.from_iterable(p.factor()[1] for p in usable)
    distinct = {tuple(factor.coeffs()): factor for factor, _ in factors}
    return [distinct[key] for key in sorted(distinct, key=lambda key: (len(key), key))]


def _root_bounds(polynomials: Iterable[flint.fmpq_poly]) -> list[tuple[fmpq, fmpq]]:
    """Bounds for each real root, and for zero, in order. Those of a rational root are equal."""
    roots = {(fmpq(0), fmpq(0))}
    with flint.ctx.workprec(_BITS):
        for factor in _factors(polynomials):
            if factor.degree() == 1:
                roots.add((fmpq(-factor[0], factor[1]),) * 2)
            else:
                roots.update((ball.lower().fmpq(), ball.upper().fmpq()) for ball in real_roots(factor))
    return sorted(roots)
