"""Let a command's clock hear of Ctrl-C, which an inner solve catches to save what it has."""

from __future__ import annotations

import contextlib
import signal
import threading
from collections.abc import Iterator

from exactlp.certificate import INTERRUPTED
from exactlp.run import Run


@contextlib.contextmanager
def noting_interrupts(clock: Run) -> Iterator[None]:
    """Ctrl-C raises inside as usual, and also ends the time of whatever would follow."""

    def handle(*_: object) -> None:
        clock.note_stop(INTERRUPTED)
        raise KeyboardInterrupt

    # Under the supervisor, Ctrl-C arrives as another signal. Only the main thread gets any.
    usual = signal.default_int_handler
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [number for number in signal.Signals if is_main and signal.getsignal(number) is usual]
    try:
        for number in numbers:
            signal.signal(number, handle)
        yield
    finally:
        for number in numbers:
            signal.signal(number, usual)
