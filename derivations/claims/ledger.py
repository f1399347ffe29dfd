"""The ledger: the claim records that notebooks store in their outputs. This module loads no SymPy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints, is_typeddict

from derivations.claims.notebook import Json, NotebookError, code_cells, load
from derivations.claims.record import (
    CLAIM_MIME,
    DEFINITION_MIME,
    FORMAT,
    PAPER_MIME,
    ClaimRecord,
    PaperRecord,
)

SUMMARY_MIME = "application/vnd.derivations.summary+json"
"""Marks a table of other notebooks' claims. A notebook that shows one needs no claims of its own."""

Record = TypeVar("Record", ClaimRecord, PaperRecord)


@dataclass(frozen=True)
class Entry:
    """A claim, and where it is decided."""

    claim: ClaimRecord
    notebook: Path
    cell: int

    @property
    def beyond(self) -> bool:
        return self.claim.beyond


@dataclass
class Ledger:
    """Claims by paper and id, in the order of their notebooks."""

    papers: dict[str, PaperRecord] = field(default_factory=dict)
    entries: dict[tuple[str, str], Entry] = field(default_factory=dict)
    notation: dict[str, dict[str, str]] = field(default_factory=dict)  # each paper's definitions, by name
    summarises: bool = False
    outdated: list[Path] = field(default_factory=list)  # the notebooks that an earlier version stored

    @classmethod
    def read(cls, paths: Iterable[Path]) -> Ledger:
        """The claims of several notebooks, each of which must have been run and must hold some."""
        ledger = cls()
        for path in paths:
            part = cls.of(load(path), path)
            if not part.entries and not part.summarises:
                raise NotebookError(_no_claims(path))
            ledger.include(part)
        return ledger

    @classmethod
    def of(cls, document: Json, path: Path) -> Ledger:
        """The claims of one notebook, which must have been run to its end."""
        ledger = cls(outdated=[path] if is_outdated(document) else [])
        defined: dict[str, tuple[object, int]] = {}
        for number, cell in code_cells(document):
            where = f"{path}, cell {number}"
            if cell.get("execution_count") is None:
                raise NotebookError(f"{where}: never run, or its outputs were cleared; {_rerun(path)}")
            for output in cell["outputs"]:
                if output["output_type"] == "error":
                    raise NotebookError(
                        f"{where}: its stored run ended in {output.get('ename')}; mend or remove that cell, "
                        f"then {_rerun(path)}"
                    )
                bundle = output.get("data", {})
                ledger.summarises |= SUMMARY_MIME in bundle
                if PAPER_MIME in bundle:
                    paper = _parse(PaperRecord, bundle[PAPER_MIME], where)
                    ledger.papers[paper.paper] = paper
                for definition in _definitions(bundle.get(DEFINITION_MIME)):
                    name = f"{definition.get('name')} of {definition.get('paper')}"
                    earlier, place = defined.setdefault(name, (definition, number))
                    if earlier != definition:
                        raise NotebookError(f"{where}: the name {name} has another meaning in cell {place}")
                    key, label, meaning = (str(definition.get(x)) for x in ("paper", "name", "definition"))
                    ledger.notation.setdefault(key, {})[label] = meaning
                if CLAIM_MIME in bundle:
                    ledger._add(Entry(_parse_claim(bundle[CLAIM_MIME], where), path, number))
        return ledger

    def include(self, other: Ledger) -> None:
        self.papers = {**self.papers, **other.papers, **self.papers}
        self.outdated += other.outdated
        for paper, definitions in other.notation.items():
            self.notation[paper] = self.notation.get(paper, {}) | definitions
        for entry in other.entries.values():
            self._add(entry)

    def by_paper(self) -> dict[str, list[Entry]]:
        groups: dict[str, list[Entry]] = {}
        for entry in self.entries.values():
            groups.setdefault(entry.claim.paper, []).append(entry)
        return groups

    def headings(self, paper: str) -> dict[str, str]:
        """The paper's own name for each of its claims, by id."""
        return {id: entry.claim.name for (key, id), entry in self.entries.items() if key == paper}

    def to_json(self) -> list[Json]:
        return [
            {**entry.claim.to_json(), "notebook": entry.notebook.name, "cell": entry.cell}
            for entry in self.entries.values()
        ]

    def _add(self, entry: Entry) -> None:
        paper, name = key = entry.claim.paper, entry.claim.id
        if first := self.entries.get(key):
            raise NotebookError(
                f"{entry.notebook}, cell {entry.cell}: duplicate id: claim {name} of {paper} "
                f"is already decided in {first.notebook}, cell {first.cell}"
            )
        self.entries[key] = entry
        self.papers.setdefault(paper, PaperRecord(paper))


