"""PuLP 2, 3 and 4. Variables and constraints go by their names, as they do in PuLP."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.formats.solutions import cbc
from exactlp.formats.solutions.listing import Stated
from exactlp.rational import Floats

# PuLP adds a column of this name, fixed at 0, to an objective that has no variable.
_PLACEHOLDER = "__dummy"
_STATUSES = {1: Stated.OPTIMAL, -1: Stated.INFEASIBLE, -2: Stated.UNBOUNDED}
_NOT_PROVEN = 2  # a `sol_status`: PuLP says "Optimal" for the incumbent of a stopped run too
_MAXIMIZE = -1


class PulpAdapter(Adapter):
    title = "PuLP"

    def read(self) -> None:
        problem, draft = self.model, self.draft
        draft.name = problem.name
        for v in variables(problem):
            draft.add_column(v.name, v.name, v.lowBound, v.upBound, integer=v.cat == "Integer")
        for name, row in constraints(problem):
            draft.add_row(name, name, _terms(row), row.getLb(), row.getUb())
        for name, type, members in _sets(problem):
            draft.add_sos(name, type, [(v.name, weight) for v, weight in members])
        objective = self.resolve(problem.objective, draft.intake.floats) or Affine([])
        draft.set_objective(*objective, maximize=problem.sense == _MAXIMIZE)

    def answer(self, report: Any) -> Reported:
        problem = self.model
        if not getattr(problem, "status", 0) and problem.solver is None:
            raise self.unsolved("call its solve() first")
        values = {v.name: v.varValue for v in variables(problem)}
        if hasattr(problem, "sol_status"):
            is_stopped = problem.sol_status == _NOT_PROVEN
            status = Stated.STOPPED if is_stopped else _STATUSES.get(problem.status, Stated.STOPPED)
            said = Reported(
                status, values=values if status is Stated.OPTIMAL or is_stopped else None
            )
        elif hasattr(report, "has_solution"):  # PuLP 4 has the status only in what `solve` returns
            said = Reported(_STATUSES.get(report.status, Stated.STOPPED), report.status.name)
            said.values = values if report.has_solution else None
        elif self.lacks(values):
            raise self.unsolved("give what solve() returned too, as audit(problem, stats)")
        else:
            said = Reported(Stated.UNSTATED, values=values)
        said.solver = str(getattr(problem.solver, "name", ""))
        if said.solver in ("PULP_CBC_CMD", "COIN_CMD"):  # its values come through a file
            said.precision = cbc.PRECISION
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        if hasattr(thing, "varValue"):
            return Affine([(thing.name, 1)])
        if hasattr(thing, "slack"):
            return RowKey(thing.name)
        return Affine(_terms(thing), thing.constant) if hasattr(thing, "constant") else None


def variables(problem: Any) -> list[Any]:
    """Return what `problem.variables()` does, without PuLP's placeholder.

    Before PuLP 4 that call adds to a list in the problem and sorts it, so it is not made here.
    """
    if _is_version_4(problem):
        return [v for v in problem.variables() if v.name != _PLACEHOLDER]
    found = {id(v): v for v in problem._variables}
    lines = [problem.objective, *[row for _, row in constraints(problem)]]
    found |= {id(v): v for line in lines if line is not None for v in line.keys()}  # noqa: SIM118
    found |= {id(v): v for _, _, members in _sets(problem) for v, _ in members}
    return sorted([v for v in found.values() if v.name != _PLACEHOLDER], key=lambda v: v.name)


def constraints(problem: Any) -> list[tuple[str, Any]]:
    if _is_version_4(problem):
        return [(row.name, row) for row in problem.constraints()]
    # PuLP 3.3 warns of `constraints` as a mapping, and has no other public list of the names.
    rows = problem._constraints if hasattr(problem, "_constraints") else problem.constraints
    return [(str(name), row) for name, row in rows.items()]


def _sets(problem: Any) -> Iterator[tuple[str, int, list[tuple[Any, Any]]]]:
    if _is_version_4(problem):
        listed = problem.variables() if problem.has_sos() else []
        for type, name, members in problem.toRustModel().sos_export():
            yield name or "", type, [(listed[j], weight) for j, weight in members]
        return
    for type, sets in ((1, problem.sos1), (2, problem.sos2)):
        for name, weights in sets.items():
            yield str(name), type, list(weights.items())


def _is_version_4(problem: Any) -> bool:
    return hasattr(problem, "has_sos")


def _terms(line: Any) -> list[tuple[Any, Any]]:
    return [(v.name, a) for v, a in line.items() if v.name != _PLACEHOLDER]
