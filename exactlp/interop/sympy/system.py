"""Symbols and relations as a model, with the symbols' assumptions.

A real symbol that is declared positive or negative is first allowed to be 0. Where that matters,
`strict_point` looks for a point that keeps it away from 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from exactlp.certificate import Status
from exactlp.errors import InputError, NotAvailable
from exactlp.interop.interrupts import solve_or_interrupt
from exactlp.interop.sympy.linear import Form, Relation, shown, to_sympy
from exactlp.modeling import Expression, Model, Row, Variable, between
from exactlp.result import Result

# A linear model cannot say these. They are refused, since ignoring one would give a wrong answer.
_UNSUPPORTED = ("prime", "composite", "even", "odd", "irrational", "noninteger", "infinite")


class Relations:
    """A model with one variable for each symbol, and one row for each relation."""

    def __init__(
        self,
        objective: Form,
        relations: Sequence[Relation],
        options: dict[str, Any],
        started: float,
    ):
        self.model, self._options, self._started = Model(), options, started
        symbols = set(objective.terms).union(*(relation.gap.terms for relation in relations))
        self.variables: dict[Any, Variable] = {
            symbol: self.model.add_variable(str(symbol), *_limits(symbol), bool(symbol.is_integer))
            for symbol in sorted(symbols, key=sympy.default_sort_key)
        }
        self.rows = [self._add_row(relation) for relation in relations]
        self.objective = self._expression(objective)
        self.strict = {
            symbol: x if symbol.is_positive else -x
            for symbol, x in self.variables.items()
            if (symbol.is_positive or symbol.is_negative) and not x.integer
        }

    def _expression(self, form: Form) -> Any:
        return sum((a * self.variables[symbol] for symbol, a in form.terms.items()), form.constant)

    def _add_row(self, relation: Relation) -> Row:
        gap = self._expression(relation.gap)
        return self.model.add_constraint(between(0, gap, 0 if relation.is_equation else None))

    def solve(self, model: Model | None = None, *, relax: bool = False) -> Result:
        """Solve this model, or a copy of it. Without a proven status there is no answer."""
        options = {"relax": relax} | self._options
        result = solve_or_interrupt((model or self.model).to_problem(), self._started, **options)
        if result.status is Status.UNKNOWN:
            raise NotAvailable(f"there is no answer: the status is unknown ({result.reason})")
        return result

    def point(self, result: Result) -> dict[Any, Any]:
        return {symbol: to_sympy(result[x]) for symbol, x in self.variables.items()}

    def breaks_sign(self, result: Result) -> bool:
        return not all(result[x] for x in self.strict.values())

    def strict_point(self, *, positive: Any = None, zero: Any = 0) -> dict[Any, Any] | None:
        """Find a point that meets every assumption, with `positive` above 0 and `zero` at 0."""
        model = self.model.copy()

        def moved(expression: Any) -> Any:
            if not isinstance(expression, Expression):
                return expression
            terms = (a * model.variables[x.name] for x, a in expression.terms.items())
            return sum(terms, expression.constant)

        margin = model.add_variable(upper=1)
        for expression in [*self.strict.values(), *([] if positive is None else [positive])]:
            model.add_constraint(moved(expression) - margin >= 0)
        model.add_constraint(between(0, moved(zero), 0))
        model.maximize(margin)
        result = self.solve(model)
        is_found = result.status is Status.OPTIMAL and result.objective > 0
        return self.point(result) if is_found else None

    def strict_names(self) -> str:
        return shown(", ".join(map(str, self.strict)))


def _limits(symbol: Any) -> tuple[int | None, int | None]:
    if symbol.is_zero:
        return 0, 0
    for assumption in _UNSUPPORTED:
        if getattr(symbol, f"is_{assumption}"):
            raise _unsupported(symbol, assumption)
    if symbol.is_real is False or symbol.is_integer is False:
        raise _unsupported(symbol, "not real" if symbol.is_real is False else "not an integer")
    step = 1 if symbol.is_integer and symbol.is_zero is False else 0
    lower = step if symbol.is_extended_negative is False or symbol.is_negative is False else None
    upper = -step if symbol.is_extended_positive is False or symbol.is_positive is False else None
    if symbol.is_zero is False and not (symbol.is_positive or symbol.is_negative):
        raise _unsupported(symbol, "nonzero")
    return lower, upper


def _unsupported(symbol: Any, assumption: str) -> InputError:
    return InputError(
        f"the symbol {shown(symbol)} is declared {assumption}; "
        "only integer and sign assumptions can be respected"
    )
