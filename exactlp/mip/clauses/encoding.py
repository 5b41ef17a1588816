"""Turn inequalities over bounded integer columns into clauses that a proof can derive.

Every variable of the solver stands for an inequality "terms·x >= value". So the literals of a
clause, all taken as false, are inequalities that add up to a contradiction.

An inequality with few minimal ways to break it gets one clause for each. Any other is summed up a
binary tree, with variables for "this subtree's sum is at least t". With equal weights the tree is
balanced (the totalizer of Bailleux and Boufkhad). Otherwise it is a chain, which makes a BDD.
"""

from __future__ import annotations

import copy
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exactlp.mip.clauses.box import Box
from exactlp.mip.script import CitedRow, Terms

_WIDEST_SUM = 1 << 17  # a subtree's possible sums are the bits of one integer
_LONGEST_CHAIN = 1000  # each link holds all the terms below it
_COVER_EFFORT = 220  # steps, besides three a term: enough to list the pairs of a dozen


class Threshold(NamedTuple):
    """A variable is true just when terms·x >= value. The sum lies within `least` and `most`."""

    terms: Terms
    value: int
    least: int
    most: int


class Axiom(NamedTuple):
    """A clause. Its literals' opposites times the weights, plus the source, are contradictory."""

    literals: Sequence[int]
    source: CitedRow | None
    weights: Sequence[int] | None = None  # not needed if all the literals are columns


@dataclass(eq=False)
class _Node:
    """A sum of terms, counted from its least value in units of the row's divisor."""

    terms: tuple[tuple[int, int], ...]
    least: int
    sums: int  # bit t is set if the sum can be t units
    children: tuple[_Node, _Node] | None
    literals: dict[int, int] = field(default_factory=dict)  # for "at least t units"
    shared: dict[int, int] | None = None  # the variables of all nodes with these upright terms

    @functools.cached_property
    def upright(self) -> tuple[tuple[int, int], ...]:
        """The terms or their opposites, whichever start with a positive one."""
        return self.terms if self.terms[0][1] > 0 else tuple([(j, -a) for j, a in self.terms])

    @property
    def span(self) -> int:
        return self.sums.bit_length() - 1


class _Reduced(NamedTuple):
    """An inequality without its fixed columns: the terms may rise by `room` units in all."""

    terms: list[tuple[int, int]]  # the heaviest first
    unit: int
    room: int
    span: int
    covers: tuple[tuple[int, ...], ...] | None  # the minimal sets of terms that break it


