"""A claim record as Markdown for JupyterLab, nbconvert and GitHub. This module loads no SymPy."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from urllib.parse import quote

from derivations.claims.headings import heading
from derivations.claims.record import ClaimRecord

MARKS = {"holds": "✓", "false": "✗", "vacuous": "∅", "open": "?"}

MATHEMATICS = re.compile(r"(\$\$[^$]+\$\$|\$[^$\s](?:[^$]*[^$\s\\])?\$(?!\d))")
_LINK = re.compile(r"\[\[([^\W\d][\w.\-]*)\]\]")
_MARKUP = re.compile(r"[\\`*_\[\]<>&|~#$]")
_LIST_MARKER = re.compile(r"^(\d*)((?<!\d)[-+=]|(?<=\d)[.)](?= ))")
_UNSAFE_MACRO = re.compile(
    r"\\(href|url|style|class|cssId|mmlToken|require|unicode|def|let|(?:re)?newcommand)(?![a-zA-Z])"
)


def escape(text: str) -> str:
    """One paragraph of Markdown that shows `text` as it is, with its `$...$` and `$$...$$` typeset."""
    pieces = MATHEMATICS.split(" ".join(text.split()))
    paragraph = "".join(_mathematics(piece) if i % 2 else _plain(piece) for i, piece in enumerate(pieces))
    return _LIST_MARKER.sub(lambda match: f"{match[1]}&#{ord(match[2])};", paragraph)


def linked(text: str, headings: Mapping[str, str], page: str = "") -> str:
    """As `escape`, with each `[[id]]` a link to that claim on `page`, under its heading."""
    links: list[str] = []

    def place_holder(id: str) -> str:
        links.append(f"[{escape(headings.get(id) or heading(id))}]({page}#{anchor(id)})")
        return "\0"

    first, *rest = escape(_with_links(text.replace("\0", ""), place_holder)).split("\0")
    return first + "".join(link + after for link, after in zip(links, rest, strict=True))


def unlinked(text: str, headings: Mapping[str, str]) -> str:
    """Plain text, with each `[[id]]` replaced by the heading of that claim."""
    return _with_links(text, lambda id: headings.get(id) or heading(id))


def anchor(claim: str) -> str:
    """The fragment of a URL that leads to a claim on its notebook's page."""
    return "claim-" + quote(claim, safe="")


def table(header: Sequence[str], alignment: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, alignment, *rows))


def quoted(head: str, body: Sequence[str]) -> str:
    """A line, and some paragraphs as a quotation under it."""
    return "\n\n".join([head, "\n>\n".join(f"> {paragraph}" for paragraph in body)]) if body else head


def basis(evidence: str | None, argued: bool) -> str:
    """The evidence in brackets, after a space."""
    return f" ({evidence}{', argued' * argued})" if evidence else ""


def verdict_label(record: ClaimRecord) -> str:
    """The verdict and its evidence as plain text."""
    return f"{MARKS[record.verdict]} {record.verdict}{basis(record.evidence, record.verdict_argued)}"


def verdict_line(verdict: str, evidence: str | None, argued: bool) -> str:
    words = f"{MARKS[verdict]} {verdict}"
    return (words if verdict == "holds" else f"**{words}**") + basis(evidence, argued)


def render(record: ClaimRecord, headings: Mapping[str, str] | None = None) -> str:
    """The heading, the verdict and the statement on one line, and the grounds as a quotation under it."""
    target, headings = f'<a id="{anchor(record.id)}"></a>', headings or {}
    verdict = verdict_line(record.verdict, record.evidence, record.verdict_argued)
    head = f"{target}**{escape(record.name)}** · {verdict}. {linked(record.statement, headings)}"
    return quoted(head, paragraphs(record, headings))


def paragraphs(record: ClaimRecord, headings: Mapping[str, str], page: str = "") -> list[str]:
    """What stands under the statement: hypotheses, counterexample, steps, correction, reading and witness."""

    def shown(texts: Iterable[str]) -> list[str]:
        marked = [linked(text, headings, page) for text in texts]
        return _run_on(marked) if record.format == 1 else marked

    point = escape(record.point_latex or "")
    found = [f"**Hypotheses:** {text}." for text in shown([record.hypotheses] if record.hypotheses else [])]
    found += [f"**Counterexample:** {point}."] if record.counterexample else []
    found += shown(record.steps)
    if record.correction:
        label = basis(record.correction_evidence, record.correction_argued)
        found += [f"**Correction**{label}: {shown([record.correction])[0]}", *shown(record.correction_steps)]
    if record.reading:
        other = f" Verdict under the other reading: {record.other_verdict}." if record.other_verdict else ""
        found.append(f"**Reading:** {shown([record.reading])[0]}{other}")
    if record.witness and not record.counterexample:
        found.append(f"<sub>The hypotheses are met at {point}.</sub>")
    return found


def _with_links(text: str, replacement: Callable[[str], str]) -> str:
    pieces = enumerate(MATHEMATICS.split(text))
    return "".join(piece if i % 2 else _LINK.sub(lambda m: replacement(m[1]), piece) for i, piece in pieces)


def _run_on(sentences: list[str]) -> list[str]:
    """The steps of format 1 are sentences. They are joined, and displayed formulas stand alone."""
    groups = groupby(sentences, key=lambda sentence: sentence.startswith("$$"))
    return [text for displayed, group in groups for text in (group if displayed else [" ".join(group)])]


def _plain(text: str) -> str:
    # A dollar sign is set apart in a span, or MathJax would pair it with the next one on the page.
    return _MARKUP.sub(lambda match: "<span>&#36;</span>" if match[0] == "$" else f"&#{ord(match[0])};", text)


def _mathematics(latex: str) -> str:
    """LaTeX without the characters that HTML or a Markdown table would take for markup."""
    if _UNSAFE_MACRO.search(latex) or "](" in latex or "`" in latex:
        return _plain(latex)
    for markup, macro in (
        ("<", r"\lt "),
        (">", r"\gt "),
        (r"\|", r"\Vert "),
        ("|", r"\vert "),
        ("*", r"\ast "),
        (r"\operatorname", r"\mathrm"),  # which GitHub refuses
    ):
        latex = latex.replace(markup, macro)
    return re.sub(r" +(\$+)$", r"\1", latex)
