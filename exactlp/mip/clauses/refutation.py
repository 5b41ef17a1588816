"""Trim the solver's trace to what the empty clause rests on, and restate that in a proof's steps.

Definitions and axioms are written when a kept line first needs them, so unused ones cost nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from exactlp.mip.clauses.encoding import Axiom
from exactlp.mip.clauses.formula import Copy, Formula, Origins
from exactlp.mip.script import GiveUp, Script, Sliced
from exactlp.mip.symmetry.group import as_step
from exactlp.proof import Clause, Close, Forget, Image, Symmetry
from exactlp.run import Run

_Key = TypeVar("_Key", bound=Hashable)
_TRIVIAL = -2  # in place of a constraint's number, for a clause that always holds


class _Block(NamedTuple):
    lines: list[bytes]  # the kept ones, last first
    finished: list[bytes]  # the clauses that no later block uses


class Refutation(NamedTuple):
    blocks: list[_Block]  # last first
    origins: Origins  # of the clauses that are used

    def write(self, script: Script, run: Run) -> None:
        """Close the script's current case."""
        _Writer(self.origins, script).write(self.blocks, run)


def trimmed(formula: Formula) -> Sliced[Refutation]:
    given = formula.origins.clauses
    copies: dict[bytes, list[bytes]] = {}  # of each clause of the trace, direct or not
    first: dict[bytes, bytes] = {}
    for number, origin in given.items():
        if type(origin) is Copy:
            first[number] = first.get(origin.original, origin.original)
            copies.setdefault(first[number], []).append(number)
    needed: dict[bytes, None] = {}  # in the order of their last uses, from the end
    blocks, derived = [], 0
    for lines in formula.solver.lines_backwards():
        kept, count = [], len(needed)
        for line in lines:
            number, _, rest = line.partition(b" ")
            if number not in needed:
                is_empty = not needed and rest.startswith(b"0 ")
                if not (is_empty or any(map(needed.__contains__, copies.get(number, ())))):
                    continue
            if not rest.startswith(b"d"):
                needed[number] = None
                needed.update(dict.fromkeys(line.partition(b" 0 ")[2].split()[:-1]))
                kept.append(line)
        derived += len(kept)
        blocks.append(_Block(kept, list(islice(reversed(needed), len(needed) - count))))
        yield len(lines) + sum(map(len, kept)) // 50
    used = {number: given[number] for number in needed if number in given}
    if not derived or derived + len(used) != len(needed):
        raise GiveUp
    for number in reversed(first):  # a copy of a copy needs the one between
        origin = used.get(number)
        if type(origin) is Copy and origin.original in given:
            used[origin.original] = given[origin.original]
    origins = formula.origins
    return Refutation(blocks, Origins(origins.columns, origins.meanings, origins.switches, used))


class _OnDemand(dict[_Key, int]):
    def __init__(self, make: Callable[[_Key], int]) -> None:
        self._make = make

    def __missing__(self, key: _Key) -> int:
        value = self[key] = self._make(key)
        return value


class _Writer:
    def __init__(self, origins: Origins, script: Script) -> None:
        self._origins, self._script = origins, script
        self._columns = _OnDemand[int](lambda v: script.define(*origins.meanings[v]))
        self._columns.update({v: j for j, v in origins.columns.items()})
        self._literals = _OnDemand[bytes](lambda word: self._literal(int(word)))
        self._numbers = _OnDemand[bytes](lambda number: self._derive(origins.clauses[number]))
        self._copies: dict[bytes, list[bytes]] = {}
        self._maps: dict[int, int] = {}  # by the identity of the map
        self._switches = {
            b"%d" % -switch: [b"%d" % -k for k in cube] for switch, cube in origins.switches.items()
        }

    def write(self, blocks: Sequence[_Block], run: Run) -> None:
        self._write_maps()
        script, numbers, switches = self._script, self._numbers, self._switches.keys()
        last = 0
        for block in reversed(blocks):
            run.checkpoint()
            for line in reversed(block.lines):
                head, _, tail = line.partition(b" 0 ")
                number, *words = head.split()
                if switches and not switches.isdisjoint(words):
                    words = self._without_switches(words)
                    if len({word.lstrip(b"-") for word in words}) < len(words):
                        numbers[number] = _TRIVIAL
                        continue
                hints = tuple(map(numbers.__getitem__, tail.split()[:-1]))
                if _TRIVIAL in hints:
                    hints = tuple([hint for hint in hints if hint != _TRIVIAL])
                literals = tuple(map(self._literals.__getitem__, words))
                last = numbers[number] = script.add(Clause(literals, hints))
                if number in self._copies:
                    self._write_copies(number)
            if block.lines and literals:
                finished = [numbers.pop(number, _TRIVIAL) for number in block.finished]
                script.add(Forget(tuple(sorted(set(finished) - {_TRIVIAL}))))
        script.add(Close((last,), (1,)))

    def _write_maps(self) -> None:
        """These go first: the checker compares rows anew after each change of a bound."""
        places: dict[Symmetry, int] = {}
        for number, origin in self._origins.clauses.items():
            if type(origin) is Copy:
                self._copies.setdefault(origin.original, []).append(number)
                if id(origin.map) not in self._maps:
                    step = as_step(origin.map)
                    if step not in places:
                        places[step] = self._script.symmetry(step)
                    self._maps[id(origin.map)] = places[step]

    def _write_copies(self, original: bytes) -> None:
        waiting = [original]
        for old in waiting:
            for new in self._copies.get(old, ()):
                origin = self._origins.clauses[new]
                assert type(origin) is Copy
                step = Image(self._maps[id(origin.map)], (self._numbers[old],))
                self._numbers[new] = self._script.add(step)
                waiting.append(new)

    def _without_switches(self, words: list[bytes]) -> list[bytes]:
        return list(dict.fromkeys([k for word in words for k in self._switches.get(word, (word,))]))

    def _literal(self, literal: int) -> int:
        return self._columns[literal] if literal > 0 else ~self._columns[-literal]

    def _derive(self, axiom: Axiom | Copy | None) -> int:
        if axiom is None:
            return _TRIVIAL
        assert isinstance(axiom, Axiom)
        script, source = self._script, axiom.source
        literals = tuple(map(self._literal, axiom.literals))
        reasons = [] if source is None else [(script.number(source), source.weight)]
        if axiom.weights is None:
            return script.add(Clause(literals, (reasons[0][0],)))
        margin = 1 if source is None else source.margin
        lemma = script.one_of(list(zip(literals, axiom.weights)), reasons, margin)
        return script.add(Clause(literals, (lemma,)))
