"""What saving a run and saving a comparison share: suffixes, the time limit and figure files."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from exactlp.errors import InputError, NotAvailable
from exactlp.formats.output import atomic_write_bytes, ensure_writable
from exactlp.formats.source import Path, path_text
from exactlp.pacing import LimitReached, is_watched
from exactlp.run import Run
from exactlp.teaching.drawing import figure
from exactlp.text import clipped

SUFFIXES = (".html", ".svg", ".png", ".pdf", ".tex")


def ensure_output(path: Path, suffixes: Sequence[str] = SUFFIXES) -> str:
    """Return the suffix, or raise before a long run the error that saving would raise after it."""
    suffix = os.path.splitext(path_text(path))[1].lower()
    if suffix not in suffixes:
        raise InputError(
            f"cannot write {clipped(path_text(path), 300)}: "
            f"the name must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}"
        )
    if suffix != ".tex":
        figure.require_matplotlib()
    ensure_writable(path)
    return suffix


@contextmanager
def in_time(seconds: float | None) -> Iterator[None]:
    """Limit the making of one output, unless the caller has a limit of its own."""
    try:
        with (
            nullcontext()
            if seconds is None or is_watched()
            else Run(time_limit=seconds).finishing()
        ):
            yield
    except LimitReached as limit:
        raise NotAvailable(f"there is no figure: {limit.reason}") from None


def save_figure(drawn: Any, path: Path) -> None:
    with atomic_write_bytes(path) as binary:
        figure.save(drawn, binary, os.path.splitext(path_text(path))[1][1:].lower())
