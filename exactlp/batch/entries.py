"""What a batch reports: one entry a model, and the summary table."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from exactlp.formats.output import atomic_write
from exactlp.rational import format_decimal, format_rational, format_short
from exactlp.text import clipped, counted, printable

# An entry's statuses besides those of a result.
ERROR = "error"  # the input cannot be used
FAILED = "failed"  # the work broke down: out of memory, a killed worker, a bug
PENDING = "pending"  # the batch stopped before this model was done

SUMMARY = "summary.csv"
_COLUMNS = ("model", "status", "objective", "decimal", "verdict", "seconds", "message")
# Some spreadsheets split a line at semicolons, so a cell may begin after one too.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@＝＋－＠])""")


@dataclass(frozen=True, repr=False)
class Entry:
    """One model's outcome.

    Attributes:
        name: the model's file name, or its key.
        status: that of a result, or "error" (bad input), "failed" or "pending".
        objective: the proven optimum, if there is one.
        verdict: in an audit, the verdict on the model's solution.
        seconds: the worker's time for this model.
        message: the error, the reason for `unknown`, and any warnings.
        certificate: the certificate's path, if one was written.
        resumed: an earlier run did the work.
    """

    name: str
    status: str
    objective: Fraction | None = None
    verdict: str | None = None
    seconds: float = 0.0
    message: str = ""
    certificate: Path | None = None
    resumed: bool = False

    def __repr__(self) -> str:
        parts = [self.status]
        parts += [] if self.objective is None else [f"objective {format_short(self.objective)}"]
        parts += [] if self.verdict is None else [f"verdict {self.verdict}"]
        return f"<Entry {clipped(self.name)}: {', '.join(parts)}>"


class Batch(Mapping[str, Entry]):
    """The entries of a batch, by name and in the order given. `summary` is the table's path."""

    def __init__(self, entries: Iterable[Entry], summary: Path) -> None:
        self._entries = {entry.name: entry for entry in entries}
        self.summary = summary

    def __getitem__(self, name: str) -> Entry:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __str__(self) -> str:
        counts = Counter(entry.verdict or entry.status for entry in self.values())
        parts = (f"{count:,} {word}" for word, count in counts.most_common())
        return f"{counted(len(self), 'model')}: {', '.join(parts)}"

    def __repr__(self) -> str:
        return f"<Batch of {self}>"


def write_summary(batch: Batch) -> None:
    with atomic_write(batch.summary) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_COLUMNS)
        writer.writerows(map(_cells, batch.values()))


def _cells(entry: Entry) -> list[str]:
    value = entry.objective
    return [
        _inert(entry.name),
        entry.status,
        *(("", "") if value is None else (format_rational(value), format_decimal(value, 15))),
        entry.verdict or "",
        f"{entry.seconds:.3f}",
        _inert(entry.message),
    ]


def _inert(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    return _FORMULA.sub(r"\1'", printable(text))
