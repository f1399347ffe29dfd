"""What a claim shows of its findings: the blocks of its reason, and those of its audit."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import cast

import sympy as sp
from sympy.logic.boolalg import Boolean

from derivations.algebra import statements
from derivations.claims.anonymous import with_names
from derivations.claims.glossary import formulas_in
from derivations.claims.record import ClaimRecord
from derivations.core.evidence import Finding
from derivations.core.exact import free_symbols
from derivations.core.grounds import Ground, Obligation, Premises, Scoped, Theorem, Worded, within
from derivations.printing import conclusions, prose, steps, typeset
from derivations.printing.blocks import Block, block, spelled
from derivations.printing.prose import FLUENT, flat

_OPENING = "^(?:(?:for|if|in|with|let|where|assume) )?"
_HAS_ITS_OWN_FIELD = "hypotheses", "section", "counterexample"


@dataclass(frozen=True)
class Context:
    """What the page has said already: the standing hypotheses, those of the section, and the names."""

    standing: tuple[Boolean, ...] = ()
    section: tuple[Boolean, ...] = ()
    names: Collection[str] = ()


@dataclass(frozen=True)
class Told:
    """A finding on the page. `statement` is there if its first check was to give it."""

    statement: str
    reason: list[Block]
    audit: list[Block]

    @property
    def steps(self) -> list[str]:
        return [
            spelled(each) for each in (*self.reason, *self.audit) if each["kind"] not in _HAS_ITS_OWN_FIELD
        ]


def told(finding: Finding, statement: str | Worded, context: Context, given: Sequence[Boolean] = ()) -> Told:
    """`statement` is the author's words, or the sentence of the check that stands for them."""
    said = [*flat(context.standing), *flat(context.section)]
    own = [hypothesis for hypothesis in flat(given) if hypothesis not in said]
    grounds, stated = with_names(finding.grounds, context.names), None
    if isinstance(statement, Worded):
        stated = cast(Worded, grounds[finding.grounds.index(statement)])
        grounds = tuple(ground for ground in grounds if ground is not stated)
        statement = steps.sentence(stated, said, own)
    is_opened = stated is not None or _has_hypotheses(statement, own, _OPENING)
    # Hypotheses that stand elsewhere in a false statement need no line, but a reason must repeat them.
    is_met = not is_opened and finding.verdict == "false" and _has_hypotheses(statement, own, "")
    assumed = said if is_met else [*said, *own]
    reason, audit = steps.account(grounds, finding.verdict, assumed, finding.counterexample, stated)
    signs = [] if finding.verdict == "false" else _declared_signs(finding.grounds)
    used = [*flat(given), *signs, *_hypotheses(finding.grounds)]
    unsaid = [] if is_opened or is_met else own
    section = [hypothesis for hypothesis in flat(context.section) if hypothesis in used]
    lead = [block("section", f"{listed(section)}.")] if section else []
    if unsaid := [*(sign for sign in signs if sign not in (*said, *own)), *unsaid]:
        lead.append(block("hypotheses", f"{listed(unsaid)}."))
    return Told(statement, [*lead, *reason], audit)


def composed(
    record: ClaimRecord, claim: Told, proof: Told | None, closing: list[Block], read_in: str | None
) -> ClaimRecord:
    """The record with its blocks. `read_in` is an earlier claim that has shown the same reading."""
    reason, audit = list(claim.reason), list(claim.audit)
    is_a_line = record.slip and any(each["kind"] == "change" for each in reason)
    if is_a_line:
        audit = [*(each for each in reason if each["kind"] != "change"), *audit]
        reason = [each for each in reason if each["kind"] == "change"]
    if proof is not None:
        shown = [each for each in proof.reason if each["kind"] != "section" or each not in reason]
        reason += [block("correction", proof.statement), *([] if is_a_line else shown)]
        if checked := [*(shown if is_a_line else []), *proof.audit]:
            audit += [block("text", "For the correction:"), *checked]
    if record.reading:
        if record.other_verdict == record.verdict:
            audit += [
                block("reading", record.reading),
                block("text", "The other reading has the same verdict."),
            ]
        else:
            reason.append(block("reading", f"As in [[{read_in}]]." if read_in else record.reading))
            audit += [block("text", f"Verdict under the other reading: {record.other_verdict}.")] * bool(
                record.other_verdict
            )
    if record.witness:
        audit.append(block("text", f"The hypotheses are met at {record.point_latex}."))
    return replace(record, reason=reason, audit=[*audit, *closing])


def listed(hypotheses: Sequence[Boolean]) -> str:
    """A conjunction, in which the symbols that are positive share one sign: "a, b, c > 0"."""
    positive = [
        h for h in hypotheses if isinstance(h, sp.Gt) and h.lhs.is_Symbol and h.rhs == 0 and h.lhs.is_positive
    ]
    if len(positive) < 2:
        return FLUENT.conjunction(hypotheses)
    rest = FLUENT.conjunction(h for h in hypotheses if h not in positive)
    return f"${', '.join(typeset.latex(h.lhs) for h in positive)} > 0$" + f"{'; ' * bool(rest)}{rest}"


def _has_hypotheses(statement: str, hypotheses: Sequence[Boolean], before: str) -> bool:
    """Whether the statement gives them after the pattern `before`, in any way that they are printed."""
    ways = prose.conjunction(hypotheses), FLUENT.conjunction(hypotheses), conclusions.opening(hypotheses)
    lowered = statement[:1].lower() + statement[1:]
    return any(re.search(rf"{before}{re.escape(said)}(?!\w|\.\d)", lowered) for said in ways)


def _declared_signs(grounds: Iterable[Ground]) -> list[Boolean]:
    """What the symbols' own assumptions add to the statements that are made for all their values."""
    general = (
        g
        for g in _printed(grounds)
        if not isinstance(g, Obligation) or g.kind in ("always", "never") and not g.internal
    )
    symbols = free_symbols(*formulas_in(list(general)))
    declared = sorted((x for x in symbols if not isinstance(x, sp.Dummy)), key=sp.default_sort_key)
    return list(statements.assumptions(declared))


def _printed(grounds: Iterable[Ground]) -> Iterator[Ground]:
    for ground in grounds:
        if isinstance(ground, Premises):
            yield from _printed(ground.grounds if ground.shown or ground.audited else ())
        else:
            yield ground
            yield from _printed(ground.reason if isinstance(ground, Theorem) else ())


def _hypotheses(grounds: Iterable[Ground]) -> list[Boolean]:
    scoped = (g for g in within(grounds) if isinstance(g, Obligation | Scoped | Theorem))
    return flat(h for g in scoped for h in (g.given if isinstance(g, Theorem) else g.hypotheses))