class Encoding:
    """The encoding within the bounds that the box has now."""

    def __init__(self, box: Box, new_variable: Callable[[], int]) -> None:
        self._box, self._new_variable = copy.copy(box), new_variable
        self._box.lower, self._box.upper = list(box.lower), list(box.upper)
        self.columns: dict[int, int] = {}  # a binary column's variable
        self.meanings: dict[int, Threshold] = {}  # of the other variables
        self._ladders: dict[int, list[int]] = {}  # the variables for x >= lower + 1, + 2, ...
        self._sums: dict[tuple[tuple[int, int], ...], dict[int, int]] = {}
        self._trees: dict[tuple[tuple[int, int], ...], _Node] = {}

    def column_axioms(self) -> Iterator[Axiom]:
        """Give each column its variables. A general integer gets one for each of its steps."""
        for j, (lower, upper) in enumerate(zip(self._box.lower, self._box.upper)):
            ladder = self._ladders[j] = [self._new_variable() for _ in range(int(upper - lower))]
            if self._box.is_free_binary(j):
                self.columns[j] = ladder[0]
                continue
            for value, v in enumerate(ladder, int(lower) + 1):
                self.meanings[v] = Threshold([(j, 1)], value, int(lower), int(upper))
            yield from [Axiom((v, -w), None, (1, 1)) for v, w in itertools.pairwise(ladder)]

    def point(self, true: set[int]) -> list[int]:
        steps = (len(true.intersection(ladder)) for ladder in self._ladders.values())
        return [int(lower) + count for lower, count in zip(self._box.lower, steps)]

    def cost(self, inequality: CitedRow) -> float:
        return clause_count(self._box, inequality)

    def axioms(self, inequality: CitedRow) -> Iterator[Axiom]:
        terms, unit, room, span, covers = _reduced(self._box, inequality)
        if room < 0:
            yield Axiom((), inequality)
        elif covers is not None:
            literals = [-self.columns[j] if a > 0 else self.columns[j] for j, a in terms]
            for cover in covers:
                yield Axiom([literals[place] for place in cover], inequality)
        elif room < span:
            key = tuple(terms)
            if key not in self._trees:  # an objective comes again with each better point
                self._trees[key] = self._tree(terms, unit)
            yield from self._forbid(self._trees[key], unit, room + 1, inequality)

    def _tree(self, terms: list[tuple[int, int]], unit: int) -> _Node:
        nodes = []
        for j, a in terms:
            lower, upper = int(self._box.lower[j]), int(self._box.upper[j])
            stride = abs(a) // unit
            sums = ((1 << stride * (upper - lower + 1)) - 1) // ((1 << stride) - 1)
            nodes.append(_Node(((j, a),), min(a * lower, a * upper), sums, None))
        if abs(terms[0][1]) != abs(terms[-1][1]):
            return functools.reduce(lambda right, left: _joined(left, right), reversed(nodes))
        while len(nodes) > 1:
            odd = nodes[len(nodes) // 2 * 2 :]
            nodes = [*map(_joined, nodes[::2], nodes[1::2]), *odd]
        return nodes[0]

    def _forbid(self, root: _Node, unit: int, total: int, source: CitedRow) -> Iterator[Axiom]:
        """Yield the clauses by which the sum reaching this total is a conflict."""
        waiting: list[tuple[_Node, int]] = []

        def at_least(node: _Node, t: int) -> tuple[int, int]:
            """Return a literal for 0 < t <= span, and its weight."""
            rest = node.sums >> t
            t += (rest & -rest).bit_length() - 1
            if node.children is None:
                ((j, a),) = node.terms
                steps = t * unit // abs(a)
                return self._ladders[j][steps - 1] if a > 0 else -self._ladders[j][-steps], abs(a)
            if t not in node.literals:
                node.literals[t] = self._variable(
                    node, node.least + unit * t, node.least + unit * node.span
                )
                waiting.append((node, t))
            return node.literals[t], 1

        def ways(node: _Node, t: int) -> Iterator[list[tuple[int, int]]]:
            """Yield the least pairs of the children's literals that make t."""
            if node.children is None:
                yield [at_least(node, t)]
                return
            left, right = node.children
            u = max(0, t - right.span)
            while rest := left.sums >> u:
                u += (rest & -rest).bit_length() - 1
                yield [at_least(child, s) for child, s in ((left, u), (right, t - u)) if s > 0]
                if u >= t:
                    break
                u += 1

        for way in ways(root, total):
            yield Axiom([-k for k, _ in way], source, [weight for _, weight in way])
        while waiting:
            node, t = waiting.pop()
            for way in ways(node, t):
                literals = [node.literals[t], *[-k for k, _ in way]]
                yield Axiom(literals, None, [1, *[weight for _, weight in way]])

    def _variable(self, node: _Node, value: int, most: int) -> int:
        """Return a literal for "the sum is at least this". An equation's sides share variables."""
        sign, meaning = 1, Threshold(node.terms, value, node.least, most)
        if node.terms[0][1] < 0:
            sign, meaning = -1, Threshold(node.upright, 1 - value, -most, -node.least)
        if node.shared is None:
            node.shared = self._sums.setdefault(node.upright, {})
        if meaning.value not in node.shared:
            v = node.shared[meaning.value] = self._new_variable()
            self.meanings[v] = meaning
        return sign * node.shared[meaning.value]


def clause_count(box: Box, inequality: CitedRow) -> float:
    """Estimate how many axioms an inequality takes, at a cost that is linear in its length."""
    terms, _, room, span, covers = _reduced(box, inequality)
    if covers is not None or not 0 <= room < span:
        return len(covers or ())
    is_chain = abs(terms[0][1]) != abs(terms[-1][1])
    if span > _WIDEST_SUM or (is_chain and len(terms) > _LONGEST_CHAIN):
        return math.inf
    widths = [int(box.upper[j] - box.lower[j]) for j, _ in terms]
    totals = min(room + 1, span - room)  # that matter at any one node
    if len(terms) <= 2:
        return min(widths) + 1
    count, before, widest = 0, 1, max(widths)
    for place, width in enumerate(widths):
        count += (width + 1) * min(totals + 1, before, widest << min(len(terms) - place, 20))
        before = min(before * (width + 1), totals + 1)
    return count


def _reduced(box: Box, inequality: CitedRow) -> _Reduced:
    lower, upper = box.lower, box.upper
    least = sum([a * (lower[j] if a > 0 else upper[j]) for j, a in inequality.terms])
    terms = [term for term in inequality.terms if lower[term[0]] < upper[term[0]]]
    terms.sort(key=lambda term: -abs(term[1]))
    unit = math.gcd(*[a for _, a in terms]) or 1
    weights = tuple([abs(a) // unit for _, a in terms])
    room = int(inequality.side - least) // unit
    if all(lower[j] == 0 and upper[j] == 1 for j, _ in terms):
        return _Reduced(terms, unit, room, sum(weights), _covers(weights, room))
    span = sum([weight * (upper[j] - lower[j]) for weight, (j, _) in zip(weights, terms)])
    return _Reduced(terms, unit, room, int(span), None)


@functools.lru_cache(maxsize=256)
def _covers(weights: tuple[int, ...], room: int) -> tuple[tuple[int, ...], ...] | None:
    """Return the minimal sets of these falling weights that exceed the room, if they are few."""
    after = [*itertools.accumulate(reversed(weights))][::-1]
    if not weights or after[0] - weights[-1] <= room:  # a clause, or no limit at all
        return (tuple(range(len(weights))),) if sum(weights) > room else ()
    found: list[tuple[int, ...]] = []
    waiting: list[tuple[tuple[int, ...], int, int]] = [((), 0, room)]
    effort = 3 * len(weights) + _COVER_EFFORT
    while waiting:
        chosen, place, left = waiting.pop()
        if left < 0:
            found.append(chosen)
        elif place < len(weights) and after[place] > left:
            waiting += [
                (chosen, place + 1, left),
                ((*chosen, place), place + 1, left - weights[place]),
            ]
        effort -= 1 + len(chosen) // 2
        if effort < 0:
            return None
    return tuple(found)


def _joined(left: _Node, right: _Node) -> _Node:
    sums, rest = 0, left.sums
    while rest:
        highest = rest.bit_length() - 1
        sums |= right.sums << highest
        rest ^= 1 << highest
    return _Node((*left.terms, *right.terms), left.least + right.least, sums, (left, right))
