"""Exit codes and standard error, shared by the commands."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import Any

from exactlp.certificate import TIME_LIMIT
from exactlp.events import Progress
from exactlp.rational import format_decimal
from exactlp.run import LimitReached

PROVEN, REFUTED, BAD_INPUT, UNDECIDED = range(4)

_QUIET_SECONDS = 0.5
_GRACE_SECONDS = 0.3
_SHOWN = ("nodes", "bound", "incumbent", "gap", "iterations")


def note(message: str) -> None:
    """Write a line to standard error."""
    with contextlib.suppress(OSError):
        print(f"exactlp: {message}", file=sys.stderr)


class _Ring(BaseException):
    """Like Ctrl-C, it can arrive anywhere, so no `except Exception` may take it for an error."""


@contextlib.contextmanager
def alarm(seconds: float | None) -> Iterator[None]:
    """End work that has no checkpoints with `LimitReached`, a little after `seconds`."""
    import signal
    import threading

    can_ring = (
        hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    )
    if seconds is None or seconds > 1e8 or not can_ring:
        yield
        return

    def ring(*_: Any) -> None:
        raise _Ring

    previous = signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except _Ring:
        raise LimitReached(TIME_LIMIT) from None
    finally:
        signal.signal(signal.SIGALRM, previous)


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
    return "  ".join([*parts, progress.stage])