def is_outdated(document: Json) -> bool:
    """Whether the notebook stores a record of an earlier format."""
    bundles = (output.get("data", {}) for cell in document["cells"] for output in cell.get("outputs") or ())
    return any(
        is_old(bundle.get(mime)) for bundle in bundles for mime in (CLAIM_MIME, PAPER_MIME, SUMMARY_MIME)
    )


def is_old(record: object) -> bool:
    return isinstance(record, dict) and record.get("format", 1) in range(1, FORMAT)


def _definitions(stored: object) -> list[Json]:
    """One output may define several names."""
    return [each for each in (stored if isinstance(stored, list) else [stored]) if isinstance(each, dict)]


def _no_claims(path: Path) -> str:
    """What to do about a notebook that stores no claim: it may state none, or its outputs may be gone."""
    advice = "state one with `paper.holds(...)` or `paper.false(...)`, then"
    if not any(cell["outputs"] for _, cell in code_cells(load(path))):
        return f"{path}: no claims in its outputs; if they were cleared, {_rerun(path)}"
    return f"{path}: it was run and decides no claims, so there is nothing to check; {advice} {_rerun(path)}"


def _rerun(path: Path) -> str:
    return f"run it from the top and save it, or use `derivations refresh {path}`"


def _parse_claim(stored: object, where: str) -> ClaimRecord:
    claim = _parse(ClaimRecord, stored, where)
    if (claim.verdict == "open") != (claim.evidence is None):
        raise NotebookError(
            f"{where}: malformed record of claim {claim.id} of {claim.paper}: "
            f"the verdict {claim.verdict!r} cannot rest on the evidence {claim.evidence!r}"
        )
    return claim


def _parse(kind: type[Record], stored: object, where: str) -> Record:
    if not isinstance(stored, dict):
        raise NotebookError(f"{where}: malformed record: it is not a JSON object")
    values = dict(stored)
    version = values.get("format")
    what = f"record of claim {values['id']} of {values.get('paper')}" if "id" in values else "record"
    if type(version) is not int or version < 1:
        raise NotebookError(f"{where}: malformed {what}: it has no valid format number")
    if version > FORMAT:
        raise NotebookError(
            f"{where}: the {what} has format {version}, and this version reads up to format {FORMAT}; "
            "upgrade derivations"
        )
    types, required = _SCHEMAS[kind]
    problems = [f"it lacks {name!r}" for name in required if values.get(name, "") == ""]
    for name, value in values.items():
        if name not in types:
            problems.append(f"{name!r} is not a field")
        elif not _conforms(value, types[name]):
            problems.append(f"{name!r} cannot be {value!r:.60}")
    if problems:
        raise NotebookError(f"{where}: malformed {what}: {'; '.join(problems)}")
    return kind(**values)


def _schema(kind: type) -> tuple[dict[str, Any], list[str]]:
    """The type of each field of a record, and the names of those without a default."""
    required = [each.name for each in fields(kind) if each.default is each.default_factory is MISSING]
    return get_type_hints(kind), required


_SCHEMAS = {kind: _schema(kind) for kind in (ClaimRecord, PaperRecord)}


_fields = cache(get_type_hints)


def _conforms(value: object, annotation: Any) -> bool:
    if annotation is Any:
        return True
    if is_typeddict(annotation):
        types = _fields(annotation)
        return (
            isinstance(value, dict)
            and value.keys() == types.keys()
            and all(_conforms(value[key], types[key]) for key in types)
        )
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        return any(_conforms(value, option) for option in arguments)
    if origin is Literal:
        return value in arguments
    if origin is list:
        return isinstance(value, list) and all(_conforms(item, arguments[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_conforms(item, arguments[1]) for item in value.values())
    return isinstance(value, annotation)
