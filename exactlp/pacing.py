"""Checkpoints for code that is given no `Run`: readers, the checker, long sums and text.

Whoever has a limit calls such code inside `watched`. The watcher belongs to the thread or task
that set it, so other threads are not affected. A checkpoint can only end the work, with
`LimitReached` or `MemoryError`; it never changes a result.
"""

from __future__ import annotations

import contextlib
import errno
import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

_Item = TypeVar("_Item")

# A hot loop has a checkpoint only for a factor of more bits than this, when the products dominate.
LONG_BITS = 4096

_INTERVAL_SECONDS = 0.02
_LONGEST_STRETCH = 256  # items; after many cheap ones, the next may all be dear
# Enough for what is allocated between two checkpoints, and for ending a run in good order.
_HEADROOM_BYTES = 24 * 2**20

_watcher: ContextVar[Callable[[], None] | None] = ContextVar("exactlp_watcher", default=None)


class LimitReached(Exception):
    """Ends a run as `unknown`, with this reason. A method that has something to save catches it."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


@contextlib.contextmanager
def watched(watcher: Callable[[], None] | None) -> Iterator[None]:
    """Let `watcher` be called at each checkpoint inside. `None` lifts an outer limit."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def is_watched() -> bool:
    return _watcher.get() is not None


def checkpoint() -> None:
    """Let the watcher end the work. Without one, only a lack of memory does."""
    if (watcher := _watcher.get()) is not None:
        watcher()
    elif not has_headroom():
        raise MemoryError


def paced(items: Iterable[_Item]) -> Iterator[_Item]:
    """Yield the items, with a checkpoint many times a second. A brief loop meets none."""
    return chain.from_iterable(_stretches(iter(items)))


def _stretches(items: Iterator[_Item]) -> Iterator[Iterable[_Item]]:
    length, checked = 1, time.perf_counter()
    for first in items:
        started = time.perf_counter()
        if started - checked > _INTERVAL_SECONDS:
            checkpoint()
            checked = started
        yield (first,)
        yield islice(items, length)
        is_quick = time.perf_counter() - started < _INTERVAL_SECONDS / 4
        length = min(4 * length + 1, _LONGEST_STRETCH) if is_quick else length // 4


def waited_for(call: Callable[[], _Item]) -> _Item:
    """Make a call that may block, such as a read from a pipe, with checkpoints meanwhile."""
    import threading

    results: list[_Item] = []
    errors: list[Exception] = []

    def work() -> None:
        try:
            results.append(call())
        except Exception as error:
            errors.append(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(_INTERVAL_SECONDS)
    while thread.is_alive():
        checkpoint()
        thread.join(_INTERVAL_SECONDS)
    if errors:
        raise errors[0]
    return results[0]


def has_headroom(size: int = _HEADROOM_BYTES) -> bool:
    """Say whether the system would still grant this much memory. None of it is touched.

    GMP and FLINT abort the process when an allocation fails, so work must stop before one does.
    """
    try:
        import mmap

        mmap.mmap(-1, size, access=mmap.ACCESS_COPY).close()
    except (OSError, ImportError, MemoryError):
        return False
    return True


def is_lack_of_memory(error: BaseException) -> bool:
    """Recognise the errors that a lack of memory causes, most of which do not say so."""
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    # Starting a thread and loading a compiled library each need a large piece at once.
    return isinstance(error, RuntimeError | ImportError | SystemError) and not has_headroom(2**27)
