"""Pick a command, run it, and turn errors and warnings into lines and exit codes.

A command is a module here with `add_arguments(parser)` and `run(arguments) -> exit code`.
"""

from __future__ import annotations

import argparse
import contextlib
import importlib
import io
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from exactlp.cli.startup import tune_process
from exactlp.cli.supervisor import is_memory_capped, supervise
from exactlp.cli.terminal import BAD_INPUT, UNDECIDED, note
from exactlp.errors import ExactLPError, ExactLPWarning, InternalError
from exactlp.pacing import LimitReached, is_lack_of_memory
from exactlp.text import clipped, printable
from exactlp.version import VERSION

COMMANDS = {
    "solve": "solve a model exactly and prove the answer",
    "check": "check a certificate or a VIPR proof",
    "audit": "judge a floating-point solver's answer",
    "explain": "show a method's run step by step",
    "convert": "write a model in another format",
    "batch": "solve or audit many models",
    "gallery": "list the built-in models for a class, or print one",
}


class _ArgumentParser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)  # else a new flag could break a script
        self.help_command = self.prog

    def error(self, message: str) -> NoReturn:
        note(f"error: {printable(message)} (see '{self.help_command} --help')")
        raise SystemExit(BAD_INPUT)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    if argv is not None:
        return _run(list(argv))
    tune_process()
    parent = supervise() if is_memory_capped() else None
    code = _run(sys.argv[1:])
    if parent is not None:
        os.write(parent, bytes([code]))
    if any(thread.name == "HiGHS" for thread in threading.enumerate()):
        # A limit has left it behind, and an ordinary exit would wait for it.
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(OSError, ValueError, AttributeError):
                stream.flush()
        os._exit(code)
    return code


def _run(words: list[str]) -> int:
    if sys.stderr is None:  # closed by the shell; `print` would fall back on standard output
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        note("error: cannot write the output: it is closed")
        return BAD_INPUT
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", ExactLPWarning)
        warnings.showwarning = _show_warning
        try:
            arguments = _parser(words).parse_args(words)
            code: int = arguments.run(arguments)
            sys.stdout.flush()
        except SystemExit as stop:
            return int(stop.code or 0)
        except KeyboardInterrupt:
            note("interrupted")
            return UNDECIDED
        except Exception as error:
            code = _report(error)
    return code


def _report(error: Exception) -> int:
    """Say what went wrong, and return the exit code. It is never 0 or 1, which are verdicts."""
    if is_lack_of_memory(error):
        error.__traceback__ = None  # its frames hold the memory
        note("error: out of memory")
    elif isinstance(error, LimitReached):
        note(error.reason)
    elif isinstance(error, InternalError):
        note(f"error: {error}")
    elif isinstance(error, ExactLPError | OSError):
        note(f"error: {_describe(error) if isinstance(error, OSError) else error}")
        return BAD_INPUT
    else:
        import traceback

        if sys.flags.dev_mode:
            traceback.print_exception(error)
        place = traceback.extract_tb(error.__traceback__)[-1]
        note(
            f"error: unexpected {type(error).__name__} in {os.path.basename(place.filename)}, line "
            f"{place.lineno}: {clipped(str(error), 200)}; this is a bug in exactlp "
            "(PYTHONDEVMODE=1 shows the traceback)"
        )
    return UNDECIDED


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = _ArgumentParser(
        prog="exactlp",
        description="Exact linear and integer programming, with a proof for every answer.",
        epilog="Exit codes: 0 proven or valid, 1 refuted, 2 bad usage or input, 3 undecided.",
    )
    parser.add_argument("--version", action="version", version=f"exactlp {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    chosen = words[0] if words and words[0] in COMMANDS else None
    for name in [chosen] if chosen else COMMANDS:
        command = commands.add_parser(name, help=COMMANDS[name], description=COMMANDS[name])
        if name == chosen:  # the others stay unloaded
            module = importlib.import_module(f"exactlp.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
            parser.help_command = command.prog  # an unknown flag is reported by the outer parser
    return parser


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(f"warning: {printable(str(message))}")


def _describe(error: OSError) -> str:
    if error.filename is not None:
        return printable(f"{error.filename}: {error.strerror}")
    try:
        sys.stdout.flush()
    except OSError:
        # What is left in the buffer would fail again, with a traceback, at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    cause = "the pipe was closed" if isinstance(error, BrokenPipeError) else error.strerror
    return printable(f"cannot write the output: {cause or error}")
