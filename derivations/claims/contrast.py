"""How a refuted formula differs from the derived one: by a factor of one sign, or in one term.

Each answer is decided under the hypotheses of the refutation, and joins it as an internal obligation.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.logic.boolalg import Boolean

from derivations.algebra import statements
from derivations.algebra.calculus import derivative
from derivations.algebra.field import factored
from derivations.algebra.identity import reduces_to_zero
from derivations.algebra.region import Region
from derivations.algebra.sides import entries
from derivations.algebra.signs import truth
from derivations.algebra.sizes import TooLarge
from derivations.core.evidence import Finding
from derivations.core.exact import Point, exact, substitute, symbols_of
from derivations.core.grounds import Change, Ground, Multiple, Obligation, Premises, internal, within
from derivations.core.names import Quantity
from derivations.printing.prose import INLINE_WIDTH
from derivations.printing.typeset import width

_TIMEOUT = 10
_WIDEST_FORMULA = 1500
_SHORT_SUM = 16  # which is quoted whole
_NUMBERS = [sign * sp.Rational(size) for size in ("1", "2", "1/2") for sign in (1, -1)]
_CLOSE = sp.Rational(1, 10**20)

Pair = tuple[sp.Expr, sp.Expr]


def contrasted(finding: Finding, proof: Finding | None = None, is_slip: bool = False) -> Finding:
    """A refuted identity with what mends it. The `proof` of its correction may hold the mended formula."""
    failed = next((g for g in finding.grounds if isinstance(g, Obligation) and g.kind == "fails"), None)
    if finding.verdict != "false" or failed is None or failed.sides is None or failed.point is None:
        return finding
    sides, point = failed.sides, failed.point
    region = Region(*failed.hypotheses, witness={x: point[x] for x in symbols_of(*failed.hypotheses)})
    proved = (getattr(g, "sides", None) for g in within(() if proof is None else proof.grounds))
    offered = [entries(each) for each in proved if each and each.derived == sides.derived]
    found: list[Ground] = []
    try:
        for place, pair in entries(sides).items():
            if not reduces_to_zero(exact(pair[0] - pair[1]), region.hypotheses):
                candidates = [each[place][0] for each in offered if place in each]
                if not (said := _Entry(place, *pair, region, point).contrast(candidates, is_slip)):
                    return finding  # a list of changes would seem to be complete
                found += said
    except TooLarge:
        return finding
    return finding.noting(*found)


@dataclass(frozen=True)
class _Entry:
    """An entry in which the sides differ. The `point` is a counterexample, perhaps for another entry."""

    place: tuple[int, ...]
    printed: sp.Expr
    derived: sp.Expr
    region: Region
    point: Point

    def contrast(self, offered: list[sp.Expr], is_slip: bool) -> list[Ground]:
        """A simple factor alone; or else the change and the factor, of which a slip takes the first."""
        sides = self.printed, self.derived
        if max(map(width, map(exact, sides))) > _WIDEST_FORMULA or truth(_equal(*sides), self.point) is None:
            return []
        factor, is_common = self._factor()
        is_quotient = factor is not None and factor.has(sp.Add) and bool(sp.denom(factor).free_symbols)
        if is_common and not is_quotient and (multiple := self._multiple(factor)):
            return multiple
        change = self._changed(offered)
        return change if change and is_slip else [*change, *self._multiple(factor)]

    def _factor(self) -> tuple[sp.Expr | None, bool]:
        """The ratio, and whether the sides share a factor. Of two unrelated sums it would say nothing."""
        for form in (factored, self.region.reduced)[: 1 + _equations(self.region)]:
            printed, derived = form(exact(self.printed)), form(exact(self.derived))
            if printed == 0 or derived == 0:
                break
            factor, is_common = factored(derived / printed), bool(_bases(printed) & _bases(derived))
            if width(factor) <= INLINE_WIDTH and (
                is_common or not (printed.has(sp.Add) and derived.has(sp.Add))
            ):
                return factor, is_common
        return None, False

    def _multiple(self, factor: sp.Expr | None) -> list[Ground]:
        for sign, relation in ((1, sp.Gt), (-1, sp.Lt)) if factor is not None else ():
            one_sign = statements.compare(relation, factor)
            claims = one_sign, _equal(self.derived, factor * self.printed)
            if truth(one_sign, self.point) and (checked := _checked(self.region, *claims)):
                return [Multiple(self.place, factor, sign), checked]
        return []

    def _changed(self, offered: list[sp.Expr]) -> list[Ground]:
        printed, derived, region = self.printed, self.derived, self.region
        candidates = [
            *offered,
            *_made_up(printed, derived, region),
            *_rescaled(printed, derived, region, self.point),
        ]
        if found := _least(printed, candidates):
            mended, (old, new) = found
            if checked := _checked(region, _equal(mended, derived)):
                return [_change(self.place, old, new, is_whole=(old, new) == (printed, mended)), checked]
        return []


def _equal(left: sp.Expr, right: sp.Expr) -> Boolean:
    return sp.Eq(left, right, evaluate=False)


def _change(place: tuple[int, ...], old: sp.Expr, new: sp.Expr, is_whole: bool) -> Change:
    if not is_whole:
        return Change(place, None if old == 0 else old, None if new == 0 else new)
    gone, come = _unshared(sp.Mul.make_args(old), sp.Mul.make_args(new))
    if width(old) > _SHORT_SUM and not (gone and come):
        return Change(place, sp.Mul(*gone) if gone else None, sp.Mul(*come) if come else None, "factor")
    return Change(place, old, new)


def _least(printed: sp.Expr, candidates: list[sp.Expr]) -> tuple[sp.Expr, Pair] | None:
    """The mended formula that takes the least to describe, if that fits in a line."""
    described = [(mended, _narrowed(printed, mended, printed)) for mended in candidates if mended != printed]
    fitting = [each for each in described if max(map(width, each[1])) <= INLINE_WIDTH]
    return min(fitting, key=lambda each: sum(map(width, each[1])), default=None)


def _made_up(printed: sp.Expr, derived: sp.Expr, region: Region) -> Iterator[sp.Expr]:
    """The derived formula, if it is like the printed one; and that one with a term made up for the gap."""
    formula = derived.formula if isinstance(derived, Quantity) else derived
    is_short = formula.is_number or formula.is_Add and max(width(printed), width(formula)) <= _SHORT_SUM
    if is_short or _narrowed(printed, formula, printed)[1] != formula or _bases(printed) & _bases(formula):
        yield formula
    gap = factored(printed - derived)
    if _equations(region):
        gap = min(gap, region.reduced(gap), key=width)
    if width(gap) > 2 * INLINE_WIDTH:
        return
    hole = sp.Dummy()
    for term, frame in _terms(printed, hole):
        if (cofactor := factored(derivative(frame, hole))) != 0:
            new = factored(term - gap / cofactor)
            if not new.is_Add and width(new) <= width(term) + 6:
                yield frame.xreplace({hole: new})
    if printed.is_Add and not gap.has(sp.Add):
        yield printed - gap


def _rescaled(printed: sp.Expr, derived: sp.Expr, region: Region, point: Point) -> Iterator[sp.Expr]:
    """The printed formula with a sign or a letter more or less in one term, where equations hide the gap.

    The counterexample meets the equations, so it tells which of these is worth a proof.
    """
    if not _equations(region):
        return
    hole = sp.Dummy()
    letters = [1, *(x**n for x in symbols_of(printed) if point[x] != 0 for n in (1, -1))]
    factors = [number * letter for letter in letters for number in _NUMBERS]
    gap, *values = (_near(each, point) for each in (printed - derived, *factors))
    for term, frame in [(printed, hole), *_terms(printed, hole)]:
        share = _near(exact(term) * derivative(exact(frame), hole), point)
        for factor, value in zip(factors, values, strict=True):
            if abs(gap + (value - 1) * share) <= abs(gap) * _CLOSE:
                mended = frame.xreplace({hole: factor * term})
                if reduces_to_zero(exact(mended - derived), region.hypotheses):
                    yield mended


def _near(expression: sp.Expr, point: Point) -> sp.Expr:
    return sp.N(substitute(exact(expression), point), 40)


def _terms(formula: sp.Expr, hole: sp.Dummy) -> Iterator[Pair]:
    """Each term of a sum that lies under sums and products only, and the formula with a hole in its place."""
    for n, part in enumerate(formula.args if formula.is_Add or formula.is_Mul else ()):
        others = (*formula.args[:n], *formula.args[n + 1 :])
        for term, frame in [*[(part, hole)] * formula.is_Add, *_terms(part, hole)]:
            yield term, formula.func(frame, *others)


def _narrowed(old: sp.Expr, new: sp.Expr, whole: sp.Expr) -> Pair:
    """The least parts in which two formulas differ, so long as the first can be found in the whole."""
    if inner := _in_brackets(old, new, whole):
        return inner
    gone, come = _unshared(sp.Add.make_args(old), sp.Add.make_args(new))
    if not old.is_Add or width(old) <= _SHORT_SUM:
        return old, new
    if len(gone) == len(come) == 1 and (inner := _in_brackets(gone[0], come[0], whole)):
        return inner
    is_plain = gone and all(sum(node == term for node in sp.preorder_traversal(whole)) == 1 for term in gone)
    return (
        (sp.Add(*gone), sp.Add(*come))
        if old is whole and not gone or is_plain and (come or old is whole)
        else (old, new)
    )


def _in_brackets(old: sp.Expr, new: sp.Expr, whole: sp.Expr) -> Pair | None:
    """Where two products or powers differ inside one pair of brackets."""
    if old.is_Pow and new.is_Pow and old.exp == new.exp:
        old, new = old.base, new.base
    elif old.is_Mul and new.is_Mul:
        gone, come = _unshared(old.args, new.args)
        if len(gone) != 1 or len(come) != 1:
            return None
        old, new = gone[0], come[0]
    else:
        return None
    if not (old.is_Add and new.is_Add):
        return _in_brackets(old, new, whole)
    is_alone = sum(node == old for node in sp.preorder_traversal(whole)) == 1
    return _narrowed(old, new, whole) if is_alone else None


def _unshared(first: tuple[sp.Expr, ...], second: tuple[sp.Expr, ...]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    return [x for x in first if x not in second], [x for x in second if x not in first]


def _bases(product: sp.Expr) -> set[sp.Expr]:
    """Its factors that vary, each with a fixed sign and scale."""
    bases = (part.as_base_exp()[0].primitive()[1] for part in sp.Mul.make_args(product) if part.free_symbols)
    return {-base if base.could_extract_minus_sign() else base for base in bases}


def _equations(region: Region) -> bool:
    return any(isinstance(hypothesis, sp.Eq) for hypothesis in region.hypotheses)


def _checked(region: Region, *claims: Boolean) -> Premises | None:
    finding = region.decide(sp.And(*claims), timeout=_TIMEOUT)
    is_proved = finding.verdict == "holds" and not finding.found_by_solver
    return Premises(internal(finding.grounds), shown=False) if is_proved else None
