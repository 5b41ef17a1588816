"""The steps of a long proof, kept as text in a temporary file and parsed as they are read.

A step's line is its text in a certificate, escaped as in a JSON string, so it is ASCII.
"""

from __future__ import annotations

import contextlib
import json
import tempfile
import threading
import weakref
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, starmap
from operator import eq
from typing import Any

from exactlp.errors import InputError
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.proof_json import Numerals, format_step, parse_step
from exactlp.pacing import paced
from exactlp.proof import Enforce, LazySteps, SetBranch, Step

_BLOCK_BYTES = 1 << 18
_MEMORY_BYTES = 1 << 24  # up to here no file is made
_MOST_NUMERALS = 1 << 18
_FIRST_VERSION = (b"branch", b"lemma", b"tighten", b"close")
# By a step's first three letters: whether it opens a case, or closes one.
_NESTING = dict.fromkeys(["bra", "lem", "set", "sem"], 1) | dict.fromkeys(["clo", "lis"], -1)


def step_line(step: Step) -> str:
    text = format_step(step)
    return json.dumps(text)[1:-1] if type(step) in (Enforce, SetBranch) else text


def line_parser(limits: ReadLimits = DEFAULT_LIMITS) -> Callable[[int, str], Step]:
    """Return a function that parses a line, given its step's number for messages."""
    numerals = Numerals()

    def parse(number: int, line: str) -> Step:
        if len(numerals) > _MOST_NUMERALS:
            numerals.clear()
        text = json.loads(f'"{line}"') if "\\" in line else line
        return parse_step(number, text, limits, numerals)

    return parse


def nesting(line: str) -> int:
    """Return 1 for a step that opens a case, -1 for one that closes a case, and else 0."""
    return _NESTING.get(line[:3], 0)


def text_of(lines: Iterable[str]) -> bytes:
    return "\n".join([*lines, ""]).encode("ascii")


def lines_of(text: bytes) -> list[str]:
    return text.decode("ascii").split("\n")[:-1]


@contextlib.contextmanager
def temporary_space() -> Iterator[None]:
    """Explain a failure to write a temporary file."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot keep the proof in a temporary file: {error.strerror or error}; "
            "the variable TMPDIR chooses its folder"
        ) from None


class StoredSteps(LazySteps):
    """Made from texts of whole lines, and never changed after. It pickles with all of its text."""

    def __init__(self, texts: Iterable[bytes], limits: ReadLimits = DEFAULT_LIMITS) -> None:
        self.limits = limits
        self._file = tempfile.SpooledTemporaryFile(_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._offsets, self._counts = [0], [0]  # the bytes and the steps before each block
        for block in _blocks(texts):
            with temporary_space():
                self._file.write(block)
                self._file.flush()
            self._offsets.append(self._offsets[-1] + len(block))
            self._counts.append(self._counts[-1] + block.count(b"\n"))

    @property
    def size(self) -> int:
        """In bytes."""
        return self._offsets[-1]

    @property
    def is_first_version(self) -> bool:
        blocks = (b"\n" + block for block in self.blocks())
        known = sum(block.count(b"\n" + word) for block in blocks for word in _FIRST_VERSION)
        return known == len(self)

    def blocks(self, first: int = 0) -> Iterator[bytes]:
        for start, end in zip(self._offsets[first:], self._offsets[first + 1 :]):
            with self._lock:
                self._file.seek(start)
                block = self._file.read(end - start)
            yield block

    def with_names(self) -> Iterator[Step]:
        """Yield the steps that name an indicator or a set, without parsing the others."""
        parse, lines = line_parser(self.limits), chain.from_iterable(map(lines_of, self.blocks()))
        numbered = enumerate(paced(lines), 1)
        return (parse(k, line) for k, line in numbered if line.startswith(("enforce", "set")))

    def mapped(self, change: Callable[[Step], Step]) -> StoredSteps:
        return StoredSteps(
            (text_of([step_line(change(step))]) for step in paced(self)), self.limits
        )

    def __len__(self) -> int:
        return self._counts[-1]

    def __iter__(self) -> Iterator[Step]:
        return self._from(0)

    def __getitem__(self, place: Any) -> Any:
        chosen = range(len(self))[place]
        if isinstance(chosen, int):
            return next(self._from(chosen))
        if chosen.step < 0:
            return tuple(self)[place]
        return tuple(islice(self._from(chosen.start), 0, len(chosen) * chosen.step, chosen.step))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | StoredSteps):
            return NotImplemented
        return len(self) == len(other) and all(map(eq, self, other))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return StoredSteps, (list(self.blocks()), self.limits)

    def _from(self, start: int) -> Iterator[Step]:
        first = bisect(self._counts, start) - 1
        lines = (line for block in self.blocks(first) for line in lines_of(block))
        rest = islice(lines, start - self._counts[first], None)
        return starmap(line_parser(self.limits), enumerate(rest, start + 1))


def _blocks(texts: Iterable[bytes]) -> Iterator[bytes]:
    """Regroup texts into blocks of whole lines, of about one size."""
    pending = bytearray()
    for text in texts:
        pending += text
        while end := pending.find(b"\n", _BLOCK_BYTES) + 1:
            yield bytes(pending[:end])
            del pending[:end]
    if pending:
        yield bytes(pending)
