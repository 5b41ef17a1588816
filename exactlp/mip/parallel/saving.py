"""What a search puts in its checkpoint, and how it goes on from there.

A saved point is checked at once, and so is each step on the way to an open subtree, whose rows and
bounds are then the checker's own. Closed cases wait for the check of the whole proof, so that a run
with a time limit never spends it all on old work. If that check fails, they are all checked here.
"""

from __future__ import annotations

import contextlib
from typing import Any

from gmpy2 import mpq

from exactlp.checker.state import ProofState
from exactlp.errors import InputError, InvalidCertificate, warn
from exactlp.formats.checkpoint import CheckpointFolder, Span
from exactlp.formats.stored_steps import lines_of, text_of
from exactlp.mip.forest import Forest
from exactlp.mip.objective import Objective
from exactlp.mip.parallel.ledger import Gap, PieceLedger, Store
from exactlp.mip.parallel.records import OPEN, Piece
from exactlp.mip.parallel.replay import PieceReader, cloned, first_state, skeleton, skimmed
from exactlp.rational import format_rational, parse_rational
from exactlp.text import clipped, counted
from exactlp.vector import Vector

# What a false record may cause.
_FAULTS = (InvalidCertificate, InputError, ValueError, TypeError, KeyError, RecursionError)


def save_point(folder: CheckpointFolder, point: Vector) -> None:
    """Twice, since every later piece rests on it."""
    for _ in range(2):
        folder.append({"point": " ".join(map(format_rational, point))})


def save_piece(store: Store, piece: Piece, spare: bytes) -> Span:
    """`spare` is its skeleton, which keeps the pieces below it of use if it is lost."""
    if spare:
        store.append({"fills": piece.name, "work": len(spare), "ticks": 0}, spare)
    return store.append({"fills": piece.name, "work": piece.work, "ticks": piece.ticks}, piece.text)


def spare_for(piece: Piece) -> bytes:
    return text_of(skeleton(lines_of(piece.text))) if piece.openings else b""


class Saved:
    """The records of a folder. `is_thorough` checks every step of every piece."""

    def __init__(self, folder: CheckpointFolder, forest: Forest, *, is_thorough: bool) -> None:
        self.ticks = 0  # that the loaded pieces took
        self._folder, self._forest, self._is_thorough = folder, forest, is_thorough
        self._pieces: dict[str, list[tuple[Span, int, int]]] = {}  # by name, the oldest first
        self._refused: set[str] = set()
        points: dict[Any, None] = {}
        for heading, span in folder.records():
            name, work, ticks = map(heading.get, ("fills", "work", "ticks"))
            if isinstance(name, str) and type(work) is int and type(ticks) is int:
                self._pieces.setdefault(name, []).append((span, work, max(0, ticks)))
            elif isinstance(heading.get("point"), str):
                points[heading["point"]] = None
        for text in reversed(points):
            with contextlib.suppress(InputError):
                values: list[mpq] = [parse_rational(word, len(word)) for word in text.split()]
                if len(values) == forest.problem.column_count:
                    forest.incumbent.offer_exact(values, "start")

    def ledger(self, name: str, objective: Objective) -> tuple[PieceLedger, bytes] | None:
        """Return a tree with the text of its top piece, unless the folder has none."""
        if name not in self._pieces:
            return None
        ledger, first = PieceLedger(self._folder), first_state(self._forest.problem, objective)
        for record in reversed(self._pieces.pop(name)):
            replay = PieceReader(objective)
            if (below := self._fill(ledger, name, ledger.top, record, replay, first)) is not None:
                break
        else:
            return None
        while below:
            gap, state = below.pop()
            assert gap.opening is not None
            name = gap.opening.name
            records = self._pieces.pop(name, [])[::-1] if gap.bound < objective.best else []
            tries = (self._fill(ledger, name, gap, other, replay, state) for other in records)
            if (found := next((gaps for gaps in tries if gaps is not None), None)) is None:
                ledger.put(gap)
            below += found or ()
        return ledger, self._folder.read(record[0])

    def report(self) -> None:
        if lost := self._folder.damaged + len(self._refused):
            folder, records = clipped(self._folder.path, 300), counted(lost, "record")
            warn(f"{folder}: passed over {records}, damaged or false; that work is done again")

    def _fill(
        self,
        ledger: PieceLedger,
        name: str,
        gap: Gap,
        record: tuple[Span, int, int],
        replay: PieceReader,
        state: ProofState | None,
    ) -> list[tuple[Gap, ProofState | None]] | None:
        """Return the piece's gaps, with the state at each that has a record, unless it is false."""
        (span, work, ticks), openings, states = record, [], []
        text = self._folder.read(span)
        try:
            if self._is_thorough or gap is ledger.top or OPEN.encode() in text:
                assert state is not None
                lines = lines_of(text) if self._is_thorough else skimmed(lines_of(text))
                for opening, there in replay.openings(cloned(state), lines):
                    openings.append(opening)
                    states.append(cloned(there) if opening.name in self._pieces else None)
        except _FAULTS:
            self._refused.add(name)
            return None
        if name in self._refused:  # the newest record is the one that later runs try first
            span = self._folder.append({"fills": name, "work": work, "ticks": ticks}, text)
        self.ticks += ticks
        return list(zip(ledger.fill(gap, text, span, openings, work), states))
