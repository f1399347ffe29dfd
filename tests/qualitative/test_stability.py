"""Global stability: textbook models, the near misses, and what refutes it."""

import pytest
from sympy import Eq, Rational, log, sqrt, symbols

from derivations import Region, System
from derivations.algebra.solver import satisfy
from derivations.qualitative import globally_stable
from derivations.qualitative.domain import Domain

x, y, p = symbols("x y p", real=True)
a, b, c, d, r, s, K, X = symbols("a b c d r s K X", positive=True)
HALF = Rational(1, 2)


def system(f, g):
    return System((f, g), (x, y))


ROSENZWEIG = system(x * (1 - x / K) - x * y / (1 + x), s * y * (x / (1 + x) - d))
BY_ABSCISSA, COEXISTENCE = ROSENZWEIG.subs({d: X / (1 + X)}), (X, (1 - X / K) * (1 + X))
TANNER = system(x * (1 - x) - x * y / (a + x), y * (d - b * y / x))
LESLIE = system(x * (r - a * y - b * x), y * (s - c * y / x))
LESLIE_POINT = (r * c / (a * s + b * c), r * s / (a * s + b * c))
COMPETITION = system(x * (1 - x - a * y), r * y * (1 - y - b * x))
RATIO = system(x * (1 - x) - s * x * y / (x + y), d * y * (x / (x + y) - c))
VOLTERRA = system(x * (2 - x - y), y * (x - 1))
TANNER_ROOT = (1 - a - d / b + sqrt((1 - a - d / b) ** 2 + 4 * a)) / 2


def text(finding):
    return " ".join(finding.steps)


@pytest.mark.parametrize(
    ("model", "point", "given"),
    [
        (BY_ABSCISSA, COEXISTENCE, [X < K, K <= 1 + 2 * X]),
        (TANNER, (X, d * X / b), [Eq((1 - X) * (a + X), d * X / b), a + d >= 1]),
        (TANNER, (TANNER_ROOT, d * TANNER_ROOT / b), [a + d >= 1]),
        (LESLIE, LESLIE_POINT, None),
        (COMPETITION, ((1 - a) / (1 - a * b), (1 - b) / (1 - a * b)), [a < 1, b < 1]),
        (system(x * (1 - x + a * y), y * (1 - y + a * x)), (1 / (1 - a), 1 / (1 - a)), [a < 1]),
        (RATIO, (1 - s * (1 - c), (1 - s * (1 - c)) * (1 - c) / c), [c < 1, s <= 1]),
        (system(-x + y + x**2 * y, 1 - y - x**2 * y), (1, HALF), None),
        (system(x * (x + y - 2) / (-1 - x), y * (1 - x) / (-1 - x)), (1, 1), None),
        (ROSENZWEIG, (K, 0), [d >= K / (1 + K)]),
        (COMPETITION, (0, 1), [a > 1, b < 1]),
        (system(x * ((1 - x) * (x - a) - y), y * (x - b)), (0, 0), [b <= a, a < 1]),
    ],
)
def test_stable_points_are_proved_without_hints(model, point, given):
    finding = globally_stable(model, point, given)
    assert (finding.verdict, finding.evidence, finding.argued) == ("holds", "theorem", False)
    assert finding.obligations


def test_a_users_weight_and_levels_are_used_and_checked():
    def attempt(**hints):
        model = TANNER.subs({b: d * X / ((1 - X) * (a + X))})
        return globally_stable(model, (X, (1 - X) * (a + X)), Region(X < 1, a + d >= 1), **hints)

    assert attempt(weight=(a + x) / (x * y**2), levels={x: 1, y: x * (a + 1) / X}).verdict == "holds"
    for finding, failed in (
        (attempt(weight=x * y), "divergence"),
        (attempt(levels={x: HALF, y: 1}), "bounded"),
    ):
        assert finding.verdict == "open"
        assert failed in text(finding)


def test_a_lyapunov_function_that_is_infinite_on_the_boundary_needs_no_other_bound():
    u, v = LESLIE_POINT
    finding = globally_stable(LESLIE, (u, v), lyapunov=log(x / u) + u / x + a * u / c * (log(y / v) + v / y))
    assert finding.verdict == "holds"
    assert "tends to infinity" in text(finding)
    assert "bounded" not in text(finding)


def test_a_lyapunov_function_is_found_where_an_axis_is_at_rest():
    finding = globally_stable(system(x * (1 - x) * y, y * (1 - y)), (1, 1))
    assert finding.verdict == "holds"
    assert "tends to infinity" in text(finding)


def test_a_rate_may_vanish_on_a_curve_that_orbits_cross():
    damped = system(x * (1 - y + (y - x)), y * (x - 1 + (x - y)))
    finding = globally_stable(damped, (1, 1), lyapunov=x - log(x) + y - log(y))
    assert finding.verdict == "holds"


@pytest.mark.parametrize(
    "function",
    [x + y, log(x) - x + log(y) - y, x - log(x) + y - log(y) + log(p), x - log(-x) + y - log(y), 1],
    ids=["rises", "reversed", "undefined constant", "undefined logarithm", "constant"],
)
def test_a_wrong_lyapunov_function_proves_nothing(function):
    assert globally_stable(VOLTERRA, (1, 1), lyapunov=function).verdict == "open"


def test_a_function_that_is_constant_on_a_cycle_is_refused():
    u, v = x - 2, y - 2
    gap = (u**2 + v**2 - 1) ** 2
    semistable = system(x * y * (-v - u * gap), x * y * (u - v * gap))
    finding = globally_stable(semistable, (2, 2), lyapunov=u**2 + v**2)
    assert finding.verdict == "open"
    assert "closed curve" in text(finding)


