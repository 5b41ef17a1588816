"""Model files: tell the format, then load only the reader or writer that it needs."""

from __future__ import annotations

import importlib
import re
from itertools import islice

from exactlp.errors import InputError
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.rounded_files import note_rounding_writer
from exactlp.formats.source import Path, Source, format_suffix, path_text, read_source
from exactlp.formats.tables import SENSES
from exactlp.problem import Problem
from exactlp.text import clipped

FORMATS = ("mps", "lp", "ine")

_READERS = {"mps": "mps.reader", "lp": "lp.reader", "ine": "ine"}
_MPS_OPENINGS = ("name", "rows", "objsense", "objsens", "objname")
_LP_OPENINGS = (*SENSES, "subject", "such", "st", "s.t.", "problem")
_INE_MARK = r"(?im)^[ \t]*(?:[HV]-representation|begin\s+\S+\s+\d+\s+(?:integer|rational|real))\s"
_OTHER_FILES = {"{": "JSON, such as a certificate", "<": "XML or HTML", "VER ": "a VIPR proof"}
_HEAD = 2**14


def read_problem(
    path: Path,
    *,
    format: str | None = None,
    literal: bool = False,
    limits: ReadLimits = DEFAULT_LIMITS,
) -> Problem:
    """Read a model file, or standard input for "-"."""
    return parse_problem(read_source(path, limits), format=format, literal=literal, limits=limits)


def parse_problem(
    source: Source,
    *,
    format: str | None = None,
    literal: bool = False,
    limits: ReadLimits = DEFAULT_LIMITS,
) -> Problem:
    """Read a model from text. `literal` takes limits such as 1e30 as numbers."""
    format = _detect(source) if format is None else _checked(format)
    reader = importlib.import_module(f"exactlp.formats.{_READERS[format]}")
    problem: Problem = reader.read(source, literal, limits)
    note_rounding_writer(problem, source.text)
    if " was '" in source.text[:_HEAD]:
        from exactlp.formats.renaming import read_renaming_notes

        read_renaming_notes(problem, source.text)
    return problem


def write_problem(
    problem: Problem,
    path: Path,
    *,
    format: str | None = None,
    integer_rows: bool = False,
    constant_column: bool = False,
) -> bool:
    """Write a model file, or standard output for "-". Return whether it holds a number as p/q."""
    from exactlp.formats.output import atomic_write
    from exactlp.formats.reformulation import (
        with_constant_column,
        with_plain_ranges,
        without_fractions,
    )
    from exactlp.formats.spelling import Spellings

    writer = importlib.import_module(f"exactlp.formats.{output_format(path, format)}.writer")
    spellings = Spellings()
    problem = with_plain_ranges(problem, must_be_decimal=integer_rows)
    if constant_column:
        problem = with_constant_column(problem)
    with atomic_write(path) as file:
        file.writelines(
            writer.lines(without_fractions(problem) if integer_rows else problem, spellings)
        )
    return spellings.has_fraction


def output_format(path: Path, format: str | None) -> str:
    """Return the format to write: the one given, or else the one that the suffix names."""
    chosen = format_suffix(path)[1:] if format is None else _checked(format)
    if chosen == "ine":
        raise InputError(
            ".ine files cannot hold names, integer columns or logical constraints; "
            "write .mps or .lp"
        )
    if chosen not in FORMATS:
        raise InputError(
            f"cannot tell which format to write to {clipped(path_text(path), 300)}: "
            "end the name in .mps or .lp, or give the format (--to)"
        )
    return chosen


def _checked(format: str) -> str:
    if format not in FORMATS:
        raise InputError(f"the format is one of {', '.join(FORMATS)}, not {clipped(repr(format))}")
    return format


def _detect(source: Source) -> str:
    """Go by the content. The suffix only picks the reader that will explain a broken file."""
    head = source.text[:_HEAD]
    if "begin" in head.lower() and re.search(_INE_MARK, head):
        return "ine"
    lines = (line.strip() for line in source.lines())
    content = ((k, line) for k, line in enumerate(lines, 1) if line and line[0] not in "*#$")
    number, first = next(content, (1, "#"))
    word = first[:40].replace(":", " : ").replace("-", " - ").replace("+", " + ").lower().split()[0]
    if word in _MPS_OPENINGS:
        return "mps"
    if word in _LP_OPENINGS or word.startswith(("\\", "/*", "//")):
        return "lp"
    for opening, kind in _OTHER_FILES.items():
        if first.startswith(opening):
            raise source.error(number, f"this is {kind}, not a model in MPS, LP or .ine format")
    if (suffix := format_suffix(source.name)[1:]) in FORMATS:
        return suffix
    if first.lower() == "begin" or any(line.lower() == "begin" for _, line in islice(content, 100)):
        return "ine"
    raise source.error(number, "this is not a model in MPS, LP or .ine format", 0)
