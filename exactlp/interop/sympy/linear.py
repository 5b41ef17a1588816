"""SymPy's expressions as linear forms. What is not linear and rational is refused by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy
from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.modeling.intake import Intake
from exactlp.rational import ZERO, to_rational
from exactlp.text import clipped


@dataclass(frozen=True)
class Form:
    """Σ coefficient·symbol + constant."""

    terms: dict[Any, mpq]
    constant: mpq


@dataclass(frozen=True)
class Relation:
    """`gap >= 0` or `gap == 0`. The gap is the greater side less the lesser, or left - right."""

    source: Any
    gap: Form
    is_equation: bool


def to_sympy(value: Any) -> Any:
    exact = to_rational(value)
    return sympy.Rational(int(exact.numerator), int(exact.denominator))


def form(argument: str, expression: Any, intake: Intake) -> Form:
    """Read an expression. Expanding is slow, so only a term that is not plain yet is expanded."""
    expression = _exact(argument, expression, intake)
    terms: dict[Any, mpq] = {}
    for outer in sympy.Add.make_args(expression):
        for term in (outer,) if _is_plain(outer) else sympy.Add.make_args(outer.doit().expand()):
            factor, rest = term.as_coeff_Mul(rational=True)
            terms[rest] = terms.get(rest, ZERO) + to_rational(factor)
    constant = terms.pop(sympy.S.One, ZERO)
    for rest, factor in terms.items():
        if factor and not rest.is_symbol:
            raise _refusal(argument, to_sympy(factor) * rest)
    return Form({rest: factor for rest, factor in terms.items() if rest.is_symbol}, constant)


def relations(argument: str, given: Any, intake: Intake) -> Iterator[Relation]:
    """Read one relation or several, with each `And` taken apart."""
    if isinstance(given, sympy.And):
        given = given.args
    if isinstance(given, str) or not isinstance(given, Iterable):
        yield relation(argument, given, intake)
        return
    for entry in given:
        yield from relations(argument, entry, intake)


def relation(argument: str, source: Any, intake: Intake) -> Relation:
    if source is True or source is sympy.true:
        return Relation(sympy.true, Form({}, ZERO), False)
    if source is sympy.false:
        return Relation(source, Form({}, mpq(-1)), False)
    if source is False:
        raise InputError(f"{argument} holds False; write an equation as Eq(a, b), not as a == b")
    if isinstance(source, sympy.StrictLessThan | sympy.StrictGreaterThan):
        raise InputError(f"{argument}: {shown(source)} is a strict inequality; use <= or >=")
    is_equation = isinstance(source, sympy.Eq)
    if not is_equation and not isinstance(source, sympy.LessThan | sympy.GreaterThan):
        raise InputError(f"{argument}: {shown(source)} is not a relation with <=, >= or Eq")
    greater, lesser = source.args if is_equation else (source.gts, source.lts)
    if not is_equation and (greater is sympy.oo or lesser is -sympy.oo):
        return Relation(source, Form({}, ZERO), False)
    gap = _exact(argument, greater, intake) - _exact(argument, lesser, intake)
    return Relation(source, form(argument, gap, intake), is_equation)


def shown(expression: Any) -> str:
    try:
        return clipped(str(expression), 100)
    except ValueError:  # it holds an integer that is too long for str()
        return "an expression with a very long number"


def _exact(argument: str, expression: Any, intake: Intake) -> Any:
    """Return a SymPy expression without floats, which SymPy's own arithmetic would round."""
    if not isinstance(expression, sympy.Basic):
        return to_sympy(intake.numbers(argument, [expression])[0])
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"{argument}: {shown(expression)} is not a scalar expression")
    floats = list(expression.atoms(sympy.Float))
    values = intake.numbers(argument, [float(f) if f == float(f) else str(f) for f in floats])
    return expression.xreplace({f: to_sympy(value) for f, value in zip(floats, values)})


def _is_plain(term: Any) -> bool:
    rest = term.as_coeff_Mul(rational=True)[1]
    return bool(rest is sympy.S.One or rest.is_symbol)


def _refusal(argument: str, term: Any) -> InputError:
    factor, rest = term.as_independent(*term.free_symbols, as_Add=False)
    if term.free_symbols and not rest.is_symbol:
        return InputError(f"{argument}: the term {shown(term)} is non-linear")
    what = f"coefficient {shown(factor)} of {shown(rest)}"
    kind = "irrational" if factor.is_irrational else "not a rational number"
    if not term.free_symbols:
        what = f"constant {shown(term)}"
    return InputError(f"{argument}: the {what} is {kind}")
