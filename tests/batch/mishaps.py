"""Observers that make a worker process die or hang on the model named "doomed"."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)  # on Windows, SIGTERM cannot be caught


def _is_doomed(event):
    return getattr(getattr(event, "problem", None), "name", "") == "doomed"


@dataclass
class Die:
    marker: Path | None = None  # with a marker, only the first time
    signal: int = KILL

    def __call__(self, event):
        if _is_doomed(event) and not (self.marker and self.marker.exists()):
            if self.marker:
                self.marker.touch()
            os.kill(os.getpid(), self.signal)


def hang(event):
    if _is_doomed(event):
        time.sleep(600)


@dataclass
class Announce:
    """Write the worker's process id to a file, and never finish."""

    path: Path

    def __call__(self, event):
        self.path.with_suffix(".new").write_text(str(os.getpid()))
        self.path.with_suffix(".new").replace(self.path)
        time.sleep(600)
