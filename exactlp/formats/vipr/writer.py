"""Write a complete VIPR 1.0 proof of an optimum, of infeasibility, or of a range.

The file also suits the reference checker: integers and p/q only, bounds before rows, one step a
line, distinct citations, and a last step that states the claim with the word OBJ.
"""

from __future__ import annotations

import tempfile
from typing import TextIO

from gmpy2 import mpq

from exactlp.certificate import Certificate, Infeasible, Optimal, Unbounded, Unknown
from exactlp.errors import InputError
from exactlp.formats.vector_text import nonzero_texts
from exactlp.formats.vipr.facts import Fact, Givens, Log, Reasons, absurdity, vector_text
from exactlp.formats.vipr.tree import Replay, cites_cutoff, has_integer_objective
from exactlp.matrix import reduced_costs, sparse
from exactlp.problem import Problem, Sense
from exactlp.proof import Proof
from exactlp.rational import ONE, ZERO
from exactlp.vector import Vector
from exactlp.vipr import RELAXED_COMMENT, Rule, token


def write_vipr(problem: Problem, certificate: Certificate, file: TextIO) -> None:
    """The certificate must be a checked one, with its vectors in the problem's order."""
    outcome = certificate.outcome
    if isinstance(outcome, Unbounded):
        raise InputError(f"VIPR cannot express the status '{outcome.status}'")
    if certificate.relaxed:
        problem = problem.relaxation()
        file.write(f"{RELAXED_COMMENT}\n")
    problem.refuse_logic("a VIPR proof")
    if problem.constant:
        file.write(
            f"% The claim leaves out the objective's constant, which is {problem.constant}.\n"
        )
    reached = getattr(outcome, "objective", None)
    value = outcome.bound if isinstance(outcome, Unknown) else reached
    reached, value = (None if end is None else end - problem.constant for end in (reached, value))
    if isinstance(outcome, Optimal) and _needs_minimising(problem, outcome):
        file.write("% The model maximises. This proof minimises the negated objective.\n")
        negated = tuple([-cost for cost in problem.costs])
        problem = problem.replace(sense=Sense.MINIMIZE, costs=negated)
        reached = value = problem.value(outcome.primal) - problem.constant
    givens = Givens(problem)
    _write_problem(problem, givens, file)
    if isinstance(outcome, Infeasible):
        file.write("RTP infeas\nSOL 0\n")
    else:
        low, high = (value, reached)[:: problem.sense.sign]
        file.write(
            f"RTP range {'-inf' if low is None else low} {'inf' if high is None else high}\n"
        )
        file.write(f"SOL {int(outcome.primal is not None)}\n")
        if outcome.primal is not None:
            point = dict(nonzero_texts(outcome.primal))
            file.write(f"best {vector_text(list(point), list(point.values()))}\n")
    with tempfile.TemporaryFile("w+", encoding="ascii") as spool:
        log = Log(spool, len(givens.named))
        if value is not None or isinstance(outcome, Infeasible):
            _derive(problem, outcome, value, givens, log)
        log.copy_to(file)


def _needs_minimising(problem: Problem, outcome: Optimal | Infeasible) -> bool:
    """A cutoff is either `sol`, which suits only minimising, or a branch on a whole objective."""
    return (
        problem.sense is Sense.MAXIMIZE
        and isinstance(outcome.proof, Proof)
        and not has_integer_objective(problem)
        and cites_cutoff(outcome.proof)
    )


def _write_problem(problem: Problem, givens: Givens, file: TextIO) -> None:
    integers = [str(j) for j, is_integer in enumerate(problem.integer) if is_integer]
    file.write("VER 1.0\n")
    for keyword, words in (("VAR", list(map(token, problem.column_names))), ("INT", integers)):
        file.write("\n".join([f"{keyword} {len(words)}", *words, ""]))
    file.write(f"OBJ {problem.sense[:3]}\n{vector_text(*sparse(dict(enumerate(problem.costs))))}\n")
    file.write(f"CON {len(givens.named)} {givens.bound_count}\n")
    file.writelines(f"{name} {fact.text()}\n" for name, fact in givens.named)


def _derive(
    problem: Problem,
    outcome: Optimal | Infeasible | Unknown,
    value: mpq | None,
    givens: Givens,
    log: Log,
) -> None:
    sign = problem.sense.sign
    if crossed := _crossed_limits(givens):
        log.write(absurdity(Rule.COMBINE, crossed))
    elif isinstance(outcome.proof, Proof):
        goal = None if value is None else Fact(sign, value, None)
        Replay(problem, outcome.proof, goal, givens, log, isinstance(outcome, Optimal)).run()
    elif not isinstance(outcome, Infeasible) and outcome.dual is not None:
        reasons = _combination(problem, outcome.dual, givens)
        log.write(Fact(sign, value, None, Rule.COMBINE, lambda: reasons))
    elif isinstance(outcome, Infeasible) and outcome.farkas is not None:
        plain = problem.replace(sense=Sense.MINIMIZE, costs=(ZERO,) * problem.column_count)
        log.write(absurdity(Rule.COMBINE, _combination(plain, outcome.farkas, givens)))
    else:
        raise InputError("the certificate holds no proof to write")


def _crossed_limits(givens: Givens) -> Reasons:
    for lower, upper in givens.columns + givens.rows:
        if lower is not None and upper is not None and lower.side > upper.side:
            return [(lower, ONE), (upper, -ONE)]
    return []


def _combination(problem: Problem, y: Vector, givens: Givens) -> Reasons:
    """Return the rows times y and the bounds times c - Aᵀy, which add up to the objective."""
    d = reduced_costs(problem.rows, problem.costs, y)
    reasons = []
    for lines, factors in ((givens.columns, d), (givens.rows, y)):
        for k, text in nonzero_texts(factors):
            takes_lower = text.startswith("-") == (problem.sense is Sense.MAXIMIZE)
            fact = lines[k].lower if takes_lower else lines[k].upper
            if fact is None:
                raise InputError("the certificate's multipliers do not fit the problem")
            reasons.append((fact, text))
    return reasons
