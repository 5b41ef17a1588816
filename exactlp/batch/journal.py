"""The output folder: certificates, and the journal from which a batch resumes.

A certificate is in place before its line is appended, so a line never speaks of unfinished work.
The journal is only a cache: a line that is torn, damaged or of another version costs one solve.
"""

from __future__ import annotations

import contextlib
import json
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactlp.batch.entries import SUMMARY, Entry
from exactlp.batch.jobs import digest
from exactlp.batch.names import certificate_name, folded
from exactlp.batch.work import JobAnswer
from exactlp.certificate import OUT_OF_MEMORY, TIME_LIMIT, Status
from exactlp.errors import InputError
from exactlp.files.keeping import safe_name
from exactlp.formats.certificate_json import parse_certificate
from exactlp.formats.output import atomic_write_bytes, ensure_writable
from exactlp.formats.source import Source
from exactlp.problem import Problem
from exactlp.rational import format_rational, parse_rational, to_fraction
from exactlp.text import clipped

JOURNAL = ".exactlp-journal"
_VERSION = 1


class Journal:
    def __init__(self, folder: Path, time_limit: float | None, names: Iterable[str]) -> None:
        self._folder, self._path = folder, folder / JOURNAL
        self._time_limit = time_limit
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lines = self._path.read_bytes().splitlines() if self._path.exists() else []
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(
                f"cannot use {clipped(str(folder), 300)} as a folder: {cause}"
            ) from None
        ensure_writable(folder / SUMMARY)
        self._records: dict[str, dict[str, Any]] = {}
        for line in lines:
            with contextlib.suppress(ValueError, KeyError, TypeError, RecursionError):
                record = json.loads(line)
                if record["version"] == _VERSION:
                    self._records[record["name"]] = record
        # A model keeps the file that it has. Release 0.1.0 recorded none, and used the plain name.
        self._files: dict[str, str] = {}
        for name, record in self._records.items():
            file = str(record.get("file", f"{name}.json"))
            if file.endswith(".json") and not set(file) & set("/\\\0"):
                self._files[name] = file
        taken = set(map(folded, self._files.values()))
        for name in names:
            if name not in self._files:
                self._files[name] = certificate_name(name, taken)
                taken.add(folded(self._files[name]))

    def recall(self, name: str, fingerprint: str) -> Entry | None:
        """Return the entry of an earlier run with this input, if its certificate is intact."""
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            record, path = self._records[name], self._certificate_path(name)
            if (
                record["input"] == fingerprint
                and not self._deserves_more_time(record)
                and not record["message"].startswith(OUT_OF_MEMORY)
                and record["certificate"] == digest(path.read_bytes())
            ):
                text = record["objective"]
                return Entry(
                    name,
                    str(Status(record["status"])),
                    None if text is None else to_fraction(parse_rational(text, len(text))),
                    record["verdict"] and str(record["verdict"]),
                    float(record["seconds"]),
                    str(record["message"]),
                    path,
                    resumed=True,
                )
        return None

    def keep(self, answer: JobAnswer, fingerprint: str, problem: Callable[[], Problem]) -> Entry:
        """Store an answer, and return its entry. A file that an older input left is set aside."""
        entry, path = answer.entry, self._certificate_path(answer.entry.name)
        if answer.certificate is None:
            if self._records.get(entry.name, {}).get("input", fingerprint) != fingerprint:
                with contextlib.suppress(OSError):
                    path.replace(f"{path}.old")
            return entry
        place = path
        if answer.is_partial and path.exists():
            new = parse_certificate(Source(str(path), answer.certificate.decode()))
            place = Path(safe_name(str(path), new, problem()))
        with atomic_write_bytes(place) as file:
            file.write(answer.certificate)
        if place != path:
            kept = f"{path.name} proves more, so it is kept; the new certificate is {place.name}"
            message = "; ".join(filter(None, [entry.message, kept]))
            return replace(entry, certificate=place, message=message)
        record = {
            "version": _VERSION,
            "name": entry.name,
            "file": path.name,
            "input": fingerprint,
            "certificate": digest(answer.certificate),
            "time_limit": self._time_limit,
            "status": entry.status,
            "objective": None if entry.objective is None else format_rational(entry.objective),
            "verdict": entry.verdict,
            "seconds": entry.seconds,
            "message": entry.message,
        }
        with open(self._path, "ab") as file:
            file.write(b"\n" + json.dumps(record).encode())  # a torn line then ends before this one
        return replace(entry, certificate=path)

    def _certificate_path(self, name: str) -> Path:
        return self._folder / self._files[name]

    def _deserves_more_time(self, record: dict[str, Any]) -> bool:
        then, now = (math.inf if t is None else t for t in (record["time_limit"], self._time_limit))
        ran_out = record["message"].startswith(TIME_LIMIT) or record["verdict"] == "undecided"
        return bool(ran_out and now > then)
