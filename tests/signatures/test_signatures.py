"""Whatever a release made public is still there, and takes the same calls. Anything may be added.

For a new release, run this file as a program in its tree, and keep what it prints as `COMMIT.json`.
"""

import argparse
import dataclasses
import inspect
import json
import re
import sys
import typing
from functools import cache
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest
from sympy import Eq, Rational, symbols

from derivations import (
    Equilibrium,
    Region,
    System,
    analyse,
    cli,
    decide,
    descartes,
    figures,
    local,
    numerics,
    validated,
)
from derivations.claims.ledger import Entry, Ledger
from derivations.claims.record import ClaimRecord

SNAPSHOTS = sorted(Path(__file__).parent.glob("*.json"))
PACKAGES = "algebra", "figures", "local", "numerics", "qualitative", "validated"


def exported():
    modules = [import_module(name) for name in ("derivations", *(f"derivations.{each}" for each in PACKAGES))]
    found = {f"{each.__name__}.{name}": getattr(each, name) for each in modules for name in each.__all__}
    tables = import_module("derivations.claims.tables")
    return found | {f"{tables.__name__}.{name}": getattr(tables, name) for name in ("counts", "models")}


def returned():
    """One of each object that a call returns. Its class is internal, and may move or be renamed."""
    x, y, p, q = symbols("x y p q", real=True)
    K = symbols("K", positive=True)
    prey = System((x * (1 - x / K) - x * y / (1 + x), y * (2 * x / (1 + x) - 1)), (x, y))
    van_der_pol, fish = System((y, (1 - x**2) * y - x), (x, y)), System((y, x - x**2 + p * y), (x, y))
    sink, takens = System((-x, -y), (x, y)), System((y, p + q * x + x**2 - x * y), (x, y))
    branches = [validated.Separatrix((0, 0), kind, (1, 0)) for kind in ("unstable", "stable")]
    nose = Eq(y, 0) & (x > 1)
    study, table = analyse(prey), descartes(x**2 + p * x + 1, x)
    (cycle,) = numerics.find_cycles(van_der_pol, around=(0, 0))
    diagram = figures.diagram(takens, {p: (-0.03, 0.03), q: (-0.3, 0.1)})
    portrait = figures.portrait(prey, {K: 2}, basins=True)
    return {
        "System": prey,
        "Region": Region(x > 0),
        "Equilibrium": Equilibrium(sink, (0, 0)),
        "Separatrix": branches[0],
        "Cycle": cycle,
        "decide": decide(x**2 >= 0),
        "descartes": table,
        "descartes.cases": table.cases[0],
        "analyse": study,
        "analyse.axes": study.axes[0],
        "analyse.fold": analyse(takens, quadrant=False).fold,
        "analyse.hopf": study.hopf,
        "analyse.hopf.charts": study.hopf.charts[0],
        "centre_manifold": Equilibrium(System((x**2, -y), (x, y)), (0, 0)).centre_manifold(),
        "bogdanov_takens": local.bogdanov_takens(takens.subs({p: 0, q: 0}), (0, 0)),
        "rotation_form": local.rotation_form(System((-y - x**3, x), (x, y)), (0, 0)),
        "bifurcation": local.bifurcation(System((p - x**2, -y), (x, y)), (0, 0), p, 0),
        "derive": local.derive(System((-y - x**3, x), (x, y)), (0, 0)),
        "derive at a cusp": local.derive(takens.subs({p: 0, q: 0}), (0, 0)),
        "locate": local.locate(System((p - x**2, -y), (x, y)), "fold", {p: "0.0"}),
        "phase_space": figures.phase_space(System((-x, -y, -q), (x, y, q)), starts=[(1, 1, 1)], duration=1),
        "sectors": local.sectors(sink, (0, 0)),
        "find_equilibria": numerics.find_equilibria(sink)[0],
        "orbit": numerics.orbit(sink, (1, 1), 1),
        "separatrices": numerics.separatrices(fish, (0, 0), {p: -1})[0],
        "bifurcations": numerics.bifurcations(
            System((p + q * x - x**3, -y), (x, y)), {p: (-1, 1), q: (-1, 1)}
        ),
        "prove_cycle": validated.prove_cycle(van_der_pol, cycle),
        "prove_limit": validated.prove_limit(sink, (1, 1), (0, 0)),
        "prove_reaches": validated.prove_reaches(sink, (1, 1), x < Rational(1, 2)),
        "prove_order": validated.prove_order(fish.subs({p: 0.01}), *branches, nose),
        "prove_connection": validated.prove_connection(fish, p, (-0.001, 0.002), *branches, nose),
        "portrait": portrait,
        "portrait.basins": portrait.basins[0],
        "diagram": diagram,
        "diagram.curves": diagram.curves[0],
        "diagram.points": diagram.points[0],
        "diagram.omissions": diagram.omissions[0],
        "time_series": figures.time_series(sink, starts=[(1, 1)], duration=1),
        "plot": figures.plot({"f": x**2}, {x: (0, 1), y: (0, 1)}),
        "side_by_side": figures.side_by_side(portrait, portrait),
        "explorer": figures.explorer(prey, {K: (1, 2)}),
    }


