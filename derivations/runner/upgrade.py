"""The one rule for a notebook that any earlier version stored.

What its author wrote is compared: each claim's verdict, statement, counterexample and obligations, the
formulas that it shows, and all that its own code prints. This package's wording is not, nor are the
obligations that a theorem makes for itself.
"""

from __future__ import annotations

import html
import re
from dataclasses import dataclass

from derivations.claims.ledger import SUMMARY_MIME, is_old
from derivations.claims.notebook import OURS, Json, NotebookError
from derivations.claims.record import CLAIM_MIME, DEFINITION_MIME, PAPER_MIME, SHOW_MIME
from derivations.core.verdicts import STRONGEST_FIRST, VERDICTS
from derivations.runner.formulas import first_changed
from derivations.runner.outputs import claim_name, contrast, unmatched_claim

_SAID = "verdict", "statement", "correction", "slip", "reading", "other_verdict"
_STATED = "role", "kind", "hypotheses", "conclusion", "symbols"
_SPELLINGS = {
    r"\operatorname": r"\mathrm",
    r"\lt": "<",
    r"\gt": ">",
    r"\Vert": r"\|",
    r"\vert": "|",
    r"\ast": "*",
    "<span>$</span>": "$",
}


@dataclass(frozen=True)
class Regraded:
    """A claim whose `field`, the evidence of its verdict or of its correction, is not the stored one."""

    paper: str
    id: str
    field: str
    stored: str
    computed: str

    def __str__(self) -> str:
        what = "claim" if self.field == "evidence" else "the correction of claim"
        return f"{what} {self.id} of {self.paper} now has {self.computed} evidence, stored as {self.stored}"


def set_aside(stored: list[Json], computed: list[Json]) -> tuple[list[Json], list[Json], list[Regraded]]:
    """Both lists without this package's displays, and the claims that now have other evidence.

    A display that says something else than it did raises NotebookError.
    """
    if difference := unmatched_claim(stored, computed):
        raise NotebookError(difference)
    old, new = (
        [each for each in side if "data" in each and DEFINITION_MIME not in each["data"]]
        for side in (stored, computed)
    )
    if len(old) != len(new):
        raise NotebookError(f"its displays differ in number: {len(old)} stored, {len(new)} computed")
    regraded: list[Regraded] = []
    aside = {id(each) for each in (*stored, *computed) if DEFINITION_MIME in each.get("data", ())}
    for before, now in zip(old, new, strict=True):
        if CLAIM_MIME in before["data"] or CLAIM_MIME in now["data"]:
            if CLAIM_MIME not in now["data"] or not is_old(before["data"].get(CLAIM_MIME)):
                continue
            regraded += _compare_claims(before["data"], now["data"])
        elif OURS in now["metadata"]:
            _compare_displays(before["data"], now["data"], now["metadata"][OURS])
        else:
            continue
        aside |= {id(before), id(now)}
    stored, computed = ([each for each in side if id(each) not in aside] for side in (stored, computed))
    return stored, computed, regraded


def _compare_claims(stored: Json, computed: Json) -> list[Regraded]:
    name, old, new = claim_name(stored), stored[CLAIM_MIME], computed[CLAIM_MIME]
    _require_same(f"{name}: the stored record", old, new, _SAID)
    # A symbol that plays no part may have left the point, but no value has changed.
    before, now = (record.get("counterexample") or {} for record in (old, new))
    symbols = before.keys() & now.keys() or before.keys() | now.keys()
    _require_same(f"{name}: the stored counterexample", before, now, tuple(symbols))
    if old["format"] > 1:  # the first format stored none
        _require_obligations(name, old.get("obligations", []), new.get("obligations", []))
    if not _displays_its_record(stored):
        raise NotebookError(f"{name}: the stored display does not say what the stored record does")
    changes = [
        Regraded(old["paper"], old["id"], field, old[field], new[field])
        for field in ("evidence", "correction_evidence")
        if old.get(field) != new.get(field)
    ]
    for change in changes:
        if _overstates(change, new):
            raise NotebookError(f"{change}, which overstates it")
    return changes


