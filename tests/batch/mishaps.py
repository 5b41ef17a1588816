"""Observers that make a worker process die or hang on the model named "doomed"."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path


def _is_doomed(event):
    return getattr(getattr(event, "problem", None), "name", "") == "doomed"


@dataclass
class Die:
    marker: Path | None = None  # with a marker, only the first time
    signal: int = signal.SIGKILL

    def __call__(self, event):
        if _is_doomed(event) and not (self.marker and self.marker.exists()):
            if self.marker:
                self.marker.touch()
            os.kill(os.getpid(), self.signal)


def hang(event):
    if _is_doomed(event):
        time.sleep(600)
