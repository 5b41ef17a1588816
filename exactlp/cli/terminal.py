"""Exit codes and standard error, shared by the commands."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exactlp.events import Progress

PROVEN, REFUTED, BAD_INPUT, UNDECIDED = range(4)

# In graces (`Run.finishing`) after the time limit: when reading stops, and when printing does.
READING, PRINTING = 0.25, 1.3

_QUIET_SECONDS = 0.5
_SHOWN = ("nodes", "bound", "incumbent", "gap", "iterations")


def note(message: str) -> None:
    """Write a line to standard error."""
    with contextlib.suppress(OSError):
        print(f"exactlp: {message}", file=sys.stderr)


@contextlib.contextmanager
def progress_display() -> Iterator[Callable[[Progress], None] | None]:
    """Yield a `progress=` callback that keeps one line on the terminal, or `None` without one."""
    if not sys.stderr.isatty():
        yield None
        return
    with contextlib.ExitStack() as stack:
        status: Any = None

        def show(progress: Progress) -> None:
            nonlocal status
            if progress.seconds < _QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.text import Text

            if status is None:
                status = stack.enter_context(Console(stderr=True).status(""))
            line = Text(describe_progress(progress))
            line.truncate(max(10, status.console.width - 3), overflow="ellipsis")
            status.update(line)

        yield show


def describe_progress(progress: Progress) -> str:
    from exactlp.rational import format_decimal

    parts = [f"{progress.seconds:.0f} s"]
    for key in _SHOWN:
        value = progress.statistics.get(key)
        if value is None or (key == "iterations" and (not value or "nodes" in progress.statistics)):
            continue
        if key == "gap":
            parts.append(f"gap {float(value):.2%}")
        elif isinstance(value, int):
            parts.append(f"{key} {value:,}")
        else:
            parts.append(f"{key} {format_decimal(value, 8)}")
    if "workers" in (figures := progress.statistics):
        counts = f"{figures['open_subtrees']:,} open, {figures['closed_subtrees']:,} closed"
        parts += [f"subtrees {counts}", f"workers {figures['workers']:,}"]
    return "  ".join([*parts, progress.stage])
