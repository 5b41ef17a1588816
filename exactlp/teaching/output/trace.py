"""The events of a run as JSON. Exact numbers are strings, as in a certificate."""

from __future__ import annotations

import dataclasses
import json
from typing import Any, TextIO

from gmpy2 import mpq, mpz

from exactlp.events import Event, simplex
from exactlp.formats.certificate_json import certificate_to_dict
from exactlp.pacing import LimitReached, checkpoint, paced
from exactlp.problem import Problem
from exactlp.rational import format_rational
from exactlp.result import Result

HEADER = {"format": "exactlp-trace", "version": 1}
_LARGEST_TABLEAU = 2000  # entries


def event_to_dict(event: Event) -> dict[str, Any]:
    kind = type(event)
    data: dict[str, Any] = _plain(event)
    return {"event": f"{kind.__module__.rpartition('.')[2]}.{kind.__name__}"} | data


def result_to_dict(result: Result) -> dict[str, Any]:
    return {
        "method": result.method,
        "columns": list(result.problem.column_names),
        "rows": list(result.problem.row_names),
        "statistics": {key: _plain(value) for key, value in result.statistics.items()},
        "certificate": certificate_to_dict(result.certificate),
    }


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, bool | float):
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, int) and abs(value) <= 2**53:
        return value
    if isinstance(value, tuple | list):
        return list(map(_plain, paced(value)))
    if isinstance(value, mpq | mpz) or not dataclasses.is_dataclass(value):
        return format_rational(value)
    data = {
        field.name: _plain(entry)
        for field in dataclasses.fields(value)
        if field.repr and not isinstance(entry := getattr(value, field.name), Problem)
    }
    if isinstance(value, simplex.Snapshot):
        checkpoint()
        is_small = len(value.basic) * len(value.values) <= _LARGEST_TABLEAU
        data["tableau"] = _plain(value.tableau) if is_small else None
    return data


class TraceWriter:
    """An observer that writes each event on a line as it comes, so no run is too long for it.

    An event that is cut short by the run's limit is counted as omitted, and so are all after it.
    """

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._opening = json.dumps(HEADER)[:-1] + ', "events": [\n'  # written with the first event
        self._omitted = 0

    def __call__(self, event: Event) -> None:
        try:
            data = None if self._omitted else event_to_dict(event)
        except LimitReached:
            data = None
        if data is None:
            self._omitted += 1
            return
        self._file.write((self._opening or ",\n") + json.dumps(data))
        self._opening = ""

    def finish(self, result: Result) -> None:
        rest = ({"events_omitted": self._omitted} if self._omitted else {}) | result_to_dict(result)
        self._file.write(f"{self._opening}\n],\n{json.dumps(rest)[1:]}\n")
