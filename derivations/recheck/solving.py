"""The answer to one question: cvc5 on its translation, then case by case with some plain algebra."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from fractions import Fraction
from functools import cache, partial
from itertools import islice
from random import Random
from urllib.parse import unquote

import cvc5
from sympy import Rational

from derivations.recheck import polynomials, smtlib
from derivations.recheck.formulas import ONE, TRUE, ZERO, Formula, Node, conjuncts, names, node
from derivations.recheck.limits import Server, limited
from derivations.recheck.questions import Answer, Question
from derivations.recheck.translation import any_of, power, translate

GLANCE = 0.1
"""Seconds of processor time for the question as it stands."""

QUICK = 0.4
"""Seconds for the first attempt of each way on a case."""

ORDERS = 24
"""So many orders of the variables are tried: all, if there are four."""

LONG_ATTEMPTS = 5
"""So many of the ways get a second, longer attempt."""

MAX_CASES = 16

Model = dict[str, Fraction | str]
"""The value of each variable. One that is not rational is described in words."""

Outcome = Model | bool | None
"""A point that meets some statements, False if there is none, or None for no answer."""

Way = Callable[[list[Node], list[Node]], Outcome]


def answer(question: Question, seconds: float) -> Answer:
    """Is there such a point? No single attempt takes more than `seconds` of processor time."""
    for name, word in question.arithmetic if question.point is not None else ():
        if _meets(dict(question.point or ())[name], word) is False:
            return Answer(False)
    outcome = _search(question, seconds)
    if not isinstance(outcome, dict):
        return Answer(outcome, "no answer in time" if outcome is None else "")
    for name, word in question.arithmetic:
        if not _meets((outcome | dict(question.point or ())).get(name), word):
            return Answer(None, f"cvc5 works over the reals, and cannot tell that {name} is {word}")
    return Answer(
        True, ", ".join(f"{unquote(name)} = {outcome[name]}" for name in sorted(outcome) if name[0] != "#")
    )


def _search(question: Question, seconds: float) -> Outcome:
    quick = min(QUICK, seconds)
    if (outcome := _first_attempts.call(min(GLANCE, seconds), question)) is not None:
        return outcome
    if (problem := limited(max(seconds, 1), translate, question)) is None:
        return None
    facts, goal = list(problem.facts), any_of(*problem.goals)

    if goal is TRUE and facts:  # then the widest disjunction among the facts gives the cases
        facts.remove(goal := max(facts[::-1], key=lambda fact: len(_cases(fact))))
    zeros = [fact for fact in facts if fact.head == "or" and all(each.head == "=" for each in fact.args)]
    cases = [case + option for case in _cases(goal) for option in _cases(node("and", *zeros))]
    ways = _ways(facts, question, quick)

    def attempt(way: int, case: list[Node]) -> Outcome:
        """A way may weaken the statements, so a point that it finds counts only if it meets the originals."""
        if not isinstance(outcome := ways[way](facts, case), dict):
            return outcome
        pinned = [node("=", name, value) for name, value in outcome.items() if isinstance(value, Fraction)]
        return outcome if isinstance(outcome := solve([*pinned, *facts, *case]), dict) else None

    ranking = list(range(len(ways)))

    def settled(case: list[Node], limit: float, tries: int) -> Outcome:
        for way in ranking[:tries]:
            if (outcome := attempts.call(limit, way, case)) is not None:
                ranking.insert(0, ranking.pop(ranking.index(way)))  # the next case is likely to be similar
                return outcome
        return None

    with closing(Server(attempt)) as attempts:
        pending = []
        for case in cases:
            if isinstance(outcome := settled(case, quick, len(ways)), dict):
                return outcome
            if outcome is None:
                pending.append(case)
        for case in pending:
            if (outcome := settled(case, seconds, LONG_ATTEMPTS)) is not False:
                return outcome
    return False


def _as_translated(question: Question) -> Outcome:
    problem = translate(question)
    return solve([*problem.facts, any_of(*problem.goals)])


_first_attempts = Server(_as_translated)


def _ways(facts: list[Node], question: Question, quick: float) -> list[Way]:
    """Each way gives False only if the facts and the case cannot all be true."""

    def impossible(statements: Sequence[Node]) -> bool:
        return _side_questions.call(quick, statements) is False

    @cache
    def are_positive() -> bool:
        positive = node("and", *(node(">", each, ZERO) for each in coordinates))
        return _search(Question(False, question.given, positive), quick) is False

    def by_certificate(facts: list[Node], case: list[Node]) -> Outcome:
        if coordinates and not are_positive():
            return None
        own = [
            x
            for x in names(*case)
            if x not in names(*coordinates) and impossible([*facts, node("<=", x, ZERO)])
        ]
        rest = polynomials.certified(case, [*coordinates, *own])
        if rest == case:
            rest = polynomials.certified(polynomials.factored(case), [*coordinates, *own])
        return solve([*facts, *rest])

    def nearby(facts: list[Node], case: list[Node]) -> Outcome:
        return solve([*(fact for fact in facts if set(names(fact)) <= set(names(*case))), *case])

    def in_order(number: int, facts: list[Node], case: list[Node]) -> Outcome:
        """cvc5 orders the variables by their degrees, so truths such as x¹⁰ + 1 > 0 give it another order."""
        entangled = (each for each in conjuncts(*facts, *case) if len(names(each)) > 1)
        if (order := next(islice(_orders(names(*entangled)), number, None), None)) is None:
            return None
        truths = [node(">", node("+", power(x, 10 + 2 * i), ONE), ZERO) for i, x in enumerate(order)]
        return solve(facts + case + truths)

    coordinates = question.coordinates
    ways: list[Way] = [
        lambda facts, case: solve(polynomials.factored(polynomials.reduced(facts + case, impossible))),
        lambda facts, case: solve(facts + case),
        lambda facts, case: solve(polynomials.reduced(facts + case, impossible)),
        lambda facts, case: solve(polynomials.factored(facts + case), linearise=True),
        nearby,
        lambda facts, case: solve(facts),  # any point of the region may refute a large false statement
        *(partial(in_order, number) for number in range(ORDERS)),
    ]
    ways.insert(0 if coordinates else 3, by_certificate)
    return ways


def _orders(variables: list[str]) -> Iterator[list[str]]:
    """Every order once, shuffled in the same way on each run."""
    random, seen = Random(0), list[list[str]]()
    while len(seen) < math.factorial(len(variables)):
        if (order := random.sample(variables, len(variables))) not in seen:
            seen.append(order)
            yield order


def solve(statements: Sequence[Node], *, linearise: bool = False) -> Outcome:
    """Ask cvc5. The option changes only how long it takes."""
    variables = names(*statements)
    solver = cvc5.Solver(cvc5.TermManager())
    for option in (
        ("incremental", "false"),
        ("produce-models", "true"),
        ("nl-ext", "full" if linearise else "none"),
    ):
        solver.setOption(*option)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, smtlib.script(statements, variables), "recheck")
    while not (command := parser.nextCommand()).isNull():
        if complaint := command.invoke(solver, parser.getSymbolManager()):
            raise RuntimeError(complaint)
    result = solver.checkSat()
    if not result.isSat():
        return False if result.isUnsat() else None
    values = map(solver.getValue, parser.getSymbolManager().getDeclaredTerms())
    return {
        name: value.getRealValue()
        if value.isRealValue()
        else f"the root {str(value).partition('number ')[2][:-1]}"
        for name, value in zip(variables, values, strict=True)
    }


_side_questions = Server(solve)


def _cases(goal: Node) -> list[list[Node]]:
    """Conjunctions, one of which is true exactly when the goal is."""
    if goal.head == "or":
        return [case for argument in goal.args for case in _cases(argument)]
    cases: list[list[Node]] = [[]]
    for argument in goal.args if goal.head == "and" else [goal]:
        options = _cases(argument) if argument.head in ("and", "or") else [[argument]]
        if len(cases) * len(options) > MAX_CASES:
            options = [[argument]]
        cases = [case + option for case in cases for option in options]
    return cases


def _meets(value: Formula | None, assumption: str) -> bool | None:
    return getattr(Rational(value), f"is_{assumption}") if isinstance(value, Fraction) else None
