"""Confirm that a VIPR proof is about a model, and restate its claim in the model's terms.

A proof carries its own copy of the problem, which a solver may have reordered, split, rescaled or
tightened. The copy is accepted when it has the same integer columns, when each of its constraints
follows from the model and each of the model's from it, and when its objective is a multiple of
the model's. Both then have the same points, ranked in the same order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from gmpy2 import mpq

from exactlp.certificate import Status
from exactlp.checker.claims import Proven, require_bound
from exactlp.checker.vipr import describe_range, vipr_range
from exactlp.checker.vipr_implication import Implications, Line
from exactlp.errors import IncompleteCertificate, InvalidCertificate
from exactlp.matrix import Sparse, sparse
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO, format_short, to_fraction, to_rational
from exactlp.text import clipped, counted
from exactlp.vipr import AT_LEAST, AT_MOST, Statement, ViprStep, token

# How a column's name appears in a proof: as it is, as we write it, and as SCIP does.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    token,
    lambda name: name.replace(" ", "_"),
    lambda name: "t_" + name.replace(" ", "_"),
)


def check_vipr_about(
    problem: Problem,
    statement: Statement,
    steps: Iterable[ViprStep],
    *,
    hints: bool = True,
    bound: mpq | None = None,
) -> Proven:
    """Return what the proof shows about `problem`, or raise `InvalidCertificate`."""
    relaxed = statement.relaxed and not problem.is_linear
    if not relaxed:
        problem.refuse_logic("a VIPR proof", "check a JSON certificate")
    try:
        factor = _compare(problem.relaxation() if relaxed else problem, statement)
    except InvalidCertificate as error:
        raise InvalidCertificate(f"the proof is not about this model: {error}") from None
    alone = vipr_range(statement, steps, hints=hints)
    if alone.status is Status.INFEASIBLE:
        return Proven(
            alone.status, None, relaxed, bound=None if bound is None else to_fraction(bound)
        )
    lower, upper = [
        None if end is None else to_rational(end) / factor + problem.constant
        for end in (alone.lower, alone.upper)
    ][:: 1 if factor > 0 else -1]
    if not _same_direction(problem, statement, factor):
        value = upper if lower is None else lower
        shown = "nothing" if value is None else f"only a point with objective {format_short(value)}"
        raise IncompleteCertificate(f"it proves {shown}")
    is_optimal = alone.status is Status.OPTIMAL
    proven = Proven(alone.status, to_fraction(lower) if is_optimal else None, relaxed)
    if bound is not None:
        limit, reached = (lower, upper)[:: problem.sense.sign]
        return require_bound(proven, problem.sense, reached, limit, bound)
    if is_optimal:
        return proven
    raise IncompleteCertificate(
        f"it proves only that the optimum is {describe_range(lower, upper)}"
    )


def _compare(problem: Problem, statement: Statement) -> mpq:
    """Require the same problem, and return the proof's objective divided by the model's."""
    places = _places(problem, statement)

    def moved(terms: Sparse) -> Sparse:
        return sparse({places[k]: mpq(a) for k, a in zip(*terms)})

    for k, j in enumerate(places):
        if (k in statement.integers) != problem.integer[j]:
            where = "model" if problem.integer[j] else "proof"
            raise InvalidCertificate(
                f"column {clipped(problem.column_names[j])} is integer only in the {where}"
            )
    own = list(_lines(problem))
    copied = [
        Line(
            f"constraint {name}",
            moved(terms),
            None if sense == AT_MOST else mpq(side),
            None if sense == AT_LEAST else mpq(side),
        )
        for name, sense, side, terms in statement.constraints
    ]
    for lines, owner, premises, other in (
        (copied, "proof", own, "model"),
        (own, "model", copied, "proof"),
    ):
        known = Implications(premises, problem.integer)
        for line in lines:
            if not known.imply(line):
                raise InvalidCertificate(
                    f"the {owner}'s {clipped(line.label)} has no match in the {other}"
                )
    return ONE if statement.infeasible else _factor(problem, statement, moved(statement.objective))


def _places(problem: Problem, statement: Statement) -> list[int]:
    """Return the model's column for each of the proof's variables, one to one."""
    names = statement.variables
    if len(names) != problem.column_count:
        raise InvalidCertificate(
            f"it has {counted(len(names), 'variable')} and the model has "
            f"{problem.column_count:,} (was the problem presolved?)"
        )
    strangers = []
    for spell in _SPELLINGS:
        index = {spell(name): j for j, name in enumerate(problem.column_names)}
        strangers.append([name for name in names if name not in index])
        if not strangers[-1] and len(set(names)) == len(names):
            return [index[name] for name in names]
    fewest = min(strangers, key=len)
    if not fewest:
        raise InvalidCertificate("two of its variables have the same name")
    raise InvalidCertificate(f"the model has no column named '{clipped(fewest[0])}'")


def _lines(problem: Problem) -> Iterator[Line]:
    for i, name in enumerate(problem.row_names):
        yield Line(f"row {name}", problem.rows[i], problem.row_lower[i], problem.row_upper[i])
    for j, name in enumerate(problem.column_names):
        limits = problem.column_lower[j], problem.column_upper[j]
        yield Line(f"bound on {name}", ((j,), (ONE,)), *limits)


def _factor(problem: Problem, statement: Statement, objective: Sparse) -> mpq:
    copied = dict(zip(*objective))
    ratios = (a / problem.costs[j] for j, a in copied.items() if problem.costs[j])
    factor = next(ratios, mpq(problem.sense.sign * statement.sense.sign))
    for j, cost in enumerate(problem.costs):
        if copied.get(j, ZERO) != factor * cost:
            raise InvalidCertificate(
                f"the objectives differ at column {clipped(problem.column_names[j])}"
            )
    if statement.bound is not None and not _same_direction(problem, statement, factor):
        raise InvalidCertificate("it optimises in the opposite direction")
    return factor


def _same_direction(problem: Problem, statement: Statement, factor: mpq) -> bool:
    return bool(factor * problem.sense.sign * statement.sense.sign > 0)
