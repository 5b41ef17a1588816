"""Names of certificate files that every system accepts and tells apart."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections.abc import Container

# Windows refuses these characters, and takes these stems for devices whatever suffix follows.
_FORBIDDEN = re.compile(r'[:*?"<>|\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


def certificate_name(model: str, taken: Container[str]) -> str:
    """Return "a.mps.json" for "a.mps". `taken` holds the `folded` names of other models' files."""
    stem = _FORBIDDEN.sub(lambda found: f"%{ord(found[0]):02X}", model)
    if _DEVICE.match(stem):
        stem = f"_{stem}"
    if folded(f"{stem}.json") in taken:
        stem += "~" + hashlib.sha256(model.encode(errors="backslashreplace")).hexdigest()[:8]
    return f"{stem}.json"


def folded(name: str) -> str:
    """Windows and macOS ignore case, and macOS also how an accent is encoded."""
    return unicodedata.normalize("NFD", name).casefold()
