"""An irreducible set of rows, bounds, integrality demands and logical constraints.

It is for a model whose relaxation is feasible.

This is the deletion filter (Chinneck and Dravnieks, 1991; for integers, Guieu and Chinneck, 1999),
on blocks that are halved. A block goes if the rest is proven infeasible. A member stays once the
rest has a checked point, and that point still shows it necessary after others have gone.

Without its bounds an integer model may keep a search going for ever. So bounds are tried last,
each trial has a budget of nodes, and a member that stays undecided is tried again with more.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from exactlp.analysis.conflict_text import integer_conflict_text
from exactlp.analysis.record import Record
from exactlp.analysis.sides import Limit, LogicalRule, finite_limits, limits_alone, rules_of
from exactlp.certificate import NODE_LIMIT, Certificate, Status
from exactlp.events import Progress
from exactlp.formats.certificate_json import certificate_to_dict
from exactlp.problem import Problem
from exactlp.rational import to_fraction
from exactlp.result import Result
from exactlp.run import STOPS, LimitReached, Run
from exactlp.solver import solve
from exactlp.text import counted

_LEAST_NODES = 200
_BUDGET_FACTORS = (2, 8, 32)  # times the nodes that the whole model's proof took

_Part = Limit | LogicalRule | int  # an int is an integer column's position


@dataclass(frozen=True, repr=False)
class Demand(Record):
    """One side of a row, one bound of a column, a column's integrality, or a logical constraint."""

    kind: Literal["row", "column", "integrality", "indicator", "set", "semi-continuity"]
    name: str
    side: Literal["lower", "upper"] | None
    limit: Fraction | None


@dataclass(frozen=True, repr=False)
class IntegerConflict:
    """Members that cannot all hold. No sum shows that, so a branch-and-cut proof does."""

    members: tuple[Demand, ...]
    irreducible: bool  # false if a limit left some member undecided
    problem: Problem = field(compare=False)  # the members alone
    certificate: Certificate = field(compare=False)  # that `problem` is infeasible

    @property
    def rows(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(m.name for m in self.members if m.kind == "row"))

    @property
    def bounds(self) -> tuple[tuple[str, str], ...]:
        """Each as a column's name and "lower" or "upper"."""
        return tuple((m.name, str(m.side)) for m in self.members if m.kind == "column")

    @property
    def integers(self) -> tuple[str, ...]:
        return tuple(m.name for m in self.members if m.kind == "integrality")

    @property
    def logical(self) -> tuple[tuple[str, str], ...]:
        """The logical constraints, each as its kind and its name."""
        plain = ("row", "column", "integrality")
        return tuple((m.kind, m.name) for m in self.members if m.kind not in plain)

    def to_dict(self) -> dict[str, Any]:
        return {
            "irreducible": self.irreducible,
            "members": [member.to_dict() for member in self.members],
            "certificate": certificate_to_dict(self.certificate),
        }

    def __str__(self) -> str:
        return integer_conflict_text(self)

    def __repr__(self) -> str:
        sizes = zip(map(len, (self.rows, self.bounds, self.integers)), ("row", "bound", "integer"))
        logical = f", {counted(len(self.logical), 'logical constraint')}" * bool(self.logical)
        return f"<IntegerConflict: {', '.join(counted(*size) for size in sizes)}{logical}>"


def integer_conflict(
    infeasible: Result, run: Run, progress: Callable[[Progress], None] | None
) -> IntegerConflict:
    """Reduce a model that is proven infeasible, although its relaxation is feasible."""
    problem = infeasible.problem
    integers = [j for j, is_integer in enumerate(problem.integer) if is_integer]
    groups: list[list[_Part]] = [
        [*rules_of(problem)],
        [*finite_limits(problem, False)],
        [*integers],
        [*finite_limits(problem, True)],
    ]
    nodes = max(_LEAST_NODES, infeasible.statistics.get("nodes", 0))
    search = _DeletionFilter(infeasible, groups, run, progress)
    try:
        for factor in _BUDGET_FACTORS:
            groups = [[part] for part in search.reduce(groups, factor * nodes)]
    except STOPS:
        pass
    kept, proof = search.kept, search.proof
    members = tuple([_demand(problem, part) for part in kept])
    return IntegerConflict(members, search.needed == kept.keys(), proof.problem, proof.certificate)


class _DeletionFilter:
    """`proof` always shows that `kept` is infeasible."""

    def __init__(
        self,
        infeasible: Result,
        groups: list[list[_Part]],
        run: Run,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._problem, self._method = infeasible.problem, infeasible.method
        self._run, self._progress = run, progress
        self.kept = dict.fromkeys([part for group in groups for part in group])
        self.needed: set[_Part] = set()
        self.proof = infeasible

    def reduce(self, groups: list[list[_Part]], nodes: int) -> list[_Part]:
        """Drop what can go, and return the members that so many nodes did not decide."""
        undecided, blocks = [], groups[::-1]
        while blocks:
            if not (block := [part for part in blocks.pop() if part in self.kept]):
                continue
            status = self._try_without(set(block), nodes)
            if status is Status.INFEASIBLE:
                continue
            if len(block) > 1:
                blocks += [block[len(block) // 2 :], block[: len(block) // 2]]
            elif status is Status.UNKNOWN:
                undecided.append(block[0])
            else:
                self.needed.add(block[0])
        return undecided

    def _try_without(self, block: set[_Part], nodes: int) -> Status:
        self._run.checkpoint()
        rest = dict.fromkeys([part for part in self.kept if part not in block])
        limits = [part for part in rest if isinstance(part, Limit)]
        integers = {part for part in rest if isinstance(part, int)}
        rules = [part for part in rest if isinstance(part, LogicalRule)]
        smaller = limits_alone(self._problem, limits, integers, rules)
        result = solve(
            smaller,
            self._method,
            node_limit=nodes,
            time_limit=self._run.limit_left,
            progress=self._progress,
        )
        if result.status is Status.UNKNOWN and result.reason != NODE_LIMIT:
            raise LimitReached(result.reason)
        if result.status is Status.INFEASIBLE:
            self.kept, self.proof = rest, result
        return result.status


def _demand(problem: Problem, part: _Part) -> Demand:
    if isinstance(part, Limit):
        return Demand(part.kind, part.name(problem), part.side, to_fraction(part.value(problem)))
    if isinstance(part, LogicalRule):
        kind, k = part
        if kind == "semi-continuity":
            return Demand(kind, problem.column_names[problem.semicontinuous[k].column], None, None)
        return Demand(
            kind, (problem.sets if kind == "set" else problem.indicators)[k].name, None, None
        )
    return Demand("integrality", problem.column_names[part], None, None)
