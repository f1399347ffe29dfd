"""Different things that print alike, such as the symbols x1 and x_1. A formula that holds both misleads."""

from __future__ import annotations

import re
from collections.abc import Iterable

import sympy as sp

from derivations.claims.glossary import formulas_in
from derivations.core.exact import free_symbols
from derivations.core.grounds import Ground, within
from derivations.core.names import Quantity, names_in, remembered, unfolded
from derivations.printing import typeset


def confusion(grounds: Iterable[Ground]) -> str | None:
    """A sentence on the first two things that print alike in one of the author's checks."""
    own = (ground for ground in within(grounds) if not getattr(ground, "internal", False))
    return next(filter(None, (among(*formulas_in(ground)) for ground in own)), None)


@remembered
def among(*formulas: sp.Basic) -> str | None:
    symbols = sorted(free_symbols(*formulas), key=sp.default_sort_key)
    quantities = (name for name in names_in(*formulas) if isinstance(name, Quantity))
    seen: dict[str, sp.Expr] = {}
    for thing in (*(x for x in symbols if type(x) is sp.Symbol), *quantities):
        printed = typeset.latex(thing)
        first = seen.setdefault(_look(printed), thing)
        if first != thing and unfolded(first) != unfolded(thing):
            return f"{_described(first)} and {_described(thing)} both print as ${printed}$"
    return None


@remembered
def _look(latex: str) -> str:
    """Without spaces, and without the braces that group one thing."""
    latex = re.sub(r"\s+|\\[,;! ]", "", latex.replace(r"\ast", "*"))
    return re.sub(r"\{(\\[a-zA-Z]+|[^{}])\}", r"\1", latex)


def _described(thing: sp.Expr) -> str:
    return f"the name {thing.name!r}" if isinstance(thing, Quantity) else f"the symbol {thing.name!r}"