def _require_obligations(name: str, stored: list[Json], computed: list[Json]) -> None:
    """Each obligation of the author's is stored, by whatever method and at whatever point it was decided."""
    authors = [each for each in computed if not each.get("internal") and each["kind"] != "enclosure"]
    old, new = ([{key: each.get(key) for key in _STATED} for each in side] for side in (stored, authors))
    for obligation in new:
        if obligation not in old:
            others = [each for each in old if each not in new] or [{}]
            nearest = max(others, key=lambda each: sum(each.get(key) == obligation[key] for key in _STATED))
            raise NotebookError(f"{name}: a stored obligation differs{contrast(nearest, obligation)}")


def _overstates(change: Regraded, new: Json) -> bool:
    """Whether what is stored as a machine's proof is now an observation, or rests on prose.

    One kind of checked proof may be relabelled as another, and evidence may grow stronger.
    """
    if STRONGEST_FIRST.index(change.computed) < STRONGEST_FIRST.index(change.stored):
        return False
    argued = new.get("verdict_argued" if change.field == "evidence" else "correction_argued", False)
    return change.computed == "numerical" or argued


def _displays_its_record(bundle: Json) -> bool:
    """Whether the first verdict in a claim's Markdown is its record's, and the author's words are there."""
    record, shown = bundle[CLAIM_MIME], _plain(html.unescape(bundle.get("text/markdown", "")))
    verdict = re.search(rf"[✓✗∅?](?:{re.escape(record['id'])}:)?({'|'.join(VERDICTS)})", shown)
    texts = record["statement"], record.get("correction") or ""
    pieces = (piece for text in texts for piece in re.split(r"\[\[.*?\]\]", text))
    return (
        set(bundle) <= {CLAIM_MIME, "text/markdown", "text/plain"}
        and verdict is not None
        and verdict[1] == record["verdict"]
        and all(_plain(piece) in shown for piece in pieces)
    )


def _compare_displays(stored: Json, computed: Json, kind: str) -> None:
    if PAPER_MIME in computed:
        old, new = stored.get(PAPER_MIME, {}), computed[PAPER_MIME]
        _require_same("the stored paper", old, new, ("paper", "title"))
        _require_formulas(*(f"$${paper.get('model', '')}$$" for paper in (old, new)))
    elif SUMMARY_MIME in computed:
        _require_same("the stored summary", _summary(stored), _summary(computed), ("papers", "verdicts"))
    elif SHOW_MIME in computed or kind == "System":
        if SHOW_MIME in computed and isinstance(stored.get(SHOW_MIME), dict):
            _require_same("a stored formula", stored[SHOW_MIME], computed[SHOW_MIME], ("formulas",))
        _require_formulas(stored.get("text/markdown", ""), computed["text/markdown"])


def _require_formulas(stored: str, computed: str) -> None:
    if equation := first_changed(stored, computed):
        raise NotebookError(f"a stored formula differs from the one that is computed: {equation}")


def _summary(bundle: Json) -> Json:
    """The papers of a summary, and from each row of counts the claims and the four verdicts."""
    rows = (re.findall(r"\| *(\d+) *(?=\|)", row) for row in bundle.get("text/markdown", "").splitlines())
    return {"papers": bundle.get(SUMMARY_MIME, {}).get("papers"), "verdicts": [r[:5] for r in rows if r]}


def _require_same(what: str, stored: Json, computed: Json, fields: tuple[str, ...]) -> None:
    for field in sorted(fields, key=lambda field: (field != "verdict", field)):
        old, new = (side.get(field) or None for side in (stored, computed))
        if old != new and _plain(str(old)) != _plain(str(new)):
            raise NotebookError(f"{what} differs{contrast({field: old}, {field: new})}")


def _plain(text: str) -> str:
    """The text without spaces, and with one spelling of each sign."""
    for spelling, sign in _SPELLINGS.items():
        text = text.replace(spelling, sign)
    return "".join(text.split())
