"""The size of a formula as it is written, so that one past a limit is refused before any work on it."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy as sp

from derivations.core.constants import TRIGONOMETRIC
from derivations.core.names import remembered

MAX_EXPONENT = 1000
MAX_DEGREE = 10_000
MAX_DEPTH = 130  # Horner's form of degree 64. SymPy takes several of Python's 1000 frames for each level
MAX_PARTS = 3_000_000

_INFINITE = frozenset(map(type, (sp.nan, sp.zoo, sp.oo, -sp.oo)))
_NOTED = _INFINITE | {sp.Float, type(sp.I), *TRIGONOMETRIC}


class Survey(NamedTuple):
    """The size of a formula, and its kinds of inexact or disguised number."""

    degree: int
    depth: int
    parts: int
    height: int  # the greatest numerator or denominator
    kinds: frozenset[type]


def surveyed(formula: sp.Basic) -> Survey:
    """Refuses what is infinite or past a limit. A part that occurs many times is visited once."""
    try:
        survey = _surveyed(formula)
    except RecursionError:
        raise _past(MAX_DEPTH, "operations inside one another") from None
    if not survey.kinds.isdisjoint(_INFINITE):
        raise ValueError(f"{formula} is undefined or infinite, as after a division by zero")
    return survey


@remembered
def _surveyed(node: Any) -> Survey:
    own = max(abs(node.p), node.q) if node.is_Rational else 1
    alone = Survey(0, 0, 1, own, _NOTED.intersection([type(node)]))
    inner = () if isinstance(node, sp.CRootOf) else map(_surveyed, node.args)
    degrees, depths, parts, heights, kinds = zip(alone, *inner, strict=True)
    found = Survey(_degree(node, degrees), 1 + max(depths), sum(parts), max(heights), frozenset.union(*kinds))
    if found.degree > MAX_DEGREE:
        raise _past(MAX_DEGREE, "a degree, once it is multiplied out,")
    if found.depth > MAX_DEPTH:
        raise _past(MAX_DEPTH, "operations inside one another")
    if found.parts > MAX_PARTS:
        raise _past(MAX_PARTS, "parts, once it is written out,")
    return found


def require_exponent(exponent: sp.Rational) -> None:
    if (height := max(abs(exponent.p), exponent.q)) > MAX_EXPONENT:
        which = f"the exponent {exponent}" if height < 10**30 else "an exponent"
        raise ValueError(f"{which} is past the limit of {MAX_EXPONENT}")


def _degree(node: Any, degrees: tuple[int, ...]) -> int:
    """About that of its numerator or denominator, with a radical or a function taken as its argument."""
    if node.is_Pow and node.exp.is_Rational:
        require_exponent(node.exp)
        return max(*degrees, 1) * abs(node.exp.p)
    if node.is_Mul:
        return sum(degrees)
    if not node.is_Add:
        return max(*degrees, int(node.is_Symbol))
    below: dict[sp.Expr, int] = {}
    for factor in (factor for term in node.args for factor in sp.Mul.make_args(term)):
        if factor.is_Pow and factor.exp.is_Rational and factor.exp.p < 0:
            below[factor.base] = max(below.get(factor.base, 0), _surveyed(factor).degree)
    return max(*degrees, sum(below.values()))


def _past(limit: int, what: str) -> ValueError:
    return ValueError(f"the formula has {what} past the limit of {limit:,}")
