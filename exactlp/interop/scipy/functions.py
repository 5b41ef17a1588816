"""The two functions: SciPy's arguments become a `Problem`, and its options keywords of `solve`.

Columns are named x1, x2, ... and rows r1, r2, ..., those of `A_ub` before those of `A_eq`.
"""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from gmpy2 import mpq

from exactlp.errors import InputError, warn
from exactlp.interop.interrupts import solve_or_interrupt
from exactlp.interop.scipy import arrays
from exactlp.interop.scipy.results import LinprogResult, MilpResult
from exactlp.modeling import Model
from exactlp.modeling.intake import Intake
from exactlp.problem import Limits, Problem, plain_lp
from exactlp.rational import Floats
from exactlp.text import clipped

_FLOAT_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex")
_LIMITS = {"time_limit": "time_limit", "node_limit": "node_limit", "mip_max_nodes": "node_limit"}
# These tune floating-point arithmetic, or allow an answer short of the optimum.
_IGNORED = {
    *("disp", "presolve", "maxiter", "tol", "mip_rel_gap", "autoscale", "sparse", "rr", "bland"),
    *("primal_feasibility_tolerance", "dual_feasibility_tolerance", "ipm_optimality_tolerance"),
    *("simplex_dual_edge_weight_strategy", "rr_method"),
}
_INTEGER, _SEMI = 1, 2  # the bits of SciPy's integrality codes


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = arrays.NON_NEGATIVE,
    method: str = "auto",
    callback: None = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
    *,
    floats: Floats = "decimal",
) -> LinprogResult:
    """Minimise `c @ x` with `A_ub @ x <= b_ub` and `A_eq @ x == b_eq`, exactly and with proof.

    The arguments and the result are those of `scipy.optimize.linprog`. `method` may also be one
    of `exactlp.solve`; the names of SciPy's floating-point methods mean "auto". `x0` is ignored.
    `floats` says what a float means, as for `Model`.
    """
    if callback is not None:
        raise InputError('callback is not supported; options={"observer": f} reports each step')
    started, intake = time.monotonic(), Intake(floats)
    costs = _costs(c, intake)
    width = len(costs)
    inequalities = arrays.matrix("A_ub", A_ub, width, intake)
    equations = arrays.matrix("A_eq", A_eq, width, intake)
    upper = arrays.right_sides("ub", b_ub, len(inequalities), intake)
    sides = arrays.right_sides("eq", b_eq, len(equations), intake)
    blocks = [(inequalities, (None,) * len(upper), upper), (equations, sides, sides)]
    given = _problem(costs, blocks, arrays.paired_bounds(bounds, width, intake))
    problem = _with_integrality(given, integrality)
    result = solve_or_interrupt(problem, started, **_keywords(method, options))
    return LinprogResult(result, given, len(inequalities))


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
    floats: Floats = "decimal",
) -> MilpResult:
    """Minimise `c @ x` with `lb <= A @ x <= ub` and some x integer, exactly and with proof.

    The arguments and the result are those of `scipy.optimize.milp`. SciPy's `LinearConstraint`
    rounds its numbers to floats, so pass fractions as a tuple `(A, lb, ub)`.
    """
    started, intake = time.monotonic(), Intake(floats)
    costs = _costs(c, intake)
    blocks = arrays.constraint_blocks(constraints, len(costs), intake)
    given = _problem(costs, blocks, arrays.separate_bounds(bounds, len(costs), intake))
    problem = _with_integrality(given, integrality)
    return MilpResult(solve_or_interrupt(problem, started, **_keywords("auto", options)), given)


def _costs(c: Any, intake: Intake) -> tuple[mpq, ...]:
    costs = intake.numbers("c", arrays.vector("c", c))
    if not costs:
        raise InputError("c must have at least one entry")
    return costs


def _problem(
    costs: tuple[mpq, ...], blocks: Sequence[arrays.Block], bounds: tuple[Limits, Limits]
) -> Problem:
    rows = tuple(chain.from_iterable([block[0] for block in blocks]))
    lower = tuple(chain.from_iterable([block[1] for block in blocks]))
    upper = tuple(chain.from_iterable([block[2] for block in blocks]))
    return plain_lp(costs, rows, (lower, upper), bounds)


def _with_integrality(problem: Problem, integrality: Any) -> Problem:
    if integrality is None or not (entries := arrays.vector("integrality", integrality)):
        return problem
    codes = arrays.broadcast("integrality", entries, problem.column_count)
    if not all(code in (0, 1, 2, 3) for code in codes):
        raise InputError("integrality must hold the codes 0, 1, 2 and 3 alone")
    problem = problem.replace(integer=tuple([bool(int(code) & _INTEGER) for code in codes]))
    semi = [j for j, code in enumerate(codes) if int(code) & _SEMI]
    return _with_switches(problem, semi) if semi else problem


def _with_switches(problem: Problem, columns: list[int]) -> Problem:
    """Let each column also be 0, by a binary z with lower·z <= x <= upper·z. New ones come last."""
    model = Model.from_problem(problem)
    for j in columns:
        x = model.variables[problem.column_names[j]]
        lower, upper = x.lower, x.upper
        if (lower is None or lower <= 0) and (upper is None or upper >= 0):
            continue
        if lower is None or upper is None:
            raise InputError(f"integrality: the semi-continuous x[{j}] needs finite bounds")
        switch = model.add_variable(f"{x.name}_on", upper=1, integer=True)
        model.add_constraint(x >= lower * switch, f"{x.name}_lower")
        model.add_constraint(x <= upper * switch, f"{x.name}_upper")
        x.lower, x.upper = min(lower, 0), max(upper, 0)
    return model.to_problem()


def _keywords(method: Any, options: Mapping[str, Any] | None) -> dict[str, Any]:
    if isinstance(method, str):
        method = "auto" if method.lower() in _FLOAT_METHODS else method.lower()
    keywords = {"method": method}
    if options is not None and not isinstance(options, Mapping):
        raise InputError(f"options must be a dict, not a {type(options).__name__}")
    for key, value in (options or {}).items():
        if key in _IGNORED:
            continue
        if key in _LIMITS or key in ("pricing", "basis", "seed", "observer") or method != "auto":
            keywords[_LIMITS.get(key, key)] = value
        else:  # SciPy only warns, too
            warn(f"the option {clipped(repr(key))} is unknown and has no effect")
    return keywords
