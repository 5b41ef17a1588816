"""What methods report as they run. Each family's events have a module here.

Methods emit events and never present them. An event is frozen and holds exact numbers.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any


class Event:
    """The base of every event."""

    __slots__ = ()


Observer = Callable[[Event], None]


@dataclass(frozen=True)
class Progress:
    """A snapshot of a long run, taken a few times a second."""

    stage: str
    seconds: float
    statistics: Mapping[str, Any]
