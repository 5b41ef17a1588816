"""Pyomo. Variables and constraints go by their full names, such as `plant[2].x[a,1]`."""

from __future__ import annotations

from typing import Any

from pyomo import core
from pyomo.repn import generate_standard_repn

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.errors import InputError
from exactlp.formats.solutions import cbc
from exactlp.formats.solutions.listing import Stated, status_from_words
from exactlp.rational import Floats
from exactlp.text import clipped

# Every other kind of component, such as a Disjunct, would restrict the model in a way of its own.
_KNOWN = {
    *("Block", "Var", "Constraint", "Objective", "SOSConstraint", "Expression", "Param", "Suffix"),
    *("Set", "RangeSet", "SetOf", "BuildAction", "BuildCheck", "ExternalFunction", "Port"),
    *("BooleanVar", "Piecewise", "ContinuousSet"),
}
_OPTIMAL = ("optimal", "globallyOptimal", "locallyOptimal", "convergenceCriteriaSatisfied")


class PyomoAdapter(Adapter):
    title = "Pyomo"

    def read(self) -> None:
        model, draft = self.model, self.draft
        if not model.parent_component().is_constructed():
            raise InputError("the Pyomo model is abstract: give what create_instance() returns")
        for component in model.component_objects(active=True):
            if component.ctype.__name__ not in _KNOWN and self._active(component.ctype):
                what = f"a {component.ctype.__name__} that is not transformed into constraints"
                raise self.refusal(what, component.name)
        draft.name = model.name if model.name != "unknown" else ""
        self.variables: dict[int, tuple[str, Any]] = {}  # by id: the name and the variable
        for variable in model.component_data_objects(core.Var, active=True):
            self._key(variable)
        self.constraints = self._active(core.Constraint)
        for row in self.constraints:
            terms, constant = self._linear(row.body, "constraint", row.name)
            draft.add_row(row.name, row.name, terms, row.lb, row.ub, constant)
        for sos in self._active(core.SOSConstraint):
            members = [(self._key(variable), weight) for variable, weight in sos.get_items()]
            draft.add_sos(sos.name, sos.level, members)
        self.objectives = self._active(core.Objective)
        if len(self.objectives) > 1:
            raise self.refusal("several active objectives", self.objectives[1].name)
        for goal in self.objectives:
            form = self._linear(goal.expr, "objective", goal.name)
            draft.set_objective(*form, maximize=not goal.is_minimizing())

    def _active(self, kind: Any) -> list[Any]:
        return list(self.model.component_data_objects(kind, active=True))

    def _key(self, variable: Any) -> str:
        """Add the variable when it is first met, which may be outside the block that is read."""
        if id(variable) not in self.variables:
            name, integer = variable.name, variable.is_integer()
            if variable.fixed:  # Pyomo makes it a constant, whatever its domain
                if variable.value is None:
                    raise InputError(f"the Pyomo variable {clipped(name)} is fixed with no value")
                self.draft.add_column(name, name, variable.value, variable.value)
            elif integer or variable.is_continuous():
                self.draft.add_column(name, name, variable.lb, variable.ub, integer=integer)
            else:
                raise self.refusal("a variable whose domain is not an interval", name)
            self.variables[id(variable)] = name, variable
        return self.variables[id(variable)][0]

    def _linear(self, expression: Any, kind: str, name: str) -> Affine:
        form = _expanded(expression, name)
        if not form.is_linear():
            raise self.refusal(f"a nonlinear {kind}", name)
        return Affine(list(zip(map(self._key, form.linear_vars), form.linear_coefs)), form.constant)

    def answer(self, report: Any) -> Reported:
        """The values are in the model, but the status is only in what `solve` returned."""
        said = Reported(Stated.UNSTATED) if report is None else _status(report)
        columns, used = self.draft.columns, self.draft.used
        values = {
            # A variable that the solver was never sent keeps whatever value it began with.
            name: None if v.stale and columns[name] not in used else v.value
            for name, v in self.variables.values()
        }
        if said.status.denies_optimum:
            return said
        # Loading takes the map of symbols away. Until then the model has older values, if any.
        if getattr(report, "_smap", None) is not None and len(report.solution):
            raise self.unsolved("load it first, with model.solutions.load_from(results)")
        if not self.lacks(values):
            said.values = values
        elif said.status is not Stated.STOPPED:
            raise self.unsolved(
                "solve it and load the solution, or give the results too, as audit(model, results)"
            )
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        if hasattr(thing, "is_indexed") and thing.is_indexed():
            return dict(thing.items())
        if getattr(thing, "ctype", None) is core.Constraint:
            return RowKey(thing.name)
        if not getattr(thing, "is_numeric_type", bool)():
            return None
        if thing.is_variable_type():
            return Affine([(thing.name, 1)])
        form = _expanded(thing, str(thing))
        terms = [(variable.name, a) for variable, a in zip(form.linear_vars, form.linear_coefs)]
        return Affine(terms, form.constant) if form.is_linear() else None


def _expanded(expression: Any, name: str) -> Any:
    try:
        return generate_standard_repn(expression, quadratic=False)
    except (ValueError, ArithmeticError) as error:  # such as a Param without a value
        raise InputError(f"Pyomo cannot evaluate {clipped(name)}: {error}") from None


def _status(report: Any) -> Reported:
    """Read `SolverResults`, or the results of Pyomo's newer solver interfaces."""
    block = report if hasattr(report, "termination_condition") else getattr(report, "solver", None)
    if block is None:
        raise InputError(f"expected the results of a Pyomo solve, not a {type(report).__name__}")
    text = block.termination_condition.name
    said = Reported(Stated.OPTIMAL if text in _OPTIMAL else status_from_words(text), text)
    if str(getattr(block, "name", "")).lower().startswith("cbc"):
        said.solver, said.precision = "CBC", cbc.PRECISION  # its values come through a file
    return said
