"""What a claim shows is what was decided."""

import pytest
from sympy import Eq, Equivalent, Rational, Symbol, symbols

from derivations import ClaimError, Equilibrium, Paper, Region, System, by_theorem, named, refuted_by
from derivations.claims import display
from derivations.claims.headings import heading
from derivations.claims.ledger import Ledger
from derivations.claims.notebook import NotebookError
from derivations.claims.record import CLAIM_MIME
from derivations.printing.prose import text
from derivations.printing.typeset import latex
from derivations.proof import Proof, theorem

a, b, c = symbols("a b c", positive=True)
x, y = symbols("x y", real=True)
MODEL = System((x * (a - x), y * (x - b)), (x, y))
STANDING = Region(a < 1, witness={a: 0.5, b: 2, c: 3, x: 7})


@pytest.fixture
def paper(outputs):
    return Paper("smith2000", model=MODEL, standing=STANDING)


@pytest.fixture
def last(outputs):
    return lambda: outputs[-1][CLAIM_MIME]


def test_hypotheses_and_formulas_come_from_the_checks(paper, last):
    gap = paper.define("G", b - a)
    point = paper.define("P", Equilibrium(MODEL, (a, 0)))
    paper.holds(
        "thm-13.a1",
        "Words.",
        STANDING.where(b > 1).decide(Equivalent(gap > 0, point.attractor)),
        STANDING.where(b > 1, b < 3).decide((gap > 0) & (gap < 3)),
    )
    assert last()["heading"] == "Theorem 13(a1)"
    assert last()["steps"] == [
        "For $b > 1$: $P$ is a hyperbolic attractor exactly when $G > 0$.",
        "If also $b < 3$: $0 < G < 3$.",
    ]
    assert last()["witness"] == {"a": "1/2", "b": "2"}


def test_a_refuted_identity_shows_both_sides_and_the_definitions(paper, last):
    first, _ = paper.define("B_1", 1 - a), paper.define("B_{10}", b)
    derived = paper.define(r"\Delta", first**2 - 4 * b)
    paper.false("eq-2", "Words.", STANDING.equal(first**2 + 4 * b, derived))
    printed, change = last()["steps"]
    assert printed == r"Refuted: $\Delta = B_1^{2} + 4 b$."
    assert change == "For $B_1^{2} + 4 b$ read $B_1^{2} - 4 b$."
    assert last()["reason"][1]["text"].endswith(r"Derived: $\Delta = B_1^{2} - 4 b$.")
    assert last()["definitions"] == ["$$B_1 = 1 - a$$", r"$$\Delta = B_1^{2} - 4 b$$"]


def test_a_typed_name_brings_its_definition(paper, last):
    paper.define("B^*", a * b), paper.define("B", a), paper.define("case 1", a < b)
    paper.holds("x", r"In case 1.1, about $B^\ast$.", STANDING.decide(a < 2))
    assert last()["definitions"] == ["$$B^* = a b$$"]


def test_one_name_has_one_meaning(paper, outputs, write_notebook):
    with pytest.raises(ValueError, match="name stands for two things.*print as .N."):
        paper.holds("x", "Words.", STANDING.decide(named("N", a) < named("N", a + b)))
    paper.define("N", a), paper.define("N", b)
    cells = [("...", [{"output_type": "display_data", "data": data}]) for data in outputs[-2:]]
    with pytest.raises(NotebookError, match="cell 2: the name N of smith2000 has another meaning in cell 1"):
        Ledger.read([write_notebook(*cells)])


def test_a_premise_lends_no_witness(paper, last):
    helper = STANDING.where(b > 5, witness={b: 6}).decide(b > a)
    paper.holds("x", "Words.", by_theorem("So.", helper))
    assert "witness" not in last() and last()["argued"]
    paper.holds("y", "Words.", by_theorem("So.", helper), given=STANDING.where(b < 3))
    assert (last()["hypotheses"], last()["witness"]) == ("$b < 3$", {"a": "1/2", "b": "2"})


def test_no_witness_is_shown_that_fails_a_hypothesis(paper, last):
    paper.holds(
        "x",
        "Words.",
        STANDING.where(b > 5, witness={b: 6}).decide(b > a),
        STANDING.where(b < 3).decide(b < 4),
    )
    assert "witness" not in last()
    assert [o["point"]["b"] for o in last()["obligations"]] == ["6", "2"]


def test_a_counterexample_meets_the_hypotheses_and_has_no_stray_symbol(paper, last):
    refutation = refuted_by("So.", STANDING.decide(a < 2), at=STANDING.witness)
    paper.false("x", "Words.", refutation, given=STANDING.where(b > 1))
    assert last()["counterexample"] == {"a": "1/2", "b": "2"}
    with pytest.raises(ClaimError, match="does not meet the claim's hypothesis b > 5"):
        paper.false("x", "Words.", refutation, given=[b > 5])


@theorem
def applied(name, conclusion, hypotheses):
    proof = Proof(name)
    for words, check in hypotheses.items():
        proof.need(words, check)
    return proof.holds(conclusion)


