"""Placing labels so that they cover neither each other nor a dot. One with no room is left out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from exactlp.pacing import checkpoint
from exactlp.teaching.drawing.marks import Mark

_BESIDE = ((1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))
_GAP = 5  # points
_UNGUARDED = ("lattice", "ellipse")


def place_labels(
    axes: Any, marks: Sequence[Mark], steps: Mapping[int, Sequence[Mark]] | None = None
) -> None:
    """The labels of a step avoid those of `marks`, which are always there."""
    steps = steps or {}
    taken = _dots(axes, marks)
    every_dot = [box for step in steps.values() for box in _dots(axes, step)]
    for mark in sorted(marks, key=lambda mark: mark.role == "row"):
        if mark.kind == "label" and not _place(axes, mark, taken, every_dot, None):
            _place(axes, mark, taken, [], None)
    for number, step in steps.items():
        with_step = taken + _dots(axes, step)
        for mark in step:
            if mark.kind == "label":
                _place(axes, mark, with_step, [], f"step-{number}")


def _dots(axes: Any, marks: Sequence[Mark]) -> list[Any]:
    from matplotlib.transforms import Bbox

    spots = [s for m in marks if m.kind == "dots" and m.role not in _UNGUARDED for s in m.spots]
    spots += [mark.spots[-1] for mark in marks if mark.kind == "arrow" and mark.spots]
    reach = 3 * axes.figure.dpi / 72
    return [
        Bbox([[x - reach, y - reach], [x + reach, y + reach]])
        for x, y in map(axes.transData.transform, spots)
    ]


def _place(axes: Any, mark: Mark, taken: list[Any], avoided: list[Any], gid: str | None) -> bool:
    """A row's name sits on its line. Any other label sits beside its point."""
    from matplotlib.transforms import Bbox

    checkpoint()
    on_line = mark.role == "row"
    text = axes.text(0, 0, mark.text, ha="center", va="center", fontsize=8, zorder=8, gid=gid)
    text.set(color="#555555" if on_line else "#222222", in_layout=False)
    text.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8})
    size, frame, gap = text.get_window_extent(), axes.bbox, _GAP * axes.figure.dpi / 72
    half_width, half_height = size.width / 2 + 1, size.height / 2 + 1
    directions = ((0, 0), *_BESIDE) if on_line else _BESIDE
    for (right, up), spot in product(directions, mark.spots):
        x, y = axes.transData.transform(spot)
        x, y = x + right * (half_width + gap), y + up * (half_height + gap)
        box = Bbox([[x - half_width, y - half_height], [x + half_width, y + half_height]])
        is_inside = frame.contains(*box.min) and frame.contains(*box.max)
        if is_inside and not box.count_overlaps(taken + avoided):
            text.set_position(axes.transData.inverted().transform((x, y)))
            taken.append(box)
            return True
    text.remove()
    return False
