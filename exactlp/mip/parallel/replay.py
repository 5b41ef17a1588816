"""Follow a piece with the checker, to learn what is in force at its root and at its openings."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Iterator, Sequence

from gmpy2 import mpq

from exactlp.checker.integer import apply
from exactlp.checker.state import ProofState
from exactlp.checker.stretches import follow, outline
from exactlp.errors import InvalidCertificate
from exactlp.formats.limits import ReadLimits
from exactlp.formats.stored_steps import line_parser, nesting
from exactlp.mip.domain import Bound, Change, plain
from exactlp.mip.objective import Objective
from exactlp.mip.parallel.records import OPEN, ROOT, Opening, Subtree, new_name
from exactlp.mip.parallel.root import Hints, new_bounds
from exactlp.mip.proof.writer import cutoff_steps
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import Close, Proof
from exactlp.rational import parse_rational

ANY_LENGTH = ReadLimits(digits=1 << 40)  # a search may make longer numbers than a user's file has
_SHORT_CASE = 12  # lines; a skeleton keeps such a case as it is

Lines = Sequence[str | None]  # `None` stands for the rest of a closed case


def first_state(problem: Problem, objective: Objective) -> ProofState:
    """Return the state in which a top piece begins, under the objective's cutoff."""
    value = None if objective.best == math.inf else objective.outward(objective.best)
    state = ProofState(problem, Proof((), problem.column_names, problem.row_names), value)
    follow(state, cutoff_steps(problem, objective, objective.best))
    return state


def way_to_root(lines: Iterable[str]) -> tuple[list[str | None], str]:
    """Return the outline of a top piece's steps before its `root` line, and that line's hints."""
    before: list[str] = []
    for line in lines:
        if line.startswith(ROOT):
            return outline(before, nesting), line.removeprefix(ROOT)
        before.append(line)
    raise ValueError("the top piece has no root")


def root_state(problem: Problem, objective: Objective, way: Lines) -> ProofState:
    state, parse = first_state(problem, objective), line_parser(ANY_LENGTH)
    follow(state, (line if line is None else parse(0, line) for line in way))
    return state


def skimmed(lines: Iterable[str]) -> list[str | None]:
    """Return a piece's outline, in which the cases that have openings stay."""
    return _without_closed_cases(lines, is_skeleton=False)


def skeleton(lines: Sequence[str]) -> list[str]:
    """Return a short piece with the same openings, and new ones for the subtrees that it closes."""
    start = next((k for k, line in enumerate(lines) if line.startswith(ROOT)), 0)
    return [*lines[:start], *filter(None, _without_closed_cases(lines[start:], is_skeleton=True))]


def _without_closed_cases(lines: Iterable[str], *, is_skeleton: bool) -> list[str | None]:
    kept: list[str | None] = []
    cases: list[tuple[int, bool]] = []  # where each starts, and whether it is in a lemma
    last_open = -1
    for line in lines:
        kept.append(line)
        change = nesting(line)
        if line.startswith(OPEN):
            last_open, change = len(kept), -1
        elif line.startswith(ROOT):  # false inside a case, and must stay so that this is seen
            last_open = len(kept)
        if change > 0:
            cases.append((len(kept), line.startswith("lemma") or any(c[1] for c in cases[-1:])))
        elif change < 0 and cases:
            start, is_in_lemma = cases.pop()
            if last_open > start:
                continue
            if not is_skeleton:
                kept[start:] = [None]
            elif not is_in_lemma and len(kept) - start > _SHORT_CASE:
                kept[start:] = [OPEN + new_name()]
    return kept


class PieceReader:
    """Follows the pieces of one tree. Each raises `InvalidCertificate` where it does not fit."""

    def __init__(self, objective: Objective) -> None:
        self.hints = Hints()
        self._objective, self._parse = objective, line_parser(ANY_LENGTH)
        self._root: tuple[int, int] | None = None  # the lengths of the trail and of the stack

    def openings(self, state: ProofState, lines: Lines) -> Iterator[tuple[Opening, ProofState]]:
        """Yield each opening, with the state there. The piece must close the innermost case."""
        depth = len(state.cases)
        for line in paced(lines):
            if state.finished or len(state.cases) < depth:
                raise InvalidCertificate("the piece goes on after its case is closed")
            if line is None:
                state.leave()
            elif line.startswith(ROOT) and not state.cases and self._root is None:
                self.hints = Hints.parse(line.removeprefix(ROOT), state)
                self._root = len(state.trail), len(state.constraints)
            elif line.startswith(OPEN):
                _, name, *proven = line.split(" ", 3)
                bound = self._bound(state, *proven) if proven else -math.inf
                yield Opening.of(self._subtree(state), bound, name), state
                state.leave()
            else:
                apply(state, self._parse(0, line))
        if len(state.cases) - state.finished != depth - 1:
            raise InvalidCertificate("the piece ends before its case is closed")

    def _bound(self, state: ProofState, text: str, line: str) -> Bound:
        """Check the step that closes an opening in a proof of this bound."""
        problem, objective = state.problem, self._objective
        bound, step = plain(parse_rational(text, len(text))), self._parse(0, line)
        if type(step) is not Close or (objective.is_whole and type(bound) is not int):
            raise InvalidCertificate("an opening has no proof of its bound")
        state = cloned(state)
        aimed = ProofState(problem, Proof((), (), ()), objective.outward(mpq(bound)))
        state.goal, state.cutoff = aimed.goal, aimed.cutoff
        if objective.is_whole:
            cutoff = state.constraint(problem.row_count)
            terms = list(zip(*objective.terms))
            state.constraints[problem.row_count] = type(cutoff)(terms, None, bound - 1)
        apply(state, step)
        return bound

    def _subtree(self, state: ProofState) -> Subtree:
        problem, cases = state.problem, [case.assumption for case in state.cases]
        if self._root is None or None in cases or len(state.lower) > problem.column_count:
            raise InvalidCertificate("an opening is not at a node of the tree")
        bounds, branches = new_bounds(state, self._root[0]), {}
        directions = {tuple(zip(*terms)): k for k, terms in enumerate(self.hints.directions)}
        for place in range(self._root[1], len(state.constraints)) if directions else ():
            terms, *sides = state.constraint(place)
            if (k := directions.get(tuple(terms))) is not None:
                for is_upper, side in zip((False, True), sides):
                    if side is not None:
                        bounds.append(Change(problem.column_count + k, is_upper, side))
                        branches[problem.row_count + k, is_upper] = place
        assumed = [
            Change(j, a < 0, a * case.lower)
            for case in cases
            if case is not None and len(case.terms) == 1 and case.lower is not None
            for j, a in case.terms
        ]
        height = len(state.constraints) - problem.row_count
        return Subtree(
            tuple(bounds), tuple(assumed), tuple(branches.items()), height, len(state.maps)
        )


def cloned(state: ProofState) -> ProofState:
    new = copy.copy(state)
    for name, value in vars(state).items():
        if isinstance(value, list | dict) and name != "of_model":
            setattr(new, name, copy.copy(value))
    new.of_bounds = {}
    new.trail = [(new.lower if s is state.lower else new.upper, j, v) for s, j, v in state.trail]
    return new
