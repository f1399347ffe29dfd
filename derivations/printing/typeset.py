"""LaTeX for expressions: a long formula is broken into lines, and a very long sum is given by its size."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from derivations.core.exact import substitute
from derivations.core.names import Quantity, remembered, unfolded

LINE_WIDTH = 78
LONGEST_SUM = 60  # terms

_PIECE_WIDTH = 48

Piece = tuple[str, int]  # LaTeX after which a line may end, and its width


class _Printer(LatexPrinter):
    def _as_ordered_terms(self, expression: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return list(_terms(expression))

    def _print(self, expression: Any, **options: Any) -> str:
        if _is_unreadable(expression):
            return rf"{super()._print(expression.evalf(6))} \text{{ (rounded)}}"
        if isinstance(expression, sp.Expr) and not options:
            return _part(isinstance(self, _DecimalPrinter), expression, min(self._print_level, 1))
        return str(super()._print(expression, **options))

    def _print_Add(self, expression: sp.Add, order: str | None = None) -> str:
        """(a - b)/2 as one fraction, though SymPy has made it a/2 - b/2."""
        bottom, *others = {sp.denom(term) for term in expression.args}
        if others or bottom == 1 or not bottom.is_Integer:
            return str(super()._print_Add(expression, order))
        return rf"\frac{{{self._print(sp.Add(*(term * bottom for term in expression.args)))}}}{{{bottom}}}"

    def _print_Mul(self, product: sp.Mul) -> str:
        return str(super()._print_Mul(_sign_in_front(product)))

    def _print_Pow(self, power: sp.Pow) -> str:
        base, exponent = power.args
        if isinstance(base, Quantity) and (not exponent.is_Rational or exponent > 0 and exponent.p != 1):
            name = (
                base.name if _is_letter(base.name) and not base.is_compound else rf"\left({base.name}\right)"
            )
            return f"{name}^{{{self._print(exponent)}}}"
        return str(super()._print_Pow(power))

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        """A dollar sign would end the formula, and an ampersand start a column."""
        said = str(super()._print_Symbol(symbol, style))
        return re.sub(r"(?<!\\)&", r"\\&", said.replace("$", r"\text{＄}"))

    def _print_Tuple(self, entries: sp.Tuple) -> str:
        return r"\left({}\right)".format(r",\ ".join(map(self._print, entries)))

    def _print_Decimal(self, number: Decimal) -> str:
        if -6 <= number.adjusted() < 9:
            return f"{number:f}"
        mantissa, exponent = f"{number:e}".split("e")
        return rf"{mantissa} \cdot 10^{{{int(exponent)}}}"

    _print_tuple = _print_Tuple


class _DecimalPrinter(_Printer):
    """Writes 0.285 x, where the other writes 57x/200."""

    def _print_Rational(self, number: sp.Rational) -> str:
        return _typed(number) or str(super()._print_Rational(number))

    def _print_Add(self, expression: sp.Add, order: str | None = None) -> str:
        if any(_typed(term.as_coeff_Mul()[0]) for term in expression.args):
            return str(LatexPrinter._print_Add(self, expression, order))
        return super()._print_Add(expression, order)

    def _print_Mul(self, product: sp.Mul) -> str:
        coefficient, rest = product.as_coeff_Mul()
        if not (digits := _typed(coefficient)) or rest.could_extract_minus_sign() and not rest.is_Add:
            return super()._print_Mul(product)
        said = self._print(rest)
        said = rf"\left({said}\right)" if rest.is_Add or said.startswith("-") else said
        return (
            rf"{digits} \cdot {said}"
            if said[0].isdigit() or said.startswith(r"\frac")
            else f"{digits} {said}"
        )


def latex(expression: Any, decimals: bool = False) -> str:
    """One line of LaTeX. With `decimals`, a number that was probably typed as a decimal is written so."""
    return str(_printer(decimals).doprint(expression))


def _printer(decimals: bool) -> _Printer:
    return (_DecimalPrinter if decimals else _Printer)({"mat_delim": "("})


@remembered
def _part(decimals: bool, expression: sp.Expr, level: int) -> str:
    """A formula alone, at level 0, or inside another, where a compound name takes brackets."""
    printer = _printer(decimals)
    printer._print_level = level
    return str(LatexPrinter._print(printer, expression))


def value(constant: Any) -> str:
    """An exact constant, as a decimal if it is a short one."""
    constant = sp.sympify(constant, strict=True)
    digits = _decimal(constant) if constant.is_Rational else ""
    if digits and (len(digits.partition(".")[2]) <= 6 or constant.q % 5 == 0):
        return digits
    return number(constant)


def point_latex(point: Mapping[sp.Symbol, Any]) -> str:
    """A point as text, such as "$A = 1/5$, $C = 2$"; in exact decimals if that is shorter."""
    symbols = sorted(point, key=str)
    values = [number(point[symbol]) for symbol in symbols]
    decimals = [_decimal(point[symbol]) for symbol in symbols]
    if all(decimals) and len("".join(decimals)) < len("".join(values)):
        values = decimals
    return ", ".join(f"${latex(symbol)} = {value}$" for symbol, value in zip(symbols, values, strict=True))


def number(value: Any) -> str:
    """An exact constant; a rational with a long numerator or denominator is rounded, and marked so."""
    value = sp.sympify(value, strict=True)
    if not value.is_Rational:
        return latex(value) if width(value) <= _PIECE_WIDTH or value.free_symbols else _rounded(value)
    return str(value) if max(abs(value.p), value.q) < 10**20 else _rounded(value)


@remembered
def width(expression: sp.Basic) -> int:
    """Roughly how many characters wide the expression is when typeset."""
    if isinstance(expression, sp.MatrixBase):
        return sum(max(map(width, expression[:, column])) + 3 for column in range(expression.cols))
    if isinstance(expression, Quantity):
        return 2 if _is_letter(expression.name) else 8
    if expression.is_Symbol:
        return 2
    if _is_unreadable(expression):
        return 16
    if expression.is_Rational:
        return int(max(abs(expression.p), expression.q).bit_length() * 0.302) + 1
    is_quotient = expression.is_Pow or expression.is_Mul and any(map(_may_divide, expression.args))
    top, bottom = sp.fraction(expression) if is_quotient else (expression, 1)
    if bottom != 1:
        return max(width(top), width(bottom))
    if expression.is_Pow:
        return width(expression.base) + (3 if expression.base.is_Add else 1)
    if expression.is_Mul:
        return sum(width(factor) + 2 * factor.is_Add for factor in expression.args if factor != -1)
    return sum(width(argument) + 2 for argument in expression.args) - 2 if expression.args else 1


def equation(
    name: str, expression: sp.Basic, at: Mapping[sp.Symbol, sp.Expr] | None = None, longest: int = LONGEST_SUM
) -> list[str]:
    """Paragraphs that say `name = expression` and fit the page.

    A sum of more than `longest` terms is given by its size, and then by its value at the point `at`.
    """
    if width(expression) <= LINE_WIDTH:
        return [f"$${name} = {latex(expression)}$$"]
    if isinstance(expression, sp.MatrixBase):
        cells = ((i, j) for i in range(expression.rows) for j in range(expression.cols))
        return [p for i, j in cells for p in equation(f"({name})_{{{i + 1}{j + 1}}}", expression[i, j], at)]
    if isinstance(expression, sp.Tuple):
        return [p for i, entry in enumerate(expression, 1) for p in equation(f"({name})_{{{i}}}", entry, at)]
    paragraphs = [_aligned(rf"{name} ={{}}", _pieces(expression, longest))]
    for part in _long_sums(expression, longest):
        if at is not None and part.free_symbols <= set(at):
            point = {symbol: at[symbol] for symbol in part.free_symbols}
            total = number(unfolded(substitute(part, point)))
            paragraphs.append(f"The sum of {len(part.args)} terms equals ${total}$ at {point_latex(point)}.")
    return paragraphs


def table(equations: Sequence[tuple[str, sp.Expr]]) -> list[str]:
    """Equations `name = value` in as many aligned columns as fit. One that needs several lines comes last."""
    if len(equations) == 1:
        return equation(*equations[0])
    cells = [(f"{name} &= {latex(value)}", width(value) + 8) for name, value in equations]
    short = [cell for cell in cells if cell[1] <= LINE_WIDTH]
    long = (equation(*pair) for pair, cell in zip(equations, cells, strict=True) if cell not in short)
    for count in (2, 1) if len(short) == 4 else (3, 2, 1):
        if sum(max((size for _, size in short[k::count]), default=0) for k in range(count)) <= LINE_WIDTH:
            break
    rows = (r", &\qquad ".join(text for text, _ in short[k : k + count]) for k in range(0, len(short), count))
    block = [r"$$\begin{aligned} " + r", \\[1ex] ".join(rows) + r" \end{aligned}$$"] if short else []
    return block + [paragraph for paragraphs in long for paragraph in paragraphs]


def displayed(expression: sp.Expr) -> str:
    """An expression alone, on as many lines as it needs."""
    return _aligned("", _pieces(expression, LONGEST_SUM))


def relation(left: sp.Expr, sign: str, right: sp.Expr) -> str:
    """`left sign right` as a displayed formula, on as many lines as it needs."""
    (first, size), *rest = _pieces(right, LONGEST_SUM)
    return _aligned("", [*_pieces(left, LONGEST_SUM), (f"{{}}{sign} {first}", size + 2), *rest])


def _pieces(expression: sp.Expr, longest: int) -> list[Piece]:
    if (size := width(expression)) <= _PIECE_WIDTH:
        return [(latex(expression), size)]
    if expression.is_Add:
        if len(expression.args) > longest:
            return [(rf"\text{{a sum of {len(expression.args)} terms}}", 18)]
        return [piece for n, term in enumerate(_terms(expression)) for piece in _signed(term, n, longest)]
    if expression.is_Mul:
        return _product(expression, longest)
    if expression.is_Pow and expression.exp.is_Rational:
        return _wrapped(r"\big(", _pieces(expression.base, longest), rf"\big)^{{{expression.exp}}}")
    if isinstance(expression, sp.Abs):
        return _wrapped(r"\big\vert ", _pieces(expression.args[0], longest), r"\big\vert ")
    return [(latex(expression), size)]


def _signed(term: sp.Expr, place: int, longest: int) -> list[Piece]:
    negative = term.could_extract_minus_sign()
    body = -term if negative else term
    return _wrapped("{}- " if negative else "{}+ " if place else "", _factor(body, longest), "")


def _product(product: sp.Mul, longest: int) -> list[Piece]:
    """The short factors together, as far as they fit on a line, and then each of the others."""
    short: list[sp.Expr] = []
    rest: list[sp.Expr] = []
    for factor in sorted(product.as_ordered_factors(), key=width):
        if width(factor) <= _PIECE_WIDTH and width(sp.Mul(*short, factor)) <= LINE_WIDTH - 16:
            short.append(factor)
        else:
            rest.append(factor)
    lead = sp.Mul(*short)
    pieces = [] if abs(lead) == 1 else [(_bracketed(lead), width(lead))]
    for factor in rest:
        pieces += _wrapped(r"{}\cdot " if pieces else "-" if lead == -1 else "", _factor(factor, longest), "")
    return pieces


def _factor(expression: sp.Expr, longest: int) -> list[Piece]:
    pieces = _pieces(expression, longest)
    return _wrapped(r"\big(", pieces, r"\big)") if _is_sum(expression) else pieces


def _bracketed(expression: sp.Expr) -> str:
    return rf"\left({latex(expression)}\right)" if _is_sum(expression) else latex(expression)


def _is_sum(expression: sp.Expr) -> bool:
    return bool(expression.is_Add or isinstance(expression, Quantity) and expression.is_compound)


def _wrapped(before: str, pieces: list[Piece], after: str) -> list[Piece]:
    pieces = [(before + pieces[0][0], pieces[0][1] + 2), *pieces[1:]]
    return [*pieces[:-1], (pieces[-1][0] + after, pieces[-1][1])]


def _aligned(head: str, pieces: Iterable[Piece]) -> str:
    rows: list[str] = []
    used = 0
    for text, size in pieces:
        if rows and used + size <= LINE_WIDTH:
            rows[-1], used = f"{rows[-1]} {text}", used + size
        else:
            rows.append(text)
            used = size
    if len(rows) == 1:
        return "$${}$$".format(f"{head} {rows[0]}".strip())
    return rf"$$\begin{{aligned}} {head}& " + r" \\ & ".join(rows) + r" \end{aligned}$$"


def _long_sums(expression: sp.Basic, longest: int) -> Iterator[sp.Add]:
    if expression.is_Add and len(expression.args) > longest:
        yield expression
    elif not isinstance(expression, Quantity | sp.CRootOf):
        for part in expression.args:
            yield from _long_sums(part, longest)


@remembered
def _terms(expression: sp.Expr) -> tuple[sp.Expr, ...]:
    """By falling degree, except that a positive term goes first: 1 - u, and not -u + 1."""
    terms = [_sign_in_front(term) for term in expression.as_ordered_terms(order="grlex")]
    positive = [term for term in terms if not term.could_extract_minus_sign()]
    if positive and positive[0] != terms[0]:
        first = positive[-1] if positive[-1].is_number else positive[0]
        terms.insert(0, terms.pop(terms.index(first)))
    return tuple(terms)


def _sign_in_front(term: sp.Expr) -> sp.Expr:
    """-(a + b)c, though SymPy has made it (-a - b)c."""
    for factor in term.args if term.is_Mul else ():
        if factor.is_Add and all(part.could_extract_minus_sign() for part in factor.args):
            others = [other for other in term.args if other is not factor]
            if (turned := sp.Mul(-1, -factor, *others)).is_Mul:
                return turned
    return term


def _may_divide(factor: sp.Expr) -> bool:
    base, exponent = factor.as_base_exp()
    return bool(base.is_Rational and not base.is_Integer or not exponent.is_Rational or exponent.p < 0)


def _is_unreadable(expression: Any) -> bool:
    """A number that is exact only as a formula in roots of polynomials."""
    return isinstance(expression, sp.Expr) and bool(expression.is_number) and expression.has(sp.CRootOf)


def _is_letter(name: str) -> bool:
    """Whether a name is one symbol, perhaps with a subscript, that can take an exponent as it stands."""
    return not any(mark in name for mark in " ^('/")


def _decimal(value: sp.Expr) -> str:
    """The number as a decimal of up to 12 places, or "" if it is none."""
    scaled = sp.sympify(value, strict=True) * 10**12
    if not scaled.is_Integer or abs(scaled) >= 10**24:
        return ""
    return f"{Decimal(int(scaled)).scaleb(-12).normalize():f}"


def _typed(number: sp.Expr) -> str:
    """A fraction as the decimal from which it probably came, or "". Halves and eighths stay fractions."""
    return _decimal(number) if number.is_Rational and number.q % 5 == 0 else ""


def _rounded(value: sp.Expr) -> str:
    return rf"{latex(value.evalf(6))} \ \text{{(rounded)}}"
