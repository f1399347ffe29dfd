"""The one way to apply a theorem. A theorem feeds a `Proof` with mathematics, and the proof keeps the rules.

1. Nothing holds where an input is undefined, as it was typed, and nothing is refuted there.
2. "Never" includes "defined": each condition must have a value wherever those before it are met.
3. "Exists" and "false" need a checked point, which meets the assumptions of its symbols.
4. Every answer that a conclusion rests on is recorded, as the theorem's own obligation.
5. An unmet hypothesis, an undecided query and a size limit give `open`. Any other error is an error.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, wraps
from typing import Any, ParamSpec, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from derivations.algebra import Region, solver
from derivations.algebra.domains import moved, on_parameters, typed_domain, unsettled
from derivations.algebra.field import Field
from derivations.algebra.obligations import decided, refuted
from derivations.algebra.search import simple_point
from derivations.algebra.signs import first_unmet, truth
from derivations.algebra.sizes import TooLarge
from derivations.algebra.solver import Undecided, satisfy
from derivations.algebra.statements import compare, domain
from derivations.core.evidence import Check, Finding, all_of, undecided
from derivations.core.exact import Point, as_written, mentions, substitute
from derivations.core.grounds import Ground, Premises, Sentence, Theorem, Words, distinct, internal, within
from derivations.model.facts import NotShown
from derivations.model.system import System

# z3's work on one query, counted by itself and not by a clock. A unit is about a second.
FOR_BREVITY = 0.3  # where an answer only shortens a formula
FOR_A_VERDICT = 2.0  # where a verdict, or the choice of a route to it, hangs on the answer

_MAX_TERMS = {FOR_BREVITY: 100, FOR_A_VERDICT: 600}  # z3 counts little of its work on a longer sum
_TRIVIAL = Finding("holds", "exact")

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Conditions = Sequence[Boolean]


class Unmet(Exception):
    """Hypothesis `number` is not shown. `degenerate` says that a genericity condition fails throughout."""

    def __init__(self, finding: Finding, number: int = 0, degenerate: bool = False) -> None:
        self.finding, self.number, self.degenerate = finding, number, degenerate


def attempt(work: Callable[[], Result], otherwise: Callable[[Unmet], Result]) -> Result:
    """The boundary at which an obstacle becomes a finding."""
    try:
        return work()
    except Unmet as obstacle:
        return otherwise(obstacle)
    except (Undecided, TooLarge, NotShown) as reason:
        return otherwise(Unmet(undecided(f"The computation stopped: {reason}.")))


def theorem(call: Callable[Arguments, Finding]) -> Callable[Arguments, Finding]:
    """For a public call that feeds a `Proof`."""

    @wraps(call)
    def applied(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Finding:
        return attempt(lambda: call(*args, **kwargs), lambda obstacle: obstacle.finding)

    return applied


class Proof:
    """A theorem, whose `name` follows "By ...", being applied for all the parameters `given`.

    Questions are asked on `region`, which is `given` less any parameters at which an input is undefined. With
    a `system`, its variables range over the phase space, of which its poles are no part. `earlier` are
    findings that it builds on.
    """

    def __init__(
        self, name: str = "", given: Any = None, system: System | None = None, earlier: Iterable[Finding] = ()
    ) -> None:
        self.name, self.system = name, system
        self.values = (
            {} if system is None else dict(system.values)
        )  # so that it says which system it is about
        self.given = self.region = Region.of(given)
        self._hypotheses: list[tuple[Words, Finding]] = []
        self._lemmas: list[Ground] = [ground for finding in earlier for ground in finding.grounds]
        self._reason: list[Ground] = []
        self._undefined: Sentence | None = None
        self._answers: dict[tuple[frozenset[Boolean], float], Point | Undecided | None] = {}
        if self.given.stated and (scope := self.given.inhabited()).verdict == "vacuous":
            raise Unmet(replace(scope, grounds=internal(scope.grounds)))
        if system is not None:
            self.defined(on_parameters(system.domain, system.variables))

    # Inputs

    def read(self, value: Any, where: Conditions = (), names: Mapping[sp.Symbol, Any] | None = None) -> Any:
        """An argument as written, with new `names` for symbols. It must be defined wherever `where` holds."""
        written = as_written(value)
        require_expandable(written)
        self.defined(moved(typed_domain(value), names or {}), where)
        return substitute(written, names) if names and mentions(written, *names) else written

    def defined(self, conditions: Iterable[Boolean], where: Conditions = ()) -> None:
        """Check the conditions of a domain. Where one fails, only a refutation is still possible."""
        variables = () if self.system is None else self.system.variables
        for condition in (each for listed in conditions for each in unsettled([listed])):
            in_phase_space = mentions(condition, *variables)
            if not Field(condition, opaque=True).is_algebraic:
                raise Unmet(undecided(self._undefined or _undefined_words(condition, None)))
            found = (
                self.never(where=[*where, condition.negated]) if in_phase_space else self.always(condition)
            )
            if found.verdict == "holds":
                self.add(*found.grounds)
                continue
            self._undefined = self._undefined or _undefined_words(condition, _shown_point(found))
            if not in_phase_space:
                self.region = self.region.where(condition)
                if self.region.inhabited().verdict != "holds":
                    raise Unmet(undecided(self._undefined))

    # Questions that get the solver's whole time, and give a finding for `need`

    def always(self, *statements: Boolean, on: Region | None = None) -> Finding:
        """That the statements are defined and true throughout the region, or `on` a part of it."""
        region, statement = on or self.region, sp.And(*statements)
        if statement is sp.true:
            return _TRIVIAL
        if statement.free_symbols:
            return region.decide(statement)
        if truth(statement, {}):  # numbers are compared directly: the solver is slow on several roots
            return Finding("holds", "exact", decided("exists", (), (statement,), "substitution", {}))
        if (scope := region.inhabited()).verdict != "holds":
            return scope
        return refuted(statement, region.stated, scope.witness or {}, scope.found_by_solver)

    def never(self, *conditions: Boolean, where: Conditions = (), counterexample: Any = None) -> Finding:
        """That no parameters, with any values of the other symbols, meet `where` and the conditions."""
        findings = []
        for number, case in enumerate(_cases(where, conditions)):
            written = None if number else counterexample
            if written is None and self._answers.get((frozenset(case), FOR_A_VERDICT), ()) is None:
                findings.append(Finding("holds", "exact", self._exclusion(case)))
                continue
            findings.append(found := self.region.excludes(*case, counterexample=written))
            if found.verdict == "false" and number:
                return undecided(_undefined_words(case[-1].negated, _shown_point(found)))
            if found.verdict != "holds":
                return found
        return all_of(_TRIVIAL, *findings)

    def never_any(self, cases: Iterable[Conditions]) -> Finding:
        """`never` for each case, up to the first that fails."""
        return every(self.never(*case) for case in cases)

    # Brief questions, with the same answers on every machine

    def possible(self, *conditions: Boolean) -> bool:
        """Whether `never` is not shown at once. This guides a choice, and records nothing."""
        return any(self._ask(case, FOR_A_VERDICT) is not None for case in _cases((), conditions))

    def excludes(self, where: Conditions, *conditions: Boolean, effort: float = FOR_BREVITY) -> bool:
        """Whether `never` is shown. If so, that is recorded."""
        cases = _cases(where, conditions)
        if is_shown := all(self._ask(case, effort) is None for case in cases):
            self.add(*(ground for case in cases for ground in self._exclusion(case)))
        return is_shown

    def exists(self, where: Conditions, *conditions: Boolean, effort: float = FOR_BREVITY) -> bool | None:
        """Whether some point meets all the conditions, or None if neither is shown. An answer is recorded."""
        if self.excludes(where, *conditions, effort=effort):
            return False
        point = self._ask([*where, *conditions], effort)
        if not isinstance(point, dict) or first_unmet([*self.region.hypotheses, *where, *conditions], point):
            return None
        self.add(*decided("exists", self.region.stated, (*where, *conditions), "solver"))
        return True

    def example(self, *conditions: Boolean, symbols: Iterable[sp.Symbol] = ()) -> Point | None:
        """A simple point that meets the conditions, the same on every machine. None proves nothing."""
        if (point := simple_point([*self.region.hypotheses, *conditions], symbols)) is not None:
            self.add(*decided("exists", self.region.stated, conditions, "substitution", point))
        return point

    # The argument

    def need(self, words: Words, *parts: Boolean | Check, generic: bool = False, advice: str = "") -> None:
        """Check a hypothesis, or raise `Unmet`. A `generic` one fails only at a degenerate point."""
        found = self._checked(parts)
        if found.verdict != "holds":
            is_degenerate = generic and self.always(sp.Not(sp.And(*parts))).verdict == "holds"
            raise self.unmet(words, *_failure(found), *filter(None, [advice]), degenerate=is_degenerate)
        if found.evidence == "numerical":
            raise ValueError("a theorem needs exact or validated premises, and one of these is numerical")
        self._hypotheses.append((words, found))
        self.because(*(g for used in found.grounds if isinstance(used, Theorem) for g in used.reason))

    def shows(self, words: Words, *parts: Boolean | Check) -> bool:
        """Whether a hypothesis holds, for a theorem that has another way if it does not."""
        if is_shown := (found := self._checked(parts)).verdict == "holds":
            self.need(words, found)
        return is_shown

    def unmet(self, words: Words, *why: Ground, degenerate: bool = False) -> Unmet:
        """The obstacle that a hypothesis is not shown, for the caller to raise."""
        if self._undefined is not None:
            return Unmet(undecided(self._undefined))
        name = self.name[:1].upper() + self.name[1:]
        lead = Sentence("{} does not apply here. It needs that {}.", name, words)
        return Unmet(Finding("open", None, internal((lead, *why))), len(self._hypotheses) + 1, degenerate)

    def first_of(self, routes: Iterable[Callable[[], Result]], advice: str = "") -> Result:
        """The first route that meets its hypotheses. If none does, the one that got furthest says why."""
        records: list[list[Any]] = [self._hypotheses, self._lemmas, self._reason]
        name, sizes, failures = self.name, [len(record) for record in records], []
        for route in routes:
            try:
                return route()
            except Unmet as obstacle:
                failures.append(obstacle)
                self.name = name
                for record, size in zip(records, sizes, strict=True):
                    del record[size:]
        furthest = max(failures, key=lambda failure: failure.number)
        raise Unmet(furthest.finding.noting(advice)) if advice and self._undefined is None else furthest

    def add(self, *grounds: Ground) -> None:
        """Record what the conclusion rests on, out of view."""
        self._lemmas += grounds

    def because(self, *grounds: Ground) -> None:
        """Hand over the decisive quantity, or a sentence about it: what the reader sees of the proof."""
        self._reason += grounds

    def reduced(self, expression: sp.Expr, on: Region | None = None) -> sp.Expr:
        """An equal expression for the reason, shortened by the equations of the region or of a part."""
        region = on or self.region
        if not expression.free_symbols or not any(isinstance(h, sp.Eq) for h in region.hypotheses):
            return expression
        if (short := region.reduced(expression)) == expression:
            return expression
        if (same := region.equal(short, expression)).verdict != "holds":
            return expression
        self.add(*same.grounds)
        return short

    # Verdicts

    def holds(self, conclusion: Words) -> Finding:
        """The theorem's conclusion."""
        scope = self._scope()
        checked = tuple((words, internal(found.quietly().grounds)) for words, found in self._hypotheses)
        applied = Theorem(
            self.name, conclusion, checked, self.given.stated, distinct(self._reason), self.values
        )
        is_argued = any(found.argued for _, found in self._hypotheses)
        grounds = (applied, *scope.grounds, Premises(internal(self._lemmas), shown=False))
        return replace(scope, evidence="theorem", grounds=grounds, argued=is_argued)

    def exactly(self, *said: Ground) -> Finding:
        """A conclusion that only sums up what was recorded. It is exact, unless a theorem is among that."""
        scope = self._scope()
        grounds = (*said, *scope.grounds, self.record)
        is_exact = not any(isinstance(ground, Theorem) for ground in within(grounds))
        return replace(scope, evidence="exact" if is_exact else "theorem", grounds=grounds)

    def false(self, found: Finding | Point, *said: Ground) -> Finding:
        """The refutation by a check that failed, or by a point from `example`."""
        if not isinstance(found, Finding):
            found = Finding("false", "exact", counterexample=found)
        point = {x: value for x, value in (found.counterexample or {}).items() if not x.is_Dummy}
        typed = (*self.region.hypotheses, *(() if self.system is None else self.system.domain))
        if unmet := first_unmet([c for c in typed if c.free_symbols <= set(point)], point):
            raise AssertionError(f"the counterexample {point} does not meet {unmet}")
        return replace(found, grounds=(*internal(found.grounds), *said, self.record), counterexample=point)

    def open(self, *said: Ground) -> Finding:
        return Finding("open", None, (*said, self.record))

    @property
    def record(self) -> Premises:
        """All that was checked so far, out of view."""
        checked = (ground for _, found in self._hypotheses for ground in found.grounds)
        return Premises(internal((*self._lemmas, *checked)), shown=False)

    def _scope(self) -> Finding:
        """That the inputs are defined throughout, and that the parameters are not none, with a witness."""
        if self._undefined is not None:
            raise Unmet(undecided(self._undefined))
        scope = self.given.inhabited() if self.given.stated else _TRIVIAL
        if scope.verdict != "holds":
            raise Unmet(scope)
        witness = None if scope.found_by_solver else scope.witness
        return Finding("holds", "exact", internal(scope.grounds), witness=witness)

    def _checked(self, parts: Iterable[Boolean | Check]) -> Finding:
        return every(part.finding() if isinstance(part, Check) else self.always(part) for part in parts)

    def _exclusion(self, case: Conditions) -> tuple[Ground, ...]:
        scope = self.region.inhabited() if self.region.stated else _TRIVIAL
        return decided(
            "never", self.region.stated, case, "solver", None if scope.found_by_solver else scope.witness
        )

    def _ask(self, case: Conditions, effort: float) -> Point | Undecided | None:
        """A real point of the region that meets the conditions, None if there is none, or why neither."""
        if (key := (frozenset(case), effort)) not in self._answers:
            try:
                self._answers[key] = self._search(case, effort)
            except (Undecided, TooLarge) as reason:
                self._answers[key] = Undecided(reason)
        return self._answers[key]

    def _search(self, case: Conditions, effort: float) -> Point | None:
        lengths = [len(each.args) for each in sp.Tuple(*case).atoms(sp.Add)]
        if max(lengths, default=0) > _MAX_TERMS[effort] or sum(lengths) > 2 * _MAX_TERMS[effort]:
            raise Undecided("the sums are too long for the solver")
        with solver.effort(effort):
            conditions = [*self.region.hypotheses, *case]
            # Most wrong choices fail at a sample, and far sooner than in general.
            is_sampled = self.system is not None and self._sample
            if is_sampled and (point := satisfy([*self._sample, *conditions])) is not None:
                return point
            return satisfy(conditions)

    @cached_property
    def _sample(self) -> list[Boolean]:
        ones = dict.fromkeys(self.system.parameters if self.system else (), sp.S.One)
        return [
            compare(sp.Eq, x - value) for x, value in (ones | (self.region.inhabited().witness or {})).items()
        ]


