"""COBRApy, through the optlang problem that it solves, so added constraints are read too.

optlang splits a reaction into a forward and a reverse variable. Here the column that has the
reaction's id is its net flux, forward less reverse. If only that difference is ever used, the two
are gone. Otherwise, as in parsimonious FBA, the reverse variable stays, forward is written as net
plus reverse, and its bounds become a row.
"""

from __future__ import annotations

import math
from typing import Any

from gmpy2 import mpq

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.formats.solutions.listing import Stated, status_from_words
from exactlp.rational import ZERO, Floats

_Line = dict[str, mpq]  # coefficients by optlang's names


class CobraAdapter(Adapter):
    title = "COBRApy"

    def read(self) -> None:
        solver, draft = self.model.solver, self.draft
        draft.name = self.model.id or ""
        self._reverse = {reaction.id: reaction.reverse_id for reaction in self.model.reactions}
        rows = [(row, *self._linear(row.expression, row.name)) for row in solver.constraints]
        costs, constant = self._linear(solver.objective.expression, "the objective")
        self._find_split([costs, *[line for _, line, _ in rows]])
        self._read_columns(solver.variables)
        for row, line, shift in rows:
            if row.indicator_variable is None:
                draft.add_row(row.name, row.name, self._terms(line), row.lb, row.ub, shift)
            else:
                switch, terms = row.indicator_variable.name, self._terms(line)
                draft.add_indicator(row.name, switch, row.active_when, terms, row.lb, row.ub)
        maximize = solver.objective.direction == "max"
        draft.set_objective(self._terms(costs), constant, maximize=maximize)

    def _linear(self, expression: Any, owner: str) -> tuple[_Line, mpq]:
        line, constant = {}, ZERO
        for term, factor in expression.as_coefficients_dict().items():
            number = self.draft.intake.number(float(factor))
            if term == 1:
                constant += number
            elif term.is_Symbol:
                line[term.name] = number
            else:
                raise self.refusal("a nonlinear term", owner)
        return line, constant

    def _find_split(self, lines: list[_Line]) -> None:
        """Find the reverse variables that some line needs beyond the net flux."""
        forward = {reverse: name for name, reverse in self._reverse.items()}
        self._merged = set(forward)
        for line in lines:
            for name, a in line.items():
                partner = self._reverse.get(name) or forward.get(name)
                if partner is not None and line.get(partner, ZERO) != -a:
                    self._merged -= {name, partner}

    def _read_columns(self, variables: Any) -> None:
        draft = self.draft
        for v in variables:
            if v.name in self._reverse:
                back = variables[self._reverse[v.name]]
                if v.type != "continuous" or back.type != "continuous":
                    raise self.refusal("a reaction whose flux is not continuous", v.name)
                lower, upper = self._difference(v.lb, back.ub), self._difference(v.ub, back.lb)
                draft.add_column(v.name, v.name, lower, upper)
            elif v.name not in self._merged:
                kinds = {"integer": v.type == "integer", "binary": v.type == "binary"}
                draft.add_column(v.name, v.name, v.lb, v.ub, **kinds)
        for name, reverse in self._reverse.items():
            if reverse not in self._merged:
                v, terms = variables[name], [(name, 1), (reverse, 1)]
                draft.add_row((name,), f"{name}_forward", terms, v.lb, v.ub)

    def _difference(self, first: float | None, second: float | None) -> mpq | None:
        if first is None or second is None:
            return None
        return self.draft.intake.number(first) - self.draft.intake.number(second)

    def _terms(self, line: _Line) -> list[tuple[str, mpq]]:
        terms = list(line.items())
        terms += [(self._reverse[name], a) for name, a in line.items() if name in self._reverse]
        return [(name, a) for name, a in terms if name not in self._merged]

    def answer(self, report: Any) -> Reported:
        solver = self.model.solver
        text = solver.status if report is None else getattr(report, "status", None)
        if text is None:
            raise self.unsolved("call its optimize() first")
        said = Reported(status_from_words(text), text)
        if said.status is not Stated.OPTIMAL and text != "feasible":
            return said
        if report is None:
            try:
                values, said.objective = dict(solver.primal_values), solver.objective.value
            except Exception as error:  # each solver has its own error for values that are gone
                raise self.unsolved("it has changed since, so call its optimize() again") from error
            values |= {name: values[name] - values[back] for name, back in self._reverse.items()}
        else:  # a `Solution` has net fluxes alone
            values, said.objective = report.fluxes.to_dict(), report.objective_value
            if math.isclose(said.objective, report.fluxes.abs().sum(), rel_tol=1e-6):
                said.objective = None  # parsimonious FBA states its total flux instead
            fluxes = [(back, values.get(name, 0.0)) for name, back in self._reverse.items()]
            values |= {back: max(0.0, -flux) for back, flux in fluxes}
        said.values = values
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        if isinstance(thing, list):  # such as `model.reactions`
            return {member.id: member for member in thing}
        if hasattr(thing, "flux_expression"):
            return Affine([(thing.id, 1)])
        return RowKey(thing.id) if hasattr(thing, "formula_weight") else None
