"""Indicators, special ordered sets and semi-continuous columns: points, rays and proof rules.

proofs/logic.md has the proofs. Each of the two branches opens a case with one assumption, and
leaves one conclusion when that case is closed, as `branch` does.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from exactlp.checker.state import ProofConstraint, ProofState, Zeros, plain, scaled
from exactlp.errors import InvalidCertificate
from exactlp.logic import Indicator, SemiContinuous, SpecialOrderedSet
from exactlp.problem import Problem
from exactlp.proof import Enforce, SemiBranch, SetBranch
from exactlp.rational import format_short
from exactlp.text import clipped
from exactlp.vector import Vector, exact_sum


def check_logic(problem: Problem, point: Vector, ray: Vector | None = None) -> None:
    """Require that the point, plus any multiple t >= 0 of the ray, meets each logical constraint.

    The ray must have passed `check_ray`, so that it moves no binary column.
    """
    ray = Vector.zeros(len(point)) if ray is None else ray
    names = problem.column_names
    for name, z, value, (columns, values), lower, upper in problem.indicators:
        if point[z] == value:
            start, step = (
                exact_sum([a * v.numerators[j] for j, a in zip(columns, values)]) / v.denominator
                for v in (point, ray)
            )
            what = f"indicator {clipped(name)}: {clipped(names[z])} is {value}, but the activity"
            _require_within(what, start, step, lower, upper)
    for sos in problem.sets:
        used = [k for k, j in enumerate(sos.columns) if point.numerators[j] or ray.numerators[j]]
        if not sos.allows(used):
            first, last = (clipped(names[sos.columns[k]]) for k in (used[0], used[-1]))
            raise InvalidCertificate(
                f"set {clipped(sos.name)}: {first} and {last} are both non-zero"
                + " along the ray" * any(ray.numerators)
                + ", and are no neighbours" * (sos.type == 2)
            )
    for j, lower, upper in problem.semicontinuous:
        if point[j] or ray[j]:
            what = f"semi-continuous column {clipped(names[j])} does not stay 0, but its value"
            _require_within(what, point[j], ray[j], lower, upper)


def _require_within(what: str, start: mpq, step: mpq, lower: mpq | None, upper: mpq | None) -> None:
    for sign, side, limit in ((1, "lower", lower), (-1, "upper", upper)):
        if limit is not None and (sign * start < sign * limit or sign * step < 0):
            how = "breaks" if sign * start < sign * limit else "moves along the ray past"
            raise InvalidCertificate(
                f"{what} {format_short(start)} {how} the {side} bound {format_short(limit)}"
            )


def enforce(state: ProofState, step: Enforce) -> None:
    indicator: Indicator = _find(state, "indicators", step.indicator, "an indicator")
    z, value = indicator.column, indicator.value
    lower, upper = state.lower[z], state.upper[z]
    if lower is None or upper is None or lower < value or upper > value:
        raise InvalidCertificate(f"the bounds do not fix {state.name(z)} to {value}")
    state.push(scaled(indicator.row, indicator.lower, indicator.upper))


def set_branch(state: ProofState, step: SetBranch) -> None:
    sos: SpecialOrderedSet = _find(state, "sets", step.set, "a set")
    assumed = state.terms(step.columns, [1] * len(step.columns))
    chosen = {j for j, _ in assumed}
    places = [k for k, j in enumerate(sos.columns) if j in chosen]
    if len(places) != len(chosen):
        raise InvalidCertificate(f"it uses a column that is not in set {clipped(sos.name)}")
    others = [(sos.columns[k], 1) for k in sos.excluded_by(places)]
    state.open(Zeros(assumed, 0, 0), Zeros(others, 0, 0))


def semi_branch(state: ProofState, step: SemiBranch) -> None:
    (literal,) = state.literals([step.literal])
    j = max(literal, ~literal)
    semi: SemiContinuous = _find(state, "semicontinuous", j, "a semi-continuous column")
    on, off = ProofConstraint([(j, 1)], plain(semi.lower), plain(semi.upper)), Zeros([(j, 1)], 0, 0)
    state.open(*((on, off) if literal >= 0 else (off, on)))


def _find(state: ProofState, field: str, key: str | int, noun: str) -> Any:
    """Look up a logical constraint by its first part: its name, or else its column."""
    if field not in state.of_model:
        state.of_model[field] = {entry[0]: entry for entry in getattr(state.problem, field)}
    if key not in state.of_model[field]:
        shown = state.name(key) if isinstance(key, int) else f"'{clipped(str(key))}'"
        raise InvalidCertificate(f"{shown} is not {noun} of the model")
    return state.of_model[field][key]


def require_logic_kept(problem: Problem, pi: Mapping[int, int]) -> None:
    """Require that a map of literals sends each logical constraint to one of the model's."""
    if problem.has_logic and _images(problem, pi) != _images(problem, {}):
        raise InvalidCertificate(
            "the map does not keep the indicators, sets and semi-continuous columns"
        )


def _images(problem: Problem, pi: Mapping[int, int]) -> set[tuple[Any, ...]]:
    """Describe the logical constraints with each literal replaced, and without their names."""
    found: set[tuple[Any, ...]] = set()
    for _, z, value, row, lower, upper in problem.indicators:
        trigger = z if value else ~z
        terms, *sides = scaled(row, lower, upper)
        for sign, side in zip((1, -1), sides):
            if side is not None:  # as Σ a·literal >= least, with every a positive
                literals = [(j if sign * a > 0 else ~j, abs(a)) for j, a in terms]
                least = sign * side + sum([a for k, a in literals if k < 0])
                left = frozenset([(pi.get(k, k), a) for k, a in literals])
                found.add(("indicator", pi.get(trigger, trigger), left, least))
    for _, kind, columns, _ in problem.sets:
        images = [pi.get(j, j) for j in columns]
        found.add(("set", kind, *(sorted(images) if kind == 1 else min(images, images[::-1]))))
    found.update([("semi", pi.get(j, j), *limits) for j, *limits in problem.semicontinuous])
    return found
