"""The pieces of one tree, and its open subtrees. Only the places of their texts are in memory."""

from __future__ import annotations

import heapq
import itertools
import math
import re
import tempfile
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from exactlp.formats.checkpoint import Span
from exactlp.formats.stored_steps import temporary_space
from exactlp.mip.domain import Bound
from exactlp.mip.parallel.records import OPEN, ROOT, Opening

_MARK = re.compile(rf"\n(?:{ROOT}[^\n]*+|{OPEN}[^ \n]++(?: [^ ]++ ([^\n]++))?)".encode())


class Store(Protocol):
    def append(self, heading: dict[str, Any], text: bytes = b"") -> Span: ...

    def read(self, span: Span) -> bytes: ...


class TemporaryStore:
    """Where pieces go without a checkpoint. The system removes it, however the process ends."""

    def __init__(self) -> None:
        with temporary_space():
            self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def append(self, heading: dict[str, Any], text: bytes = b"") -> Span:
        with temporary_space():
            start = self._file.seek(0, 2)
            self._file.write(text)
            self._file.flush()
        return Span(start, start + len(text))

    def read(self, span: Span) -> bytes:
        self._file.seek(span.start)
        return self._file.read(span.end - span.start)

    def close(self) -> None:
        self._file.close()


class Gap:
    """An opening's place in the proof. `close` proves its bound, until a piece gives it `parts`."""

    __slots__ = ("bound", "close", "opening", "parts", "work")

    def __init__(self, opening: Opening | None, bound: Bound, close: Span | None) -> None:
        self.opening, self.bound, self.close = opening, bound, close
        self.parts: Sequence[Span | Gap] | None = None
        self.work = 0  # of checking its piece


class PieceLedger:
    """It is in a provable state at every moment, since Ctrl-C may come at any."""

    def __init__(self, store: Store) -> None:
        self.top = Gap(None, -math.inf, None)
        self.work = self.pieces = 0
        self._store = store
        self._waiting: list[tuple[Bound, int, Gap]] = []
        self._numbers = itertools.count(0, -1)  # on ties the newest, which keeps few waiting

    def __len__(self) -> int:
        """How many subtrees wait."""
        return len(self._waiting)

    def fill(
        self, gap: Gap, text: bytes, span: Span, openings: Sequence[Opening], work: int
    ) -> list[Gap]:
        """Take a piece whose text is stored at `span`, and return its gaps."""
        parts: list[Span | Gap] = []
        gaps: list[Gap] = []
        start, base = span.start, span.start - 1
        for mark in _MARK.finditer(b"\n" + text):
            parts.append(Span(start, base + mark.start() + 1))
            start = base + mark.end() + 1
            if mark[0].startswith(OPEN.encode(), 1):
                opening = openings[len(gaps)]
                # The step that proves a bound for a case proves it for each part of that case.
                own = opening.bound, Span(base + mark.start(1), start)
                gaps.append(Gap(opening, *(own if own[0] > gap.bound else (gap.bound, gap.close))))
                parts.append(gaps[-1])
        self.work, self.pieces = self.work + work, self.pieces + 1
        gap.work, gap.parts = work, (*parts, Span(start, span.end))
        gap.opening = None
        return gaps

    def put(self, gap: Gap) -> None:
        heapq.heappush(self._waiting, (gap.bound, next(self._numbers), gap))

    def lowest_bound(self, best: Bound) -> Bound:
        """Return that of the waiting subtrees. Those that the incumbent has closed are dropped."""
        if self._waiting and self._waiting[0][0] >= best:
            self._waiting.clear()
        return self._waiting[0][0] if self._waiting else best

    def take(self, most: int, best: Bound) -> list[Gap]:
        gaps: list[Gap] = []
        while len(gaps) < most and self.lowest_bound(best) < best:
            gaps.append(heapq.heappop(self._waiting)[2])
        return gaps

    def provable_bound(self, best: Bound, work: float) -> Bound:
        """Return the best bound, up to the value to beat, that this much checking can prove."""
        frontier, numbers = [(self.top.bound, 0, self.top)], itertools.count(1)
        while frontier:
            bound, _, gap = heapq.heappop(frontier)
            work -= gap.work
            if gap.parts is None or (work < 0 and gap is not self.top):
                return bound
            for part in gap.parts:
                if isinstance(part, Gap) and part.bound < best:
                    heapq.heappush(frontier, (part.bound, next(numbers), part))
        return best

    def texts(self, bound: Bound) -> Iterator[bytes]:
        """Yield the proof of a bound that `provable_bound` gave, but for its `cutoff_steps`."""
        waiting: list[Span | Gap] = [self.top]
        while waiting:
            part = waiting.pop()
            if isinstance(part, Span):
                yield self._store.read(part)
            elif part.bound >= bound and part.close is not None:
                waiting.append(part.close)
            else:
                waiting += reversed(part.parts or ())
