"""The look of the lessons' figures, and where they are written."""

import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"


def panels(*titles):
    """Return a figure with one panel for each title, and the panels."""
    figure = Figure(figsize=(9 if len(titles) > 1 else 6.5, 3.9), layout="constrained")
    axes = figure.subplots(1, len(titles), squeeze=False)[0]
    for panel, title in zip(axes, titles):
        panel.set_title(title, fontsize=11)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, *axes


def save(figure, script):
    """Write to the path on the command line, or else to <the script's name>.svg."""
    path = Path(sys.argv[1] if len(sys.argv) > 1 else f"{Path(script).stem}.svg")
    # Text stays text, and the same run gives the same bytes.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "exactlp"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
