"""Strengthen the rows before any LP is solved. Each change is a step of the proof.

Only reductions that keep every integer point can be proven, so there is no dual fixing here.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from exactlp.mip.evidence import Evidence, step_work
from exactlp.mip.propagation import Propagator
from exactlp.mip.reporter import Reporter
from exactlp.mip.rounding import Base, Cut, Term, round_base
from exactlp.mip.system import Change, Row, System, floor
from exactlp.mip.tree import SPLIT, Derivation, Tree
from exactlp.proof import Branch, Close, Lemma, Number, Tighten


def presolve(tree: Tree, numbers: Sequence[int], reporter: Reporter) -> list[int]:
    """Tighten the root, and return the ids of rows that describe it. The root may end up closed."""
    system = tree.system
    _round_bounds(tree, reporter)
    numbers = list(numbers)
    for strengthen in (_divide_by_gcd, _clip_coefficients):
        if tree.is_closed(tree.root):
            break
        system.drop_fixed_columns(numbers)
        before = numbers
        numbers = [new for number in numbers for new in strengthen(tree, number, reporter)]
        if strengthen is _divide_by_gcd or numbers != before:
            Propagator(tree, numbers, reporter).propagate_all()
    return needed_rows(system, numbers)


def needed_rows(system: System, numbers: Sequence[int]) -> list[int]:
    """Drop the fixed columns from these rows, and return those that the bounds do not imply."""
    system.drop_fixed_columns(numbers)
    return [number for number in numbers if _binding_signs(system, system.rows[number])]


def derive(tree: Tree, cut: Cut) -> int:
    """Add a proven row to the root, and return its id."""
    system = tree.system
    number = system.add_row(cut.row)
    cited = [i for step in cut.steps if isinstance(step, Close | Tighten) for i in step.constraints]
    work = step_work(system, (*[i for i in cited if i != SPLIT], *[number] * 6))
    tree.record(Derivation(number, cut.steps), work)
    return number


def _round_bounds(tree: Tree, reporter: Reporter) -> None:
    """Round integer columns' bounds. A step can only cite a bound once a lemma restates it."""
    system = tree.system
    for j in range(system.model_columns):
        for sign, limits, opposite in (
            (1, system.lower, system.upper),
            (-1, system.upper, system.lower),
        ):
            limit = limits[j]
            if not system.integer[j] or limit is None or limit.denominator == 1:
                continue
            row = Row((j,), (sign,), sign * limit, None)
            number = derive(tree, Cut(row, (Lemma(*row[:3]), Close((), (), 1))))
            value = -sign * floor(-sign * limit)
            if sign < 0 and (low := opposite[j]) is not None and low > limit:
                tree.prove(Evidence(math.inf, Close((number,), (1,))))
                return
            tree.record(Tighten((number,), (1,), (j,), (value,)), 0)
            tree.tighten(Change(j, sign < 0, value))
            reporter.tightened(tree.root, tree.root.changes[-1:], "propagation")


def _divide_by_gcd(tree: Tree, number: int, reporter: Reporter) -> list[int]:
    """Replace a row of integer columns by its Chvátal-Gomory rounding, if that is stronger."""
    system = tree.system
    row = system.rows[number]
    divisor = math.gcd(*row.coefficients)
    if (
        not divisor
        or not system.is_whole(row)
        or not any(side % divisor for _, side in _sides(row))
    ):
        return [number]
    rounded = []
    for sign, side in _sides(row):
        coefficients = tuple([-sign * a // divisor for a in row.coefficients])
        most = int(-side // divisor)
        steps = Branch(row.columns, coefficients, most + 1), Close((number, SPLIT), (sign, divisor))
        cut = Cut(Row(row.columns, coefficients, None, most), steps)
        rounded.append(_announce(tree, cut, "chvatal-gomory", reporter))
    return rounded


def _clip_coefficients(tree: Tree, number: int, reporter: Reporter) -> list[int]:
    """Where one step of an integer column more than satisfies the row, shrink its coefficient.

    This is what tames a big M. It is the rounding of the row by its largest coefficient.
    """
    system = tree.system
    row = system.rows[number]
    sides = _binding_signs(system, row)
    if len(sides) != 1 or row.is_equation:
        return [number]
    sign, side = sides[0]
    terms = [Term(~number, -sign, sign, sign * side, False, 0)]
    for j, a in zip(row.columns, row.coefficients):
        bound = system.lower[j] if sign * a > 0 else system.upper[j]
        if bound is None:
            return [number]
        terms.append(Term(j, sign * a, 1 if sign * a > 0 else -1, bound, system.integer[j], 0))
    base = Base(terms)
    divisor = (
        max([abs(term.coefficient) for term in terms if term.is_whole], default=0) * base.scale
    )
    cut = round_base(system, base, divisor) if 0 < base.side < divisor else None
    return [number] if cut is None else [_announce(tree, cut, "coefficient", reporter)]


def _announce(tree: Tree, cut: Cut, kind: Any, reporter: Reporter) -> int:
    reporter.cut(cut.row, kind, None)
    return derive(tree, cut)


def _sides(row: Row) -> list[tuple[int, Number]]:
    """Return each side as (sign, value), meaning sign·activity >= value."""
    sides = ((1, row.lower), (-1, row.upper))
    return [(sign, sign * side) for sign, side in sides if side is not None]


def _binding_signs(system: System, row: Row) -> list[tuple[int, Number]]:
    """Return the sides that the columns' bounds do not already imply."""
    binding = []
    for sign, side in _sides(row):
        most, unlimited = system.maximum(zip(row.columns, [-sign * a for a in row.coefficients]))
        if unlimited or -most < side:
            binding.append((sign, side))
    return binding
