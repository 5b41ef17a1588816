"""Raw results: one line of a TSV file for each run, and their comparison with known answers."""

from __future__ import annotations

import math
import os
from dataclasses import astuple, dataclass, fields, replace
from fnmatch import fnmatchcase
from pathlib import Path

from gmpy2 import mpq

from exactlp.rational import parse_rational

DECIDED = ("optimal", "infeasible", "unbounded")
WRONG = "WRONG"
FLOAT_TOLERANCE = mpq(1, 10**6)  # for a solver that prints decimals
PUBLISHED_TOLERANCE = mpq(1, 10**4)  # for an expected value that starts with ~


@dataclass(frozen=True, kw_only=True)
class Record:
    """One solver's run on one problem."""

    set: str
    problem: str
    solver: str
    limit: float
    status: str  # one of DECIDED, or time-out, failed or unreadable
    verdict: str = ""  # equal, close or WRONG; empty if there was nothing to compare
    wall: float
    cpu: float
    peak_mib: float | None = None
    proof_bytes: float | None = None
    check: str = ""  # accepted, REFUSED or time-out
    check_wall: float | None = None
    check_cpu: float | None = None
    objective: str = ""

    @property
    def key(self) -> tuple[str, str, str]:
        return self.set, self.problem, self.solver

    @property
    def is_faulty(self) -> bool:
        return self.verdict == WRONG or self.check == "REFUSED"

    def finished_within(self, limit: float) -> bool:
        return self.status in DECIDED and not self.is_faulty and self.wall <= limit


class Results:
    """The latest record of each run. The file only grows, so a stopped benchmark loses nothing."""

    HEADER = "\t".join(field.name for field in fields(Record))

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.records: dict[tuple[str, str, str], Record] = {}
        if path is None or not path.exists() or not path.stat().st_size:
            return
        header, *lines = path.read_text(encoding="utf-8").split("\n")
        if header != self.HEADER or not lines:
            raise SystemExit(f"{path} is not a file of raw results")
        if torn := lines.pop():  # a kill cut the last line short
            os.truncate(path, path.stat().st_size - len(torn.encode()))
        for number, line in enumerate(lines, 2):
            try:
                record = _parsed(line)
            except ValueError as error:
                raise SystemExit(f"{path}, line {number}: not a result ({error})") from None
            self.records[record.key] = record

    def settles(self, key: tuple[str, str, str], limit: float) -> bool:
        """Whether this run need not be made again: only a longer limit can change a time-out."""
        record = self.records.get(key)
        return record is not None and (record.status != "time-out" or record.limit >= limit)

    def add(self, record: Record) -> None:
        self.records[record.key] = record
        if self.path is not None:
            with self.path.open("a", encoding="utf-8", newline="\n") as file:
                head = "" if file.tell() else self.HEADER + "\n"
                file.write(head + "\t".join(map(_cell, astuple(record))) + "\n")


def _cell(value: object) -> str:
    return "" if value is None else str(round(value, 4) if isinstance(value, float) else value)


def _parsed(line: str) -> Record:
    values: dict = {}
    for field, cell in zip(fields(Record), line.split("\t"), strict=True):
        is_missing = not cell and field.default is None
        values[field.name] = cell if field.type == "str" else None if is_missing else float(cell)
    return Record(**values)


def judge(status: str, objective: mpq | None, expected: list[str] | None, *, exact: bool) -> str:
    """Compare an answer with its line of expected.tsv, and return a `Record.verdict`."""
    if status not in DECIDED or expected is None or expected[0] not in DECIDED:
        return ""
    if status != expected[0]:
        return WRONG
    if status != "optimal":
        return "equal"
    if objective is None or not expected[1]:
        return ""
    value = parse_rational(expected[1].removeprefix("~"))
    if objective == value:
        return "equal"
    tolerance = PUBLISHED_TOLERANCE if expected[1][0] == "~" else 0 if exact else FLOAT_TOLERANCE
    return "close" if abs(objective - value) <= tolerance * max(1, abs(value)) else WRONG


def judged_by(proven: list[Record], records: list[Record]) -> list[Record]:
    """Judge the peers by our checked answers where expected.tsv had nothing to say."""
    known = {r.key[:2]: [r.status, r.objective] for r in proven if r.finished_within(math.inf)}

    def verdict(record: Record) -> str:
        value = parse_rational(record.objective) if record.objective else None
        return judge(record.status, value, known.get(record.key[:2]), exact=False)

    return [r if r.verdict or r in proven else replace(r, verdict=verdict(r)) for r in records]


def problem_name(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def matches(set_name: str, problem: str, patterns: list[str]) -> bool:
    """Whether a pattern such as `afiro`, `pilot*` or `netlib/*` names this problem."""
    names = (problem, f"{set_name}/{problem}")
    return any(fnmatchcase(name, pattern) for pattern in patterns for name in names)
