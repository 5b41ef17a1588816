"""Au > 0 for a user's own matrix: a point, or Gordan's proof that there is none.

The proof is y >= 0, not 0, with Aᵀy = 0. It is a Farkas witness for Au >= 1, which a second,
silent search looks for between the steps of the first.
"""

from __future__ import annotations

from dataclasses import replace

from gmpy2 import mpq

from exactlp.certificate import Outcome
from exactlp.linalg.dense import dot
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.perceptron.cone import ConeSearch, Meaning, Steps, Work
from exactlp.methods.perceptron.method import Races, complete, race
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.methods.polynomial.system import InequalitySystem, SystemOutcome
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO


def solve_cone(problem: Problem, work: Work) -> Outcome:
    """Settle a problem whose rows are a·u >= 1, with free columns and no objective."""
    form = Inequalities.of(problem, work.run)
    system = InequalitySystem.of(form)
    for i, row in enumerate(system.rows):
        if not any(row):
            return form.infeasible({i: ONE})
    _, answer = complete(race(_point(system, work), _witness(system, work)))
    return answer.outcome(form)


def _point(system: InequalitySystem, work: Work) -> Steps[SystemOutcome | None]:
    rows, meaning = [[-entry for entry in row] for row in system.rows], None
    if work.run.observer:
        cone = replace(system, purpose="cone", sides=[0] * len(rows))
        subsystem = Reduction(cone, work.run, eliminate=False).subsystem
        meaning = Meaning(subsystem, ZERO, subsystem.origin, ONE, tuple(system.names), tuple)
    u = yield from ConeSearch(rows, work, meaning).find()
    if u is None:
        return None
    stretch = max(mpq(-side, dot(row, u)) for row, side in zip(rows, system.sides))
    return SystemOutcome([stretch * entry for entry in u])


def _witness(system: InequalitySystem, work: Work) -> Steps[SystemOutcome | None]:
    answer = yield from Races(system, Work(work.run.child(), max_steps=None)).solve()
    return answer if answer.point is None else None
