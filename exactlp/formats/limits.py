"""What a file may ask of a reader. The defaults lie far above real use."""

from __future__ import annotations

from dataclasses import dataclass, fields

from exactlp.errors import InputError
from exactlp.rational import MAX_DIGITS, MAX_EXPONENT

# Limit -> what it counts, as a refusal words it.
UNITS = {
    "digits": "characters in a number",
    "exponent": "in a number's exponent",
    "line": "bytes in a line",
    "size": "bytes after decompression",
    "stream": "bytes in a streamed proof",
    "nesting": "levels of nesting",
    "count": "declared items",
}


@dataclass(frozen=True, kw_only=True)
class ReadLimits:
    """Limits on a file that is read. `--read-limit KEY=N` sets the same on the command line."""

    digits: int = MAX_DIGITS
    exponent: int = MAX_EXPONENT
    line: int = 2**28
    size: int = 2**30
    stream: int = 2**36
    nesting: int = 100
    count: int = 10**9

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if type(value) is not int or value < 1:
                raise InputError(f"the read limit '{field.name}' must be a positive integer")

    def refusal(self, limit: str) -> str:
        """Return the cause to report for a file that passes the named limit."""
        return (
            f"past the limit of {getattr(self, limit):,} {UNITS[limit]} "
            f"(--read-limit {limit}=N raises it)"
        )


DEFAULT_LIMITS = ReadLimits()