def test_an_unstable_point_is_refuted_past_the_hopf_bifurcation():
    finding = globally_stable(BY_ABSCISSA, COEXISTENCE, [X < K])
    assert finding.verdict == "false"
    assert finding.counterexample[K] > 1 + 2 * finding.counterexample[X]


def test_bistable_competition_is_refuted_by_its_saddle():
    finding = globally_stable(COMPETITION, (1, 0), [a > 1, b > 1])
    assert finding.verdict == "false"
    assert [f.subs({r: 1} | finding.counterexample) for f in COMPETITION.field] == [0, 0]
    assert min(finding.counterexample[x], finding.counterexample[y]) > 0


def test_a_point_that_is_not_at_rest_is_refuted():
    assert globally_stable(VOLTERRA, (1, 2)).verdict == "false"
    assert globally_stable(VOLTERRA, (2, 0)).verdict == "false"


@pytest.mark.parametrize(
    ("model", "point", "failed"),
    [
        (system(x * ((1 - x) * (x - Rational(1, 5)) - y), y * (5 * x - 4)), ("4/5", "3/25"), "on the axes"),
        (RATIO.subs({s: 2, d: 1.5, c: 0.6}), ("1/5", "2/15"), "on the axes"),
        (system(x * (1 - y), y * (x - 1)), (1, 1), "bounded"),
        (system(x * (1 - x) * (2 - x) * (3 - x), -y), (1, 0), "on the axes"),
        (system((1 - x) * (1 + x * y), y * (1 - y) / (x - 3) ** 2), (1, 1), "no pole"),
        (system(x * (2 - x - y) / p**2, y * (x - 1)), (1, 1), "defined only"),
        (system(1 - x - 2 * (y - 1), x - y), (1, 1), "outwards"),
        (system(x * (1 - x) * y, -y), (0, 0), "consists of equilibria"),
        (system(-x * y / (x + y) - x, -y), (0, 0), "no pole"),
        (system(x * (x * y - 1), y * (2 * x * y - 1)), (0, 0), "bounded"),
    ],
    ids=[
        "Allee effect",
        "a sector of the origin attracts",
        "centre",
        "two sinks on an axis",
        "pole inside",
        "undefined at p = 0",
        "orbits leave the quadrant",
        "an axis at rest",
        "pole at the point",
        "escape to infinity",
    ],
)
def test_a_near_miss_is_not_proved(model, point, failed):
    finding = globally_stable(model, tuple(map(Rational, point)))
    assert finding.verdict == "open"
    assert failed in text(finding)


def test_a_sink_inside_two_nested_cycles_is_left_open():
    """All else holds: the point is alone and attracts, orbits are bounded, and the axes repel."""
    prey = 4 - (x - 2) * (10 * (x - 2) ** 2 - 1) * (2 * (x - 2) ** 2 - 1) / 20
    finding = globally_stable(system(x * (prey - y), y * (x - 2)), (2, 4))
    assert finding.verdict == "open"
    assert "No Dulac weight or Lyapunov function" in text(finding)


def test_a_point_that_moves_from_the_quadrant_to_an_axis_is_asked_for_in_parts():
    finding = globally_stable(BY_ABSCISSA, COEXISTENCE, [X <= K, K < 1])
    assert finding.verdict == "open"
    assert "or on an axis" in text(finding)


def test_an_empty_region_is_vacuous():
    assert globally_stable(ROSENZWEIG, (K, 0), [d > 2, d < 1]).verdict == "vacuous"


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="not both"):
        globally_stable(VOLTERRA, (1, 1), weight=1, lyapunov=x)
    with pytest.raises(ValueError, match="not rational"):
        globally_stable(VOLTERRA, (1, 1), lyapunov=x * log(x))
    with pytest.raises(ValueError, match="mentions a variable"):
        globally_stable(VOLTERRA, (x, 1))
    with pytest.raises(ValueError, match="must not mention"):
        globally_stable(VOLTERRA, (1, 1), [x > 0])
    with pytest.raises(TypeError, match="System"):
        globally_stable(VOLTERRA.field, (1, 1))


def test_a_wrong_candidate_is_dropped_at_a_sample_of_the_parameters(monkeypatch):
    rate, asked = symbols("rate", positive=True), []
    monkeypatch.setattr("derivations.proof.satisfy", lambda query: asked.append(query) or satisfy(query))
    proof = Domain("", system(x * (rate - y), y * (x - 1)), None).proof
    assert proof.possible(x > 0, y > 0, x**3 * y > rate + y**2)
    assert [Eq(rate - 1, 0) in query for query in asked] == [True]


def test_a_point_without_parameters_is_refuted_by_its_trace():
    model, root = system(x * (1 - x) - x * y / (x + 0.2), y * (1 - y / x) / 20), (sqrt(21) - 1) / 10
    finding = globally_stable(model, (root, root))
    assert (finding.verdict, finding.counterexample) == ("false", {})
    assert r"\mathrm{tr}\, J" in text(finding)


def test_a_hypothesis_that_two_routes_share_is_asked_once(monkeypatch):
    asked, excludes = [], Region.excludes

    def counted(region, *conditions, **options):
        asked.append(conditions)
        return excludes(region, *conditions, **options)

    monkeypatch.setattr(Region, "excludes", counted)
    allee = system(x * ((1 - x) * (x - Rational(1, 5)) - y), y * (5 * x - 4))
    assert globally_stable(allee, (Rational(4, 5), Rational(3, 25))).verdict == "open"
    assert asked and len(asked) == len(set(asked))
