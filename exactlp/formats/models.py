"""Model files: tell the format, then load only the reader or writer that it needs."""

from __future__ import annotations

import importlib

from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.source import Path, format_suffix, read_source
from exactlp.problem import Problem

FORMATS = ("mps", "lp", "ine")


def read_problem(
    path: Path,
    *,
    format: str | None = None,
    literal: bool = False,
    limits: ReadLimits = DEFAULT_LIMITS,
) -> Problem:
    """Read a model file, or standard input for "-"."""
    source = read_source(path, limits)
    reader = importlib.import_module(f"exactlp.formats.{format or format_suffix(path)[1:]}.reader")
    problem: Problem = reader.read(source, literal, limits)
    return problem
