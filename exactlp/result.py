"""What `solve` returns. Numbers become `Fraction`s only when they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, Literal, Protocol, overload

from gmpy2 import mpq, mpz

from exactlp.basis import Basis
from exactlp.certificate import Certificate, Optimal, Status, Unknown
from exactlp.errors import InputError, NotAvailable
from exactlp.matrix import products, reduced_costs
from exactlp.problem import Problem
from exactlp.rational import format_decimal, format_short, to_fraction, to_rational
from exactlp.text import clipped, suggestion
from exactlp.vector import Vector

_ROWS_SHOWN = 20
_PARTS_OF_AN_LP = (("dual", Status.OPTIMAL), ("farkas", Status.INFEASIBLE))
# An outcome's part, the result's view of it, and its heading.
_TABLES = (
    ("primal", "values", "value"),
    ("dual", "duals", "dual"),
    ("farkas", "farkas", "Farkas multiplier"),
    ("ray", "ray", "ray"),
)


class Positioned(Protocol):
    """A variable or a row of a model."""

    def position_in(self, problem: Problem) -> int: ...


class Evaluable(Protocol):
    """A variable or an expression."""

    def evaluate(self, problem: Problem, point: Vector) -> mpq: ...


def attach_provenance(problem: Problem, provenance: Any) -> None:
    """Note which library's objects a problem was read from (see `exactlp.adapters`).

    Like a model's keys, this is no part of the problem's meaning, and lies among its caches.
    """
    vars(problem)["_provenance"] = provenance


def provenance_for(problem: Problem, key: Any) -> Any:
    """Return what can find `key` in the problem, if it is another library's object."""
    provenance = None if isinstance(key, str) else vars(problem).get("_provenance")
    return provenance if provenance is not None and provenance.knows(key) else None


