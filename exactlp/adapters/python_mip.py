"""python-mip. Names may repeat, so variables and constraints go by position and name together."""

from __future__ import annotations

import sys
from typing import Any

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.errors import InputError
from exactlp.formats.solutions.listing import Stated, status_from_words
from exactlp.rational import Floats


class PythonMipAdapter(Adapter):
    title = "python-mip"
    infinity = 1e30

    def read(self) -> None:
        model, draft = self.model, self.draft
        if model.lazy_constrs_generator is not None:
            raise self.refusal("constraints that only a generator knows", "lazy_constrs_generator")
        if self._has_sets():
            raise InputError(
                "the python-mip model has special ordered sets, which python-mip cannot give back"
            )
        draft.name = model.name
        keys = [_key(variable) for variable in model.vars]
        for key, v in zip(keys, model.vars):
            # CBC calls any integer column within [0, 1] binary, and the bounds say that already.
            draft.add_column(key, key[1], v.lb, v.ub, integer=v.var_type != "C")
        for row in model.constrs:
            try:
                line = row.expr
            except ValueError:
                cause = f"python-mip cannot give back the two-sided or free row {row.name!r}"
                raise InputError(f"{cause}; read its file with exactlp.read") from None
            terms = [(keys[variable.idx], a) for variable, a in line.expr.items()]
            lower, upper = (None if line.sense == loose else -line.const for loose in "<>")
            draft.add_row(_key(row), row.name, terms, lower, upper)
        costs = zip(keys, [variable.obj for variable in model.vars])
        draft.set_objective(costs, model.objective_const, maximize=model.sense == "MAX")

    def _has_sets(self) -> bool:
        solver = self.model.solver
        kind = type(solver).__name__
        if kind == "SolverGurobi":
            return bool(solver.get_int_attr("NumSOS"))
        if kind == "SolverCbc":
            return bool(sys.modules[type(solver).__module__].cbclib.Cbc_numberSOS(solver._model))
        return False

    def answer(self, report: Any) -> Reported:
        model = self.model
        text = model.status.name
        if text == "LOADED":
            raise self.unsolved("call its optimize() first")
        is_either = text == "INF_OR_UNBD"
        status = Stated.INFEASIBLE_OR_UNBOUNDED if is_either else status_from_words(text)
        said = Reported(status, text, solver=model.solver_name, cutoff=model.cutoff)
        if text in ("OPTIMAL", "FEASIBLE"):
            said.values = dict(zip(self.draft.columns, [variable.x for variable in model.vars]))
            said.objective = model.objective_value
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        kind = type(thing).__name__
        if kind == "Var":
            return Affine([(_key(thing), 1)])
        if kind == "LinExpr" and thing.sense not in ("<", ">", "="):
            return Affine([(_key(variable), a) for variable, a in thing.expr.items()], thing.const)
        return RowKey(_key(thing)) if kind == "Constr" else None


def _key(member: Any) -> tuple[int, str]:
    return member.idx, member.name