def test_a_checked_theorem_is_not_argued_and_an_argument_is_inherited(paper, last):
    paper.holds("x", "Words.", applied("a lemma", "all is well", {"it is small": STANDING.decide(a < 2)}))
    assert last()["evidence"] == "theorem" and "argued" not in last()
    assert last()["steps"] == ["By a lemma, all is well.", "Checked for a lemma:", "• It is small."]
    paper.holds("thm-1", "Words.", by_theorem("So.", paper["x"]))
    paper.holds("z", "Words.", applied("a lemma", "all is well", {"it is so": paper["thm-1"]}))
    assert last()["argued"] and last()["uses"] == ["thm-1"]


def test_a_theorem_names_the_hypothesis_that_failed():
    finding = applied("a lemma", "all is well", {"it is large": STANDING.decide(a > 2)})
    assert finding.verdict == "open" and "it is large" in finding.steps[0]


def test_a_step_is_displayed_once_and_recorded_by_the_claim_that_uses_it(paper, outputs, last):
    step = paper.step("A square.", STANDING.equal(a**2 + 2 * a + 1, (a + 1) ** 2))
    assert r"\left(a + 1\right)^{2} = a^{2} + 2 a + 1" in outputs[-1]["text/markdown"]
    paper.holds("x", "Words.", by_theorem("So.", step))
    assert (
        last()["steps"] == ["So.", "This rests on [[step-1]]."]
        and last()["obligations"][0]["method"] == "identity"
    )
    with pytest.raises(ClaimError, match="A wrong square"):
        paper.step("A wrong square.", STANDING.equal(a**2 + 1, (a + 1) ** 2))


def test_a_reference_is_a_link_under_the_heading(paper, outputs):
    paper.holds("lemma-5.1", "Words.", STANDING.decide(a < 2), heading="Lemma 5(1)")
    paper.holds("x", "As [[thm-9]] says of $[[a]]$.", paper["lemma-5.1"])
    page = outputs[-1]["text/markdown"]
    assert "[Lemma 5(1)](#claim-lemma-5.1)" in page and "[Theorem 9](#claim-thm-9)" in page
    assert "$[[a]]$" in page


def test_the_contents_follow_the_claims(paper, outputs, monkeypatch):
    monkeypatch.setattr(display, "get_ipython", lambda: "a shell")
    paper.contents()
    paper.holds("thm-10.a", "Words.", STANDING.decide(a < 2))
    paper.false("thm-10.b", "Words.", STANDING.decide(a > 2))
    paper.holds("lemma-9", "Words.", STANDING.decide(a < 2))
    assert outputs[-1]["text/markdown"].splitlines()[2:] == [
        "| [Lemma 9](#claim-lemma-9) | ✓ holds |",
        "| [Theorem 10](#claim-thm-10.a) | ✓ holds: [(a)](#claim-thm-10.a); "
        "**✗ false**: [(b)](#claim-thm-10.b) |",
    ]


def test_symbols_are_stored_apart_whatever_their_names(paper, last):
    odd = Symbol("1 (x)", negative=True)
    paper.holds("x", "Words.", Region(witness={odd: -1}).decide(named("q", odd) < 0))
    (stored,) = last()["obligations"]
    assert (stored["symbols"], stored["conclusion"]) == ({"%31%20%28x%29": "negative"}, "(< %31%20%28x%29 0)")


@pytest.mark.parametrize(
    ("id", "name"),
    [
        ("thm-6.9.lyapunov", "Theorem 6.9, Lyapunov"),
        ("thm-20.iiib.cycle", "Theorem 20(iiib), cycle"),
        ("fig-4c", "Figure 4(c)"),
        ("eq-2.3", "Equation (2.3)"),
        ("proof-lemma-4.infinity", "Proof of Lemma 4, infinity"),
        ("invasion", "invasion"),
    ],
)
def test_an_id_spells_a_heading(id, name):
    assert heading(id) == name


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ((a - b) / 2, r"\frac{a - b}{2}"),
        (-(a + b) * c, r"- c \left(a + b\right)"),
        (x - (a + b) * c, r"x - c \left(a + b\right)"),
        (x + (-a - b) * c, r"x - c \left(a + b\right)"),
        (x - (-a - b) * c, r"c \left(a + b\right) + x"),
        (named(r"\det J", a) ** 2, r"\left(\det J\right)^{2}"),
        (Rational(1, 2) * a + b, r"\frac{a}{2} + b"),
    ],
)
def test_a_formula_keeps_its_value_in_print(formula, printed):
    assert latex(formula) == printed


def test_mixed_connectives_are_bracketed():
    assert text(((x > 0) & (y > 1)) | Eq(x, y)) == "$x = y$ or ($x > 0$ and $y > 1$)"


@pytest.mark.parametrize(
    ("point", "printed"),
    [
        ({a: 0.2, b: 0.40295}, "$a = 0.2$, $b = 0.40295$"),
        ({a: 0.25, b: 100}, "$a = 1/4$, $b = 100$"),
        ({a: Rational(1, 3), b: 0.40295}, "$a = 1/3$, $b = 8059/20000$"),
    ],
)
def test_a_point_is_exact_in_its_shorter_form(point, printed):
    assert text(point) == printed


def test_a_compound_name_takes_brackets_only_inside_a_formula_whichever_is_printed_first():
    gap = named("a - b", a - b)
    assert [latex(each) for each in (gap, 2 * gap, gap)] == ["a - b", r"2 \left(a - b\right)", "a - b"]
    assert [latex(a / 5, decimals) for decimals in (False, True)] == [r"\frac{a}{5}", "0.2 a"]