class Values(Mapping[str, Fraction]):
    """A read-only mapping from every row's, or every column's, name to an exact number.

    The model's own variables, or its rows, serve as keys too.
    """

    def __init__(self, kind: Literal["row", "column"], problem: Problem, vector: Vector) -> None:
        self._kind, self._problem, self._vector = kind, problem, vector

    @property
    def _index(self) -> Mapping[str, int]:
        return self._problem.row_index if self._kind == "row" else self._problem.column_index

    def _position(self, key: Any) -> int:
        if hasattr(key, "position_in"):
            if hasattr(key, "evaluate") != (self._kind == "column"):
                raise InputError(f"key: {clipped(repr(key))} is not a {self._kind}")
            return int(key.position_in(self._problem))
        name = key if isinstance(key, str) else getattr(key, "name", key)  # as PuLP's objects have
        if not isinstance(name, str) or name not in self._index:
            hint = suggestion(name, self._index) if isinstance(name, str) else ""
            raise KeyError(f"the model has no {self._kind} named {clipped(repr(name))}{hint}")
        return self._index[name]

    @overload
    def __getitem__(self, key: str | Positioned) -> Fraction: ...
    @overload
    def __getitem__(self, key: object) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        if provenance := provenance_for(self._problem, key):
            return provenance.entry(key, self._kind, self._vector)
        return to_fraction(self._vector[self._position(key)])

    def __contains__(self, key: object) -> bool:
        if isinstance(key, str):
            return key in self._index
        try:
            self[key]
        except (InputError, KeyError):
            return False
        return True

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        shown = [f"{clipped(name)!r}: {format_short(self[name])}" for name in islice(self, 12)]
        return "{" + ", ".join(shown + ["..."] * (len(self) > 12)) + "}"

    def _repr_html_(self) -> str:
        return self._table("value")

    def _table(self, title: str) -> str:
        from html import escape

        names = [name for name, top in zip(self, self._vector.numerators) if top]
        lines = [f"<tr><th>{self._kind}</th><th>{title}</th><th>decimal</th></tr>"]
        for name in names[:_ROWS_SHOWN]:
            cells = (clipped(name), format_short(self[name]), format_decimal(self[name]))
            lines.append("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in cells) + "</tr>")
        hidden, zeros = max(0, len(names) - _ROWS_SHOWN), len(self) - len(names)
        notes = [f"{hidden:,} more"] * bool(hidden) + [f"{zeros:,} at 0"] * bool(zeros)
        if notes:
            lines.append(f'<tr><td colspan="3"><i>{", ".join(notes)}</i></td></tr>')
        # These classes keep MathJax from reading a name between dollar signs.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'


class Statistics(Mapping[str, Any]):
    """A run's figures, by key or by attribute: `iterations`, `seconds` and the method's own."""

    def __init__(self, figures: Mapping[str, Any]) -> None:
        outward: dict[type, Callable[[Any], Any]] = {mpq: to_fraction, mpz: int}
        self._figures = {
            key: outward[type(value)](value) if type(value) in outward else value
            for key, value in figures.items()
        }

    def __getitem__(self, key: str) -> Any:
        return self._figures[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._figures:
            raise AttributeError(f"this run has no statistic {key!r}")
        return self._figures[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        shown = (
            f"{key}={format_short(value) if type(value) in (int, Fraction) else repr(value)}"
            for key, value in self.items()
        )
        return f"Statistics({', '.join(shown)})"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A checked answer. Asking for what its status lacks raises `NotAvailable`."""

    problem: Problem
    certificate: Certificate
    method: str
    statistics: Statistics

    @property
    def status(self) -> Status:
        return self.certificate.status

    @property
    def objective(self) -> Fraction:
        """The optimum; with status `unknown`, the value of the best point found."""
        return to_fraction(self._part("objective", "objective"))

    @property
    def bound(self) -> Fraction:
        """A proven bound on the optimum."""
        if isinstance(self.certificate.outcome, Optimal):
            return self.objective
        return to_fraction(self._part("bound", "bound"))

    @property
    def values(self) -> Values:
        """A feasible point, by column name."""
        return Values("column", self.problem, self._part("primal", "point"))

    @cached_property
    def activities(self) -> Values:
        """Ax at that point, by row name."""
        x: Vector = self._part("primal", "point")
        return Values("row", self.problem, products(self.problem.rows, x))

    @property
    def duals(self) -> Values:
        """The objective's change per unit of each row's side."""
        return Values("row", self.problem, self._part("dual", "duals"))

    @cached_property
    def reduced_costs(self) -> Values:
        """c - Aᵀy, by column name."""
        y: Vector = self._part("dual", "reduced costs")
        problem = self.problem
        return Values("column", problem, reduced_costs(problem.rows, problem.costs, y))

    @property
    def farkas(self) -> Values:
        """Row multipliers that add up to a contradiction."""
        return Values("row", self.problem, self._part("farkas", "Farkas witness"))

    @property
    def ray(self) -> Values:
        """A direction that improves the objective without end."""
        return Values("column", self.problem, self._part("ray", "ray"))

    @property
    def basis(self) -> Basis:
        """The last simplex basis, for `solve(model, basis=...)`."""
        basis: Basis = self._part("basis", f"basis from method '{self.method}'")
        return basis

    @property
    def reason(self) -> str:
        """Why the status is `unknown`."""
        return str(self._part("reason", "reason"))

    def beats(self, value: Any) -> bool | None:
        """Say whether some point is strictly better than `value`, or `None` if that is open."""
        if self.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return self.status is Status.UNBOUNDED
        outcome, sign = self.certificate.outcome, self.problem.sense.sign
        wanted = to_rational(value)
        reached = getattr(outcome, "objective", None)
        if reached is not None and sign * reached < sign * wanted:
            return True
        limit = getattr(outcome, "bound", reached)
        return False if limit is not None and sign * limit >= sign * wanted else None

    __iter__ = None  # otherwise Python would try result[0], result[1], ...

    @overload
    def __getitem__(self, key: str | Evaluable) -> Fraction: ...
    @overload
    def __getitem__(self, key: object) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        """Return the value of a variable, an expression or a column's name.

        A dict or a list of these gives a dict or a list of values. If another library's model was
        solved, its own objects serve, and so do arrays of them.
        """
        if provenance := provenance_for(self.problem, key):
            return provenance.evaluate(key, self._part("primal", "point"))
        if isinstance(key, str):
            return self.values[key]
        if isinstance(key, Mapping):
            return {label: self[part] for label, part in key.items()}
        if isinstance(key, list):
            return [self[part] for part in key]
        if not hasattr(key, "evaluate"):
            raise InputError(
                "a result takes a variable, an expression, a name, or a dict or list of them, "
                f"not {clipped(repr(key))}"
            )
        return to_fraction(key.evaluate(self.problem, self._part("primal", "point")))

    def _part(self, attribute: str, noun: str) -> Any:
        outcome = self.certificate.outcome
        part = getattr(outcome, attribute, None)
        if part is None:
            reason = f" ({outcome.reason})" if isinstance(outcome, Unknown) else ""
            is_lp = self.problem.is_linear or self.certificate.relaxed
            kind = "" if is_lp else " integer" if self.problem.has_integers else " branch-and-cut"
            why = f"its status is {self.status}{reason}"
            if not is_lp and (attribute, self.status) in _PARTS_OF_AN_LP:
                why = "only an LP has that; relax=True solves the LP relaxation"
            raise NotAvailable(f"this{kind} result has no {noun}: {why}")
        return part

    def __repr__(self) -> str:
        outcome = self.certificate.outcome
        if isinstance(outcome, Optimal):
            return f"<Result: optimal, objective {format_short(outcome.objective)}>"
        if isinstance(outcome, Unknown):
            return f"<Result: unknown ({outcome.reason})>"
        return f"<Result: {self.status}>"

    def _repr_html_(self) -> str:
        """The outcome and its non-zero entries as tables, for a notebook."""
        from html import escape

        outcome = self.certificate.outcome
        relaxed = " (of the LP relaxation)" * self.certificate.relaxed
        parts = [f"<p><b>{escape(repr(self)[len('<Result: ') : -1])}</b>{relaxed}</p>"]
        for attribute, view, title in _TABLES:
            if getattr(outcome, attribute, None) is not None:
                parts.append(getattr(self, view)._table(title))
        return "\n".join(parts)