def parameters(function):
    """Each parameter as it is written, with "*" before those that are keywords only."""
    written = []
    for each in inspect.signature(function).parameters.values():
        if each.kind == each.KEYWORD_ONLY and not any(name.startswith("*") for name in written):
            written.append("*")
        if each.kind == each.VAR_KEYWORD and (
            typed := re.fullmatch(r"Unpack\[(\w+)\]", str(each.annotation))
        ):
            written += ["*"] * (not any(name.startswith("*") for name in written))
            written += [f"{key}=None" for key in typing.get_type_hints(function.__globals__[typed[1]])]
        elif each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            written.append("*rest" if each.kind == each.VAR_POSITIONAL else "**rest")
        else:
            written.append(each.name if each.default is each.empty else f"{each.name}={each.default!r}")
    return written


def members(thing):
    """The parameters of each method, and None for each attribute. No property is evaluated."""
    for name in dir(thing):
        if not name.startswith("_") or name in ("__getitem__", "__contains__"):
            value = inspect.getattr_static(thing, name, None)
            if inspect.isfunction(value):
                yield name, parameters(value)[1:]
            elif not any(hasattr(base, name) for base in (tuple, list, Exception)):
                yield name, None


def commands():
    """A command's arguments in order, then its flags, each with its default."""
    with mock.patch("os.cpu_count", return_value=4):  # the default of --jobs is less on fewer cores
        (choices,) = (each.choices for each in cli._parser()._actions if isinstance(each.choices, dict))
    for name, parser in choices.items():
        arguments = [
            each.metavar + "=None" * (each.nargs in ("?", "*"))
            for each in parser._actions
            if not each.option_strings
        ]
        flags = [
            flag if each.required else f"{flag}={each.default!r}"
            for each in parser._actions
            for flag in each.option_strings
            if each.default != argparse.SUPPRESS
        ]
        yield f"command {name}", [*arguments, "*", *flags]


def json_fields():
    """Those of a claim to which every field applies."""
    claim = ClaimRecord(**{field.name: "x" for field in dataclasses.fields(ClaimRecord)})
    return Ledger(entries={("x", "x"): Entry(claim, Path("x"), 1)}).to_json()[0]


@cache
def surface():
    found = {}
    for name, thing in exported().items():
        is_error = isinstance(thing, type) and issubclass(thing, Exception)
        found[name] = None if is_error else parameters(thing)
        if isinstance(thing, type):
            found |= {f"{name}.{member}": value for member, value in members(thing)}
        if is_error:
            found |= {
                f"{name} is a {base.__name__}": None
                for base in thing.__mro__
                if base.__module__ == "builtins"
            }
    objects = returned()
    found |= {f"analyse().findings[{key!r}]": None for key in objects["analyse"].findings}
    for call, thing in objects.items():
        found |= {f"{call}().{member}": value for member, value in members(thing)}
    return found | dict(commands()) | {f"report --json {field}": None for field in json_fields()}


def accepts(new, old):
    """Whether each call that the parameters `old` allowed means the same to the parameters `new`."""
    if old is None or new is None:
        return old is new

    def positional(written):
        end = next((n for n, each in enumerate(written) if each.startswith("*")), len(written))
        return [each.partition("=")[0] for each in written[:end]]

    before, now = ({each.partition("=")[0]: each for each in side if each != "*"} for side in (old, new))
    kept = all(name in now and ("=" not in each or now[name] == each) for name, each in before.items())
    optional = all("=" in each or each.startswith("*") for name, each in now.items() if name not in before)
    first = positional(new) if "*rest" in old else positional(new)[: len(positional(old))]
    return kept and optional and first == positional(old)


@pytest.mark.parametrize("snapshot", SNAPSHOTS, ids=lambda path: path.stem)
def test_what_was_released_is_still_there(snapshot):
    now = surface()
    broken = {
        name: f"was {old}, is {now.get(name, 'gone')}"
        for name, old in json.loads(snapshot.read_text("utf-8")).items()
        if name not in now or not accepts(now[name], old)
    }
    assert not broken, json.dumps(broken, indent=1)


@pytest.mark.parametrize(
    ("new", "is_accepted"),
    [
        ("a b=1 * c=2", True),
        ("a=0 b=1 d=3 c=2 * e=4", True),
        ("a b=1", False),
        ("z b=1 * c=2", False),
        ("a b=2 * c=2", False),
        ("a b * c=2", False),
        ("a d=3 b=1 * c=2", False),
        ("a * b=1 c=2", False),
        ("a b=1 * c=2 d", False),
    ],
)
def test_an_addition_is_told_from_a_break(new, is_accepted):
    assert SNAPSHOTS and accepts(new.split(), ["a", "b=1", "*", "c=2"]) == is_accepted


if __name__ == "__main__":
    # Of an object whose class is not exported, only what the manual names is public.
    manual = " ".join(page.read_text("utf-8") for page in Path("docs").glob("*.md") if page.stem != "errata")
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", manual, re.DOTALL))
    named = {*re.findall(r"\w+", code), "__getitem__", "__contains__"}
    public = (
        item
        for item in surface().items()
        if "()." not in item[0] or re.findall(r"\.(\w+)", item[0])[-1] in named
    )
    sys.stdout.write(
        "{\n" + ",\n".join(f" {json.dumps(name)}: {json.dumps(value)}" for name, value in public) + "\n}\n"
    )
