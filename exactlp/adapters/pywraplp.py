"""OR-Tools' `pywraplp`, through its protocol buffers, which keep every digit.

Names may repeat, so variables and constraints go by position and name together.
"""

from __future__ import annotations

from typing import Any

from ortools.linear_solver import linear_solver_pb2 as messages

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.formats.solutions.listing import Stated, status_from_words
from exactlp.rational import Floats


class PywraplpAdapter(Adapter):
    title = "OR-Tools"

    def read(self) -> None:
        model, draft = messages.MPModelProto(), self.draft
        self.model.ExportModelToProto(model)
        draft.name = model.name
        keys = [(j, variable.name) for j, variable in enumerate(model.variable)]
        for key, v in zip(keys, model.variable):
            draft.add_column(key, v.name, v.lower_bound, v.upper_bound, integer=v.is_integer)

        def body(row: Any) -> tuple[Any, float, float]:
            terms = zip([keys[j] for j in row.var_index], row.coefficient)
            return terms, row.lower_bound, row.upper_bound

        for i, row in enumerate(model.constraint):
            draft.add_row((i, row.name), row.name, *body(row))
        for general in model.general_constraint:
            if not general.HasField("indicator_constraint"):
                raise self.refusal("a general constraint", general.name)
            rule = general.indicator_constraint
            switch = keys[rule.var_index]
            draft.add_indicator(general.name, switch, rule.var_value, *body(rule.constraint))
        costs = zip(keys, [variable.objective_coefficient for variable in model.variable])
        draft.set_objective(costs, model.objective_offset, maximize=model.maximize)

    def answer(self, report: Any) -> Reported:
        solver, response = self.model, messages.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        text = messages.MPSolverResponseStatus.Name(response.status).removeprefix("MPSOLVER_")
        if text == "NOT_SOLVED":
            raise self.unsolved("call its Solve() first, or give that more time")
        said = Reported(status_from_words(text), text, solver=solver.SolverVersion().split()[0])
        if said.status is Stated.OPTIMAL or text == "FEASIBLE":
            # After an edit the status stays, the values read as 0, and only this comes back empty.
            if self.draft.rows and not solver.ComputeConstraintActivities():
                raise self.unsolved("it was changed after its Solve(), so call that again")
            said.values = dict(zip(self.draft.columns, response.variable_value))
            said.objective = response.objective_value
            if response.dual_value:
                said.duals = dict(zip(self.draft.rows, response.dual_value))
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        kind = type(thing).__name__
        if kind == "Constraint":
            return RowKey(_key(thing))
        if kind == "Variable":
            return Affine([(_key(thing), 1)])
        if not hasattr(thing, "GetCoeffs"):
            return None
        pairs = thing.GetCoeffs().items()  # the constant is listed under a stand-in
        terms = [(_key(variable), a) for variable, a in pairs if hasattr(variable, "index")]
        return Affine(terms, sum(a for variable, a in pairs if not hasattr(variable, "index")))


def _key(member: Any) -> tuple[int, str]:
    return member.index(), member.name()
