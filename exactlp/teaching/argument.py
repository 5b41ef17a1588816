"""A certificate as an argument that a student can add up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Literal

from gmpy2 import mpq

from exactlp.analysis.conflict import Member, linear_conflict
from exactlp.certificate import Infeasible, Optimal, Unbounded, Unknown
from exactlp.checker.linear import crossed_limits
from exactlp.pacing import checkpoint, paced
from exactlp.problem import Problem, Sense
from exactlp.proof import Proof
from exactlp.rational import ZERO, to_fraction
from exactlp.report.addition import added
from exactlp.result import Result
from exactlp.teaching.cases import proof_blocks
from exactlp.teaching.document import SPELLING, Block, Heading, TextTable, listed, name, number
from exactlp.teaching.statement import objective_text
from exactlp.teaching.sums import MOST_LINES, addition
from exactlp.vector import Vector, exact_sum

# Word multiplications: a few seconds. A witness that is not fully reduced is still a proof.
_REDUCING_WORK = 10_000_000
_LONGEST_OPTIMUM = 95


def argument(problem: Problem, result: Result, steps: int) -> Iterator[Block]:
    """With `relax`, `problem` is the relaxation. `steps` may show more of an integer proof."""
    outcome = result.certificate.outcome
    if isinstance(outcome, Optimal):
        yield Heading(f"Why the optimum is {number(outcome.objective)}")
        yield from _feasible(problem, outcome.primal)
        if outcome.dual is not None:
            yield from _slackness(problem, result, outcome.primal)
        yield from _bound(problem, result, outcome, outcome.objective, steps)
        optimum = number(outcome.objective, _LONGEST_OPTIMUM)
        yield f"The point reaches that bound, so {optimum} is the optimum."
    elif isinstance(outcome, Infeasible):
        yield Heading("Why the model is infeasible")
        yield from _contradiction(problem, outcome, steps)
    elif isinstance(outcome, Unbounded):
        yield Heading("Why the model is unbounded")
        yield from _feasible(problem, outcome.primal)
        yield from _ray(problem, outcome.ray)
    else:
        yield Heading("What is known")
        yield f"The status is unknown: {outcome.reason}."
        if outcome.primal is not None:
            yield from _feasible(problem, outcome.primal)
        if outcome.bound is not None:
            yield from _bound(problem, result, outcome, outcome.bound, steps)


def _feasible(problem: Problem, x: Vector) -> Iterator[Block]:
    yield f"The point {_assignment(problem, x)} meets every limit:"
    lines = [
        [label, worked, _verdict(value, lower, upper)]
        for label, worked, value, lower, upper in _evaluated(problem, x)
    ]
    costs = [(j, cost) for j, cost in enumerate(problem.costs) if cost]
    lines.append(["objective", _worked(costs, x, problem.constant), ""])
    yield TextTable(lines, "<<<", footer=1)
    yield from _unlisted(problem)
    if problem.has_logic:
        yield "It meets every logical constraint too:"
        yield TextTable(list(islice(_logic_at(problem, x), MOST_LINES)), "<<")


def _logic_at(problem: Problem, x: Vector) -> Iterator[list[str]]:
    names = problem.column_names
    for label, z, value, row, lower, upper in problem.indicators:
        terms, switch = list(zip(*row)), f"{name(names[z])} = {number(x[z])}"
        held = f"{_worked(terms, x)} {_verdict(_total(terms, x), lower, upper)}"
        yield [
            f"indicator {name(label)}",
            f"{switch}, and {held}" if x[z] == value else f"{switch}, so it asks nothing",
        ]
    for label, _, columns, _ in problem.sets:
        used = [name(names[j]) for j in columns if x.numerators[j]]
        yield [f"set {name(label)}", f"all are 0{' but ' * bool(used)}{' and '.join(used)}"]
    for j, lower, upper in problem.semicontinuous:
        yield [name(names[j]), f"{number(x[j])} {_verdict(x[j], lower, upper)}" if x[j] else "is 0"]


def _slackness(problem: Problem, result: Result, x: Vector) -> Iterator[Block]:
    """Pair the distance of each row and column from its nearest limit with its dual value."""
    prices = chain(result.duals.values(), result.reduced_costs.values())
    lines = [["limit", "slack", "dual value"]]
    for (label, _, value, *sides), price in zip(_evaluated(problem, x), prices):
        if distances := [abs(value - side) for side in sides if side is not None]:
            lines.append([label, number(min(distances)), number(price)])
    if len(lines) > 1:
        yield "Complementary slackness: only a limit without slack has a dual value other than 0."
        yield TextTable(lines, "<>>", header=True)


def _ray(problem: Problem, d: Vector) -> Iterator[Block]:
    yield f"Each step of {_assignment(problem, d)} from there moves towards no limit:"
    lines = []
    for label, worked, value, _, _ in _evaluated(problem, d):
        change = "rises, and has no upper limit" if value > 0 else "falls, and has no lower limit"
        lines.append([label, worked, change if value else "stays"])
    costs = [(j, cost) for j, cost in enumerate(problem.costs) if cost]
    lines.append(["objective", _worked(costs, d), "improves"])
    yield TextTable(lines, "<<<", footer=1)
    yield from _unlisted(problem)
    if problem.has_logic:
        yield "No step moves a binary, or breaks an indicator's row, a set or a range."
    whole = " Some multiple of the step is whole." * problem.has_integers
    yield f"So the objective improves without end.{whole}"


def _assignment(problem: Problem, x: Vector) -> str:
    is_short = len(x) <= 8
    shown = [j for j, top in enumerate(x.numerators) if top or is_short]
    if not shown:
        return "0"
    values = (f"{name(problem.column_names[j])} = {number(x[j])}" for j in shown)
    return listed(values, len(shown)) + ", the rest 0," * (len(shown) < len(x))


def _evaluated(
    problem: Problem, x: Vector
) -> Iterator[tuple[str, str, mpq, mpq | None, mpq | None]]:
    """Yield the first rows and bounded columns: label, arithmetic, value and limits."""

    def row(i: int) -> tuple[str, str, mpq, mpq | None, mpq | None]:
        terms = list(zip(*problem.rows[i]))
        value = _total(terms, x)
        label = f"row {name(problem.row_names[i])}"
        return label, _worked(terms, x), value, problem.row_lower[i], problem.row_upper[i]

    columns = (
        (name(column), number(x[j]), x[j], problem.column_lower[j], problem.column_upper[j])
        for j, column in enumerate(problem.column_names)
    )
    return islice(chain(map(row, range(problem.row_count)), columns), MOST_LINES)


def _unlisted(problem: Problem) -> Iterator[str]:
    if (count := problem.row_count + problem.column_count) > MOST_LINES:
        yield f"The checker did the same for {count - MOST_LINES:,} more rows and columns."


def _total(terms: Sequence[tuple[int, mpq]], x: Vector) -> mpq:
    return exact_sum([a * x.numerators[j] for j, a in paced(terms)]) / x.denominator


def _worked(terms: Sequence[tuple[int, mpq]], x: Vector, constant: mpq = ZERO) -> str:
    """Write "4*110 + 11*40 = 880", or only the total of a long sum."""
    total = number(_total(terms, x) + constant)
    if not terms or len(terms) > 6:
        return total
    parts = []
    for j, a in terms:
        value = f"({number(x[j])})" if x[j] < 0 else number(x[j])
        parts.append(("-" if a < 0 else "+", value if abs(a) == 1 else f"{number(abs(a))}*{value}"))
    if constant:
        parts.append(("-" if constant < 0 else "+", number(abs(constant))))
    (sign, first), *rest = parts
    text = sign.strip("+") + first + "".join(f" {sign} {part}" for sign, part in rest)
    return total if text == total or len(text) > 80 else f"{text} = {total}"


def _verdict(value: mpq, lower: mpq | None, upper: mpq | None) -> str:
    if lower is not None and lower == upper:
        return "as required"
    sides = [
        f"{sign} {number(side)}"
        for sign, side in ((">=", lower), ("<=", upper))
        if side is not None
    ]
    return " and ".join(sides) + ", tight" * (value in (lower, upper)) or "has no limit"


def _bound(
    problem: Problem, result: Result, outcome: Optimal | Unknown, bound: mpq, steps: int
) -> Iterator[Block]:
    if outcome.dual is None:
        assert isinstance(outcome.proof, Proof)
        yield from proof_blocks(problem, outcome.proof, bound, steps)
        return
    relation = ">=" if problem.sense is Sense.MINIMIZE else "<="
    addends = [SPELLING.addend(problem, member) for member in _members(problem, result)]
    if not addends:
        yield f"The objective is {number(problem.constant)} at every point."
        return
    terms, side = added(addends)
    terms = sorted(terms, key=lambda term: problem.column_index[term[0]])
    yield "No point does better. Multiply these limits by the dual values and add:"
    yield addition(addends, relation, terms, side)
    if problem.constant:
        yield f"With the constant, {objective_text(problem)} {relation} {number(bound)}."


def _members(problem: Problem, result: Result) -> Iterator[Member]:
    """Yield the limits that the duals and reduced costs use, as `certificate` defines them."""
    kind: Literal["row", "column"]
    for kind, factors, lowers, uppers in (
        ("row", result.duals, problem.row_lower, problem.row_upper),
        ("column", result.reduced_costs, problem.column_lower, problem.column_upper),
    ):
        for (label, factor), lower, upper in zip(factors.items(), lowers, uppers):
            if factor * problem.sense.sign > 0:
                yield Member(kind, label, "lower", to_fraction(lower), factor)
            elif factor:
                yield Member(kind, label, "upper", to_fraction(upper), factor)


def _contradiction(problem: Problem, outcome: Infeasible, steps: int) -> Iterator[Block]:
    if isinstance(outcome.proof, Proof) and not crossed_limits(problem):
        yield from proof_blocks(problem, outcome.proof, None, steps)
        return
    # The witness holds for the relaxation too. Reduced, it has fewer and shorter weights.
    assert outcome.farkas is not None
    found = linear_conflict(problem, outcome.farkas, checkpoint, _REDUCING_WORK)
    addends = [SPELLING.addend(found.problem, member) for member in found.members]
    yield "Multiply these limits by the Farkas multipliers and add. Every variable cancels:"
    terms, side = added(addends)
    yield addition(addends, ">=", terms, side)
    yield f"No point makes 0 >= {number(side)} true."
