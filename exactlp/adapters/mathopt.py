"""OR-Tools' MathOpt. Names may repeat, so variables and constraints go by id and name together."""

from __future__ import annotations

from typing import Any

from ortools.math_opt.python import mathopt

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.formats.solutions.listing import status_from_words
from exactlp.rational import Floats

# A field of the exported model -> what its entries are.
_REFUSED = {
    "auxiliary_objectives": "a second objective",
    "quadratic_constraints": "a quadratic constraint",
    "second_order_cone_constraints": "a cone constraint",
    "sos1_constraints": "a special ordered set of expressions",
    "sos2_constraints": "a special ordered set of expressions",
}


class MathOptAdapter(Adapter):
    title = "MathOpt"

    def read(self) -> None:
        model, draft = self.model.export_model(), self.draft
        for field, what in _REFUSED.items():
            for entry in getattr(model, field).values():
                raise self.refusal(what, entry.name)
        if any(model.objective.quadratic_coefficients.coefficients):
            raise self.refusal("a quadratic objective")
        draft.name = model.name
        columns, rows = model.variables, model.linear_constraints
        keys = {key[0]: key for key in _keys(columns)}
        facts = columns.lower_bounds, columns.upper_bounds, columns.integers
        for key, low, high, integer in zip(keys.values(), *facts):
            draft.add_column(key, key[1], low, high, integer=integer)

        def terms(vector: Any) -> Any:
            return zip([keys[j] for j in vector.ids], vector.values)

        lines: dict[int, list[tuple[Any, float]]] = {i: [] for i in rows.ids}
        matrix = model.linear_constraint_matrix
        for i, j, a in zip(matrix.row_ids, matrix.column_ids, matrix.coefficients):
            lines[i].append((keys[j], a))
        for key, low, high in zip(_keys(rows), rows.lower_bounds, rows.upper_bounds):
            draft.add_row(key, key[1], lines[key[0]], low, high)
        for _, rule in sorted(model.indicator_constraints.items()):
            if rule.HasField("indicator_id"):  # without its variable, MathOpt ignores it
                switch, value = keys[rule.indicator_id], 0 if rule.activate_on_zero else 1
                sides = rule.lower_bound, rule.upper_bound
                draft.add_indicator(rule.name, switch, value, terms(rule.expression), *sides)
        goal = model.objective
        draft.set_objective(terms(goal.linear_coefficients), goal.offset, maximize=goal.maximize)

    def answer(self, report: Any) -> Reported:
        if not isinstance(report, mathopt.SolveResult):
            raise self.unsolved("give the result of mathopt.solve too, as audit(model, result)")
        text = report.termination.reason.name
        said = Reported(status_from_words(text), text)
        if report.has_primal_feasible_solution():
            said.values = {_key(v): value for v, value in report.variable_values().items()}
            said.objective = report.objective_value()
            if report.has_dual_feasible_solution():
                duals = {_key(row): y for row, y in report.dual_values().items()}
                said.duals = duals if duals.keys() == self.draft.rows.keys() else None
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        if isinstance(thing, mathopt.LinearConstraint):
            return RowKey(_key(thing))
        if not isinstance(thing, mathopt.LinearBase):
            return None
        flat = mathopt.as_flat_linear_expression(thing)
        return Affine([(_key(variable), a) for variable, a in flat.terms.items()], flat.offset)


def _keys(members: Any) -> list[tuple[int, str]]:
    return list(zip(members.ids, members.names or [""] * len(members.ids)))


def _key(member: Any) -> tuple[int, str]:
    return member.id, member.name
