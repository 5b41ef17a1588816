"""Users' text, made safe to show."""

from __future__ import annotations

from collections.abc import Iterable


def printable(text: str) -> str:
    """Return `text` with control and other invisible characters written as escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def clipped(text: str, width: int = 60) -> str:
    """Return printable `text`, without its middle if it is longer than `width`."""
    if len(text) > width:
        half = (width - 3) // 2
        text = f"{text[:half]}...{text[-half:]}"
    return printable(text)


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return "; did you mean 'x'?" for the known name nearest to `name`, or "" if none is near."""
    import difflib

    # Matching is quadratic in a name's length, so very long names get no suggestion.
    by_folded = {other.casefold(): other for other in known if len(other) <= 100}
    near = difflib.get_close_matches(name[:100].casefold(), by_folded, n=1)
    return f"; did you mean '{clipped(by_folded[near[0]])}'?" if near else ""


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