def every(checks: Iterable[Finding]) -> Finding:
    """The conjunction, or else the first check that does not hold. None is made after that."""
    passed = [_TRIVIAL]
    for check in checks:
        if check.verdict != "holds":
            return check
        passed.append(check)
    return all_of(*passed)


def _cases(where: Conditions, conditions: Conditions) -> list[list[Boolean]]:
    """What must be impossible: all the conditions together, and each being undefined after the earlier."""
    met = [condition for condition in where if condition is not sp.true]
    cases = []
    for condition in (each for each in conditions if each is not sp.true):
        known = {*met, *domain(*met)}
        cases += [[*met, needed.negated] for needed in unsettled(domain(condition)) if needed not in known]
        met.append(condition)
    return cases if sp.false in met else [met, *cases]


def _failure(found: Finding) -> tuple[Ground, ...]:
    """Why a hypothesis is not shown, in words that cannot be taken for a refutation of the conclusion."""
    if found.verdict != "false":
        return found.grounds
    place = (
        Sentence(" at {}", point) if (point := _shown_point(found)) else " somewhere" * found.found_by_solver
    )
    words = Sentence("That hypothesis fails{}, which does not refute the conclusion.", place)
    return words, Premises(found.grounds, shown=False)


def _shown_point(found: Finding) -> Point | None:
    """A point that the solver chose is left out: the text may be stored."""
    if found.verdict != "false" or found.found_by_solver:
        return None
    return {x: value for x, value in (found.counterexample or {}).items() if not x.is_Dummy}


def _undefined_words(condition: Boolean, point: Point | None) -> Sentence:
    detail = Sentence(", which fails at {}", point) if point else ", and that is not shown" * (point is None)
    return Sentence("The formulas are defined only where {}{}.", condition, detail)


def require_expandable(formula: sp.Basic) -> None:
    """Input past a limit is an error, where a limit that is met on the way is an obstacle."""
    try:
        for part in [formula] if isinstance(formula, sp.Expr) else formula.atoms(sp.Add, sp.Mul, sp.Pow):
            Field(part, opaque=True).convert(part)
    except TooLarge as reason:
        raise ValueError(str(reason)) from None
