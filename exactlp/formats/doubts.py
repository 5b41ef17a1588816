"""Warnings about a file, held back until it has been read and given once for each kind."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from exactlp.formats.source import Source


class Doubts:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._first: dict[str, tuple[int, str]] = {}
        self._counts: Counter[str] = Counter()

    def __contains__(self, kind: str) -> bool:
        return kind in self._first

    def add(self, kind: str, line: int | Callable[[], int], message: str) -> None:
        """Note a case. A line that takes work to find is passed as a function."""
        if kind not in self._first:
            self._first[kind] = (line() if callable(line) else line, message)
        self._counts[kind] += 1

    def issue(self) -> None:
        for kind, (line, message) in sorted(self._first.items(), key=lambda item: item[1]):
            more = self._counts[kind] - 1
            self._source.warn(line, f"{message} (and {more:,} more like it)" if more else message)
