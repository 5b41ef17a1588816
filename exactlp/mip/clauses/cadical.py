"""The SAT solver CaDiCaL (Biere et al.), through python-sat, with its trace in LRAT.

Only the compiled module can switch LRAT on before tracing starts, so the public class is not used.
Literals here are the solver's: v and -v for a variable v. A line of the trace reads
`ID LITERALS 0 HINTS 0`, or `ID d IDS 0` for deletions. IDs are kept as the bytes that spell them.
"""

from __future__ import annotations

import itertools
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence

from exactlp.mip.script import GiveUp

_OPTIONS = {"lrat": 1, "binary": 0, "quiet": 1, "lucky": 0}
_FALSE = 1  # a variable that is false from the start
FIRST_CLAUSE = b"1"  # the ID of the clause that says so
_DERIVED = re.compile(rb"^([0-9]+) (?!d)", re.MULTILINE)
_CHUNK = 1 << 20


class Cadical:
    def __init__(self, seed: int) -> None:
        try:
            import pysolvers

            self._api = pysolvers
            self._solver = pysolvers.cadical195_new()
            self._trace = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        except (ImportError, AttributeError, OSError) as error:
            raise GiveUp from error
        for name, value in (*_OPTIONS.items(), ("seed", seed % 2_000_000_000)):
            pysolvers.cadical195_set(self._solver, name, value)
        pysolvers.cadical195_tracepr(self._solver, self._trace)
        pysolvers.cadical195_add_cl(self._solver, [-_FALSE])
        self._variables = itertools.count(_FALSE + 1)

    def close(self) -> None:
        self._flush()
        self._api.cadical195_del(self._solver, self._trace)
        self._trace.close()

    def new_variable(self) -> int:
        return next(self._variables)

    def add(self, clauses: Sequence[Sequence[int]]) -> list[bytes]:
        """Add clauses, and return their IDs. A solver that has its refutation takes none.

        The trace does not list what is added, and some calls use up IDs in silence. So a marker
        goes first, which the solver shortens in the trace. After it, the gaps are the new clauses.
        """
        start = self.trace_size
        for clause in ([_FALSE, self.new_variable()], *clauses):
            self._api.cadical195_add_cl(self._solver, clause or [_FALSE])  # [] is not traced
        derived = list(map(int, _DERIVED.findall(self._read_from(start))))
        if not derived:
            return []
        gaps = itertools.filterfalse(set(derived).__contains__, itertools.count(derived[0]))
        return [b"%d" % number for number in itertools.islice(gaps, len(clauses))]

    def solve(self, assumed: list[int], conflicts: int) -> bool | None:
        """Say whether the clauses and assumptions can be met, or `None` after these conflicts."""
        self._api.cadical195_cbudget(self._solver, max(1, conflicts))
        # The last argument keeps python-sat from installing a signal handler of its own.
        answer = self._api.cadical195_solve_lim(self._solver, assumed, 0)
        return None if answer == 0 else bool(answer > 0)

    def true_literals(self) -> set[int]:
        return set(self._api.cadical195_model(self._solver))

    def core(self, assumed: list[int]) -> list[int]:
        """Return those of the assumptions that the last refutation used."""
        return self._api.cadical195_core(self._solver, assumed) or []

    def unit_since(self, start: int, literal: int) -> bytes:
        """Return the ID of the clause of this one literal, which the trace has after `start`."""
        found = re.search(rb"^([0-9]+) %d 0 " % literal, self._read_from(start), re.MULTILINE)
        if found is None:
            raise GiveUp
        return found[1]

    def counts(self) -> dict[str, int]:
        """The conflicts, decisions and propagations so far."""
        counts: dict[str, int] = self._api.cadical195_acc_stats(self._solver)
        return counts

    @property
    def trace_size(self) -> int:
        self._flush()
        return self._trace.seek(0, os.SEEK_END)

    def lines_backwards(self) -> Iterator[list[bytes]]:
        """Yield the trace's lines from the last to the first, a megabyte at a time."""
        end, rest = self.trace_size, b""
        while end:
            start = max(0, end - _CHUNK)
            self._trace.seek(start)
            lines = (self._trace.read(end - start) + rest).split(b"\n")
            end, rest = start, lines.pop(0) if start else b""
            yield lines[::-1]

    def _read_from(self, start: int) -> bytes:
        """Read to the end, which is where the solver must go on writing."""
        self._flush()
        self._trace.seek(start)
        return self._trace.readall()

    def _flush(self) -> None:
        """python-sat asks C to write each line at once, which C on Windows does not do."""
        if sys.platform == "win32":
            import ctypes

            ctypes.cdll.ucrtbase.fflush(None)
