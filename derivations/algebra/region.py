"""A set of parameters, given by hypotheses and by points that are checked to meet them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from derivations.algebra import statements
from derivations.algebra.certificate import PositiveCoordinates
from derivations.algebra.decision import decide_with, find_point
from derivations.algebra.field import Field, factored, irreducibles
from derivations.algebra.obligations import decided, refuted, restated
from derivations.algebra.reduction import reduced
from derivations.algebra.search import simple_point
from derivations.algebra.shortcuts import coordinates_for
from derivations.algebra.sides import differences, entries, side
from derivations.algebra.signs import first_unmet, sign, truth
from derivations.algebra.solver import TIMEOUT, Undecided
from derivations.algebra.statements import compare
from derivations.core.evidence import Finding
from derivations.core.exact import Point, as_written, exact, exact_point, substitute, symbols_of
from derivations.core.grounds import Sentence, Sides
from derivations.core.names import unfolded

Values = Mapping[sp.Symbol, Any]


class Region:
    """All real values that meet some hypotheses, the symbols' own assumptions among them.

    `witness` is a point of the region, or a list of points, each checked by substitution. A value may be a
    formula in the other values. The points show that the region is not empty, and are the first tried as
    counterexamples, so that what a notebook displays does not depend on the solver.
    """

    def __init__(self, *hypotheses: Any, witness: Values | Sequence[Values] = ()) -> None:
        self.stated = statements.stated(hypotheses)
        self.hypotheses = tuple(map(unfolded, statements.conjuncts(self.stated)))
        self._written = [exact_point(values) for values in _listed(witness)]
        self._inhabited: Finding | None = None
        for values in self._written:
            if problem := self._problem(_resolved(values)):
                raise ValueError(f"the witness {_resolved(values)} {problem}")

    @staticmethod
    def of(given: Any) -> Region:
        """The argument `given` of a public call: a region, a list of hypotheses, one hypothesis or None."""
        if isinstance(given, Region):
            return given
        return Region(*statements.hypotheses(given))

    def __repr__(self) -> str:
        return f"Region({', '.join(map(str, self.hypotheses))})"

    @property
    def witness(self) -> Point | None:
        """The first point of the region that was written down."""
        return _resolved(self._written[0]) if self._written else None

    def where(self, *hypotheses: Any, witness: Values | Sequence[Values] = ()) -> Region:
        """The part of this region that meets more hypotheses. It keeps those of our points that lie in it.

        A new `witness` needs only the values that differ from our own first point.
        """
        part = Region(*self.stated, *hypotheses, witness=[self._over(w) for w in _listed(witness)])
        part._written += [values for values in self._written if not part._problem(_resolved(values))]
        return part

    def decide(
        self, statement: Any, counterexample: Values | None = None, timeout: float = TIMEOUT
    ) -> Finding:
        """The verdict on a statement throughout the region. The premise of an `Implies` is a hypothesis too.

        A `counterexample` needs only the values that differ from the witness. If it is not one, the
        finding is open, and says so.
        """
        statement = statements.statement(statement)
        if isinstance(statement, sp.Implies):
            written = None if counterexample is None else self._over(counterexample)
            return self.where(statement.args[0]).decide(statement.args[1], written, timeout)
        needed = set(symbols_of(statement, *self.stated))
        if counterexample is not None:
            return self._check_counterexample(statement, _resolved(self._over(counterexample)), timeout)
        for point in map(_resolved, self._written):
            if needed <= set(point) and not truth(statement, point):
                return refuted(statement, self.stated, _only(point, needed))
        return decide_with(statement, self.stated, self._shown_witness(), timeout)

    def inhabited(self) -> Finding:
        """That some point meets the hypotheses, with that point as the witness; or else `vacuous`."""
        if self._inhabited is not None:
            return self._inhabited
        finding = self.decide(sp.true)
        if finding.verdict == "holds":
            self._inhabited = finding = restated(
                finding, kind="exists", conclusions=(), method="substitution"
            )
        return finding

    def excludes(self, *conditions: Any, counterexample: Values | None = None) -> Finding:
        """That no point of the region meets all the conditions. One that is undefined there is not met."""
        stated = statements.stated(conditions)
        written = None if counterexample is None else self._over(counterexample)
        finding = self.where(*stated).decide(sp.false, written)
        if finding.verdict == "false":
            point = None if finding.found_by_solver else finding.counterexample
            return replace(finding, grounds=decided("exists", self.stated, stated, "substitution", point))
        if finding.verdict != "vacuous" or (finding := self.inhabited()).verdict != "holds":
            return finding
        point = None if finding.found_by_solver else finding.witness
        hint = coordinates_for(statements.conjuncts((*self.stated, *stated)))
        return replace(finding, grounds=decided("never", self.stated, stated, "solver", point, hint))

    def exists(self, *conditions: Any, at: Values | None = None) -> Finding:
        """That some point of the region meets the conditions: `at`, one of its own, or a simple one."""
        stated = statements.stated(conditions)
        part = self.where(*stated)
        needed = symbols_of(*part.stated)
        point = part.witness if at is None else _resolved(self._over(at))
        if point is not None and not part._problem(point):
            shown = _only(point, needed)
            return Finding("holds", "exact", decided("exists", self.stated, stated, "substitution", shown))
        wrong = () if point is None else (f"The point {point} {part._problem(point)}.",)
        try:
            found = find_point(statements.conjuncts(part.stated))
        except Undecided as reason:
            return Finding("open", None, (*wrong, f"{reason}."))
        if wrong:
            return Finding(
                "open", None, (*wrong, f"The solver finds {found.point if found else 'no such point'}.")
            )
        if found is None:
            return Finding("false", "exact", decided("never", self.stated, stated, "solver"))
        if found.by_solver:
            grounds = decided("exists", self.stated, stated, "solver")
        else:
            grounds = decided("exists", self.stated, stated, "substitution", found.point)
        return Finding("holds", "exact", grounds, witness=found.point, found_by_solver=found.by_solver)

    def equal(
        self, printed: Any, derived: Any, name: str | None = None, counterexample: Values | None = None
    ) -> Finding:
        """That two expressions, tuples or matrices are equal in the region. `name` is LaTeX for both."""
        sides = Sides(side(printed), side(derived), name)
        equations = [sp.Eq(a, b, evaluate=False) for a, b in entries(sides).values()]
        finding = self.decide(equations[0] if len(equations) == 1 else sp.And(*equations), counterexample)
        if finding.verdict == "vacuous":
            return finding
        if finding.verdict == "false":
            finding = finding.noting(*differences(sides, finding.counterexample or {}))
        return restated(finding, sides=sides)

    def vanishes(self, expression: Any) -> bool:
        """Whether the expression is proved to be zero throughout the region."""
        return self.decide(compare(sp.Eq, exact(expression))).verdict == "holds"

    def reduced(self, expression: Any) -> sp.Expr:
        """An expression that equals this one throughout the region, shortened by its equations and factored.

        It divides only by what is proved not to vanish, so it is defined wherever the original is.
        """
        return reduced(exact(expression), self.hypotheses)

    def positive(self, expression: Any, coordinates: Sequence[Any] = ()) -> Finding:
        """That a rational expression is positive throughout the region, by a certificate on each factor.

        `coordinates` are rational functions, positive on the region, that map it onto the positive orthant:
        t/(1-t) for 0 < t < 1. A symbol that none of them mentions is its own coordinate. A factor whose
        coefficients have mixed signs in these coordinates goes to the solver.
        """
        claimed = compare(sp.Gt, as_written(expression))
        expression, chosen = claimed.lhs, [exact(coordinate) for coordinate in coordinates]
        field = Field(expression)
        if field.radicals:
            raise ValueError(f"a certificate needs a rational expression, and this has {field.radicals[0]}")
        chosen += [symbol for symbol in field.symbols if symbol not in symbols_of(*chosen)]
        for coordinate in chosen:
            if self.decide(compare(sp.Gt, coordinate)).verdict not in ("holds", "vacuous"):
                return Finding(
                    "open", None, (Sentence("The coordinate {} is not shown to be positive.", coordinate),)
                )
        chart = PositiveCoordinates(chosen) if chosen else None
        certified: list[int] = []

        def remainder(value: sp.Expr) -> sp.Expr:
            """The value with each certified factor replaced by its sign."""
            quotient, rest = field.convert(value), sp.Integer(1)
            for polynomial, direction in (quotient.top, 1), (quotient.bottom, -1):
                content, factors = irreducibles(polynomial)
                rest *= sign(field.expanded(field.one * content))
                for factor, power in factors:
                    known = chart.sign(factor, field.symbols) if chart else None
                    certified.extend([len(factor)] if known else [])
                    rest *= (sp.Integer(known) if known else field.expanded(factor)) ** (
                        direction * int(power)
                    )
            return rest

        defined = [compare(sp.Ne, remainder(condition.lhs)) for condition in statements.domain(expression)]
        finding = self.decide(sp.And(*defined, compare(sp.Gt, remainder(expression))))
        if finding.verdict == "false":
            # A certified factor keeps its sign at any values of the symbols that no hypothesis mentions.
            others = (simple_point((), field.symbols) or {}) | _only(self.witness or {}, field.symbols)
            point = others | (finding.counterexample or {})
            if not set(field.symbols) <= set(point) or truth(claimed, point):
                return self.decide(claimed)
            return refuted(claimed, self.stated, point, finding.found_by_solver)
        if finding.verdict != "holds":
            return finding
        finding = restated(finding, conclusions=(claimed,), method="certificate", coordinates=tuple(chosen))
        if max(certified, default=0) <= 1:
            return finding
        note = (
            "Certificate: a factor of {} terms has coefficients of one sign in the positive coordinates {}."
        )
        return finding.noting(Sentence(note, str(max(certified)), tuple(chosen)))

    def _over(self, values: Values) -> Point:
        return (self._written[0] if self._written else {}) | exact_point(values)

    def _problem(self, point: Point) -> str | None:
        """Why the point is not in the region, if it is not."""
        if missing := [symbol for symbol in symbols_of(*self.stated) if symbol not in point]:
            return f"gives no value to {missing[0]}"
        unmet = first_unmet(statements.conjuncts(self.stated), point)
        return f"does not meet the hypothesis {unmet}" if unmet else None

    def _shown_witness(self) -> Point | None:
        return None if self.witness is None else _only(self.witness, symbols_of(*self.stated))

    def _check_counterexample(self, statement: Boolean, point: Point, timeout: float) -> Finding:
        needed = symbols_of(statement, *self.stated)
        missing = [symbol for symbol in needed if symbol not in point]
        problem = f"gives no value to {missing[0]}" if missing else self._problem(_only(point, needed))
        if not problem and not truth(statement, point):
            return refuted(statement, self.stated, _only(point, needed))
        truth_of_it = decide_with(statement, self.stated, self._shown_witness(), timeout)
        instead = (
            f"false at {truth_of_it.counterexample}" if truth_of_it.counterexample else truth_of_it.verdict
        )
        wrong = f"The counterexample {point} {problem or 'satisfies the statement'}."
        return Finding("open", None, (wrong, f"The solver's verdict is: {instead}."))


def _listed(witness: Values | Sequence[Values]) -> Sequence[Values]:
    return [witness] if isinstance(witness, Mapping) else witness


def _only(point: Point, symbols: Any) -> Point:
    return {symbol: value for symbol, value in point.items() if symbol in symbols}


def _resolved(values: Point) -> Point:
    """The point in which each formula in the other values has become a number."""
    point = dict(values)
    for _ in values:
        if not any(value.free_symbols for value in point.values()):
            break
        point = {symbol: exact(substitute(value, point)) for symbol, value in point.items()}
    for symbol, value in point.items():
        if value.free_symbols:
            raise ValueError(f"the value of {symbol} is not a number: it depends on {symbols_of(value)[0]}")
    return {symbol: value if value.is_Rational else factored(value) for symbol, value in point.items()}
