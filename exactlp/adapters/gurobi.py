"""gurobipy. Names may repeat, so variables and constraints go by position and name together."""

from __future__ import annotations

from itertools import product
from typing import Any

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey, object_array
from exactlp.formats.solutions.json_values import GUROBI_STATUSES
from exactlp.formats.solutions.listing import Stated
from exactlp.rational import Floats

_LOADED = 1  # the status of a model that has not been solved since it was last changed
_CUTOFF = 6  # the status that says that no point beats the parameter Cutoff
_MAXIMIZE = -1
# A count or a flag of the model -> what it stands for.
_REFUSED = {
    "NumQNZs": "a quadratic objective",
    "NumPWLObjVars": "a piecewise-linear objective",
    "IsMultiObj": "several objectives",
    "NumScenarios": "several scenarios",
    "NumNLConstrs": "a nonlinear constraint",
}


class GurobiAdapter(Adapter):
    title = "Gurobi"
    infinity = 1e20

    def catch_up(self) -> None:
        """Gurobi shows no edit before `update`, which its own `optimize` and `write` call too."""
        self.model.update()

    def read(self) -> None:
        model, draft = self.model, self.draft
        self._refuse_the_rest()
        draft.name = model.ModelName
        variables, rows = model.getVars(), model.getConstrs()
        keys = list(enumerate(model.getAttr("VarName", variables)))
        facts = [model.getAttr(name, variables) for name in ("LB", "UB", "VType")]
        switches = self._switches()
        for key, low, high, kind in zip(keys, *facts):
            draft.add_column(
                key,
                key[1],
                low,
                high,
                integer=kind in "IN",
                binary=kind == "B" or key in switches,
                semicontinuous=kind in "SN",
            )
        # `getA` is not used, since it applies the edits that are queued.
        facts = [model.getAttr(name, rows) for name in ("ConstrName", "Sense", "RHS")]
        for row, name, sense, side in zip(rows, *facts):
            line = model.getRow(row)
            terms = [(keys[line.getVar(k).index], line.getCoeff(k)) for k in range(line.size())]
            draft.add_row((row.index, name), name, terms, *_sides(sense, side))
        self._read_logic()
        costs = zip(keys, model.getAttr("Obj", variables))
        draft.set_objective(costs, model.ObjCon, maximize=model.ModelSense == _MAXIMIZE)

    def _switches(self) -> set[tuple[int, str]]:
        """Gurobi makes an indicator's variable binary, whatever type it was given."""
        from gurobipy import GRB

        return {
            _key(self.model.getGenConstrIndicator(constraint)[0])
            for constraint in self.model.getGenConstrs()
            if constraint.GenConstrType == GRB.GENCONSTR_INDICATOR
        }

    def _refuse_the_rest(self) -> None:
        model = self.model
        for constraint in model.getQConstrs():
            raise self.refusal("a quadratic constraint", constraint.QCName)
        for attribute, what in _REFUSED.items():
            if getattr(model, attribute, 0):
                raise self.refusal(what)
        if model.Params.LazyConstraints:
            raise self.refusal("constraints that only a callback knows", "LazyConstraints=1")

    def _read_logic(self) -> None:
        from gurobipy import GRB

        model, draft = self.model, self.draft
        kinds = {getattr(GRB, name): name for name in dir(GRB) if name.startswith("GENCONSTR_")}
        for constraint in model.getGenConstrs():
            name, kind = constraint.GenConstrName, constraint.GenConstrType
            if kind != GRB.GENCONSTR_INDICATOR:
                what = f"a general constraint of type {kinds[kind].removeprefix('GENCONSTR_')}"
                raise self.refusal(what, name)
            switch, value, line, sense, side = model.getGenConstrIndicator(constraint)
            draft.add_indicator(name, _key(switch), value, _terms(line), *_sides(sense, side))
        for sos in model.getSOSs():
            type, members, weights = model.getSOS(sos)
            draft.add_sos("", type, zip(map(_key, members), weights))

    def answer(self, report: Any) -> Reported:
        model = self.model
        if model.Status == _LOADED:
            raise self.unsolved("call its optimize() first")
        status = GUROBI_STATUSES.get(model.Status, Stated.STOPPED)
        status = Stated.INFEASIBLE if model.Status == _CUTOFF else status
        said = Reported(status, f"status {model.Status}" if status is Stated.STOPPED else "")
        said.cutoff = model.Params.Cutoff
        if model.SolCount and not status.denies_optimum:
            said.values = dict(zip(self.draft.columns, model.getAttr("X", model.getVars())))
            said.objective = model.ObjVal
            if status is Stated.OPTIMAL and not model.IsMIP:
                said.duals = dict(zip(self.draft.rows, model.getAttr("Pi", model.getConstrs())))
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        kind = type(thing).__name__
        if kind in ("MVar", "MLinExpr", "MConstr"):
            indices = product(*map(range, thing.shape))
            parts = [(thing[index] if index else thing).item() for index in indices]
            return object_array([GurobiAdapter.resolve(p, floats) for p in parts], thing.shape)
        if kind == "LinExpr":
            return Affine(_terms(thing), thing.getConstant())
        if kind == "Var":
            return Affine([(_key(thing), 1)])
        return RowKey((thing.index, getattr(thing, "ConstrName", ""))) if kind == "Constr" else None


def _key(variable: Any) -> tuple[int, str]:
    return variable.index, getattr(variable, "VarName", "")  # one that is queued has no name yet


def _terms(line: Any) -> list[tuple[Any, Any]]:
    return [(_key(line.getVar(k)), line.getCoeff(k)) for k in range(line.size())]


def _sides(sense: str, side: float) -> tuple[float | None, float | None]:
    return None if sense == "<" else side, None if sense == ">" else side
