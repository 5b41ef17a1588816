"""Exceptions and warnings. An outcome, `infeasible` included, is never an exception."""

from __future__ import annotations

import contextlib
import importlib
import sys
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from types import FrameType
from typing import Any

from exactlp.text import printable


class ExactLPError(Exception):
    """The base of every error that exactlp raises."""


class InputError(ExactLPError, ValueError):
    """An argument, a model or a file that cannot be used (exit code 2)."""


class FormatError(InputError):
    """A file that cannot be read.

    The message's first line has the file, the line and the cause. When `text` (the offending
    line) is given it follows, with a marker under the 0-based `column`.
    """

    def __init__(
        self, path: str, line: int | None, cause: str, text: str | None = None, column: int = 0
    ) -> None:
        super().__init__(path, line, cause, text, column)
        self.path, self.line, self.cause = path, line, cause
        self.text, self.column = text, column

    def __str__(self) -> str:
        place = self.path if self.line is None else f"{self.path}:{self.line}"
        message = printable(f"{place}: {self.cause}")
        if self.text is None:
            return message
        start, end = max(0, self.column - 60), self.column + 40
        before, after = (
            printable(part.replace("\t", " "))
            for part in (self.text[start : self.column], self.text[self.column : end].rstrip())
        )
        before = "..." + before if start else before
        after += "..." if len(self.text.rstrip()) > end else ""
        return f"{message}\n    {before}{after}\n    {' ' * len(before)}^"


class MalformedStep(InputError):
    """A step of a proof that cannot be parsed. It may be met only when the checker reaches it."""


class InvalidCertificate(ExactLPError):
    """A certificate that does not prove its claim for this model (exit code 1)."""


class IncompleteCertificate(InvalidCertificate):
    """A certificate with nothing false in it that settles no status (exit code 3)."""


class NotAvailable(ExactLPError):
    """A request for what an outcome lacks, such as the objective of an infeasible model."""


class MissingExtra(ExactLPError, ImportError):
    """A feature whose optional dependency is not installed (exit code 2)."""


class InternalError(ExactLPError):
    """A bug in exactlp, such as an answer that the checker refused. No answer is given."""


class ExactLPWarning(UserWarning):
    """Input that was accepted, but may not mean what its author intended."""


_is_muted = ContextVar("exactlp_muted", default=False)


@contextlib.contextmanager
def muted() -> Iterator[None]:
    """Drop our own warnings, in this thread alone. Python's filters are shared by all threads."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)


def warn(message: str) -> None:
    """Issue an `ExactLPWarning`, attributed to the first caller outside this package."""
    if _is_muted.get():
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "exactlp":
        frame, level = frame.f_back, level + 1
    warnings.warn(printable(message), ExactLPWarning, stacklevel=level)


def import_extra(module: str, extra: str, feature: str) -> Any:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"{feature} needs the extra '{extra}': "
            f'run pip install ".[{extra}]" in exactlp\'s folder'
        ) from error
