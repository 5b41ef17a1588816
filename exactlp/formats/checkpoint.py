"""A checkpoint folder, in which a search saves its progress.

`checkpoint.json` ties it to a model. `pieces.txt` only ever grows, by records that each carry
their own digest, so a record that is torn or damaged costs no other. What a record means is the
search's business.

Version 1 has three files:

- `checkpoint.json`: `format` ("exactlp-checkpoint"), `version`, a SHA-256 digest of the `model`,
  and the `bound` or null.
- `pieces.txt`: records, in ASCII.
- `lock`: empty. The operating system's lock on it marks the folder as in use.

A record is an empty line, a line `@ DIGEST LENGTH`, and a body with that SHA-256 digest and length.
The body's first line is a JSON object. With the key `point`, it holds a feasible point. With
`fills`, the rest of the body is the piece of proof for the open subtree of that name, and `work`
and `ticks` estimate what its check and its search cost. The top pieces are named `tree`, `lattice`
and `cubes`. Of several records with one name, the last sound one counts. A piece with open subtrees
is preceded by a short spare with the same ones, so that its loss does not orphan those below it.

A piece's lines are steps of an integer proof, escaped as in a JSON string, and these two:

- `root HINTS`: the steps so far make the root. The JSON hints choose the rows of its LP and steer
  the branching.
- `open NAME [BOUND close ...]`: the current case is left open. The `close` step proves that bound
  for it, in the search's own units.

Nothing in the folder is unpickled or believed: `mip/parallel/saving.py` says when each part is
checked.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import re
import sys
import time
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.formats.output import atomic_write
from exactlp.formats.source import Path, path_text
from exactlp.pacing import checkpoint
from exactlp.problem import Problem
from exactlp.rational import format_rational
from exactlp.text import clipped

FORMAT, VERSION = "exactlp-checkpoint", 1
_TIE, _PIECES, _LOCK = "checkpoint.json", "pieces.txt", "lock"
_HEAD = re.compile(rb"@ ([0-9a-f]{64}) ([0-9]{1,15})\n")
_SYNC_SECONDS = 1.0
# What a model's digest is made from. Its name is left out.
_PARTS = (
    "constant costs rows row_lower row_upper column_lower column_upper integer "
    "row_names column_names indicators sets semicontinuous"
)


class Span(NamedTuple):
    """Some bytes of a file."""

    start: int
    end: int


class CheckpointFolder:
    """An open folder, which no other run can open until `close`, or until this process ends."""

    def __init__(self, path: Path, problem: Problem, bound: mpq | None = None) -> None:
        self.path = path_text(path)
        self.damaged = 0  # records that were passed over
        self._synced = time.monotonic()
        with contextlib.ExitStack() as stack, self._explained():
            os.makedirs(self.path, exist_ok=True)
            self._lock(stack.enter_context(open(self._named(_LOCK), "ab")))
            self._tie(problem, bound)
            self._file = stack.enter_context(open(self._named(_PIECES), "a+b"))
            self._files = stack.pop_all()

    def records(self) -> Iterator[tuple[dict[str, Any], Span]]:
        """Yield each intact record's heading and the place of its text, the oldest first."""
        with self._explained(), open(self._named(_PIECES), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            while line := file.readline(1 << 20):
                checkpoint()
                if not (head := _HEAD.fullmatch(line)):
                    continue
                start = file.tell()
                body = file.read(min(int(head[2]), size - start))
                heading = _heading(body) if _digest(body).encode() == head[1] else None
                if heading is None:
                    self.damaged += 1
                    file.seek(start)
                else:
                    yield heading, Span(start + body.index(b"\n") + 1, start + len(body))

    def append(self, heading: dict[str, Any], text: bytes = b"") -> Span:
        """Add a record. It survives this process at once, and a power cut after `sync`."""
        body = json.dumps(heading).encode() + b"\n" + text
        with self._explained():
            # The empty line ends whatever a torn record has left.
            self._file.write(f"\n@ {_digest(body)} {len(body)}\n".encode() + body)
            self._file.flush()
            end = self._file.seek(0, os.SEEK_END)
        return Span(end - len(text), end)

    def read(self, span: Span) -> bytes:
        with self._explained():
            self._file.seek(span.start)
            return self._file.read(span.end - span.start)

    def sync(self) -> None:
        """Put the records on the disk, unless that was done within the last second."""
        if time.monotonic() - self._synced >= _SYNC_SECONDS:
            with self._explained():
                os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        with contextlib.suppress(OSError), self._files:
            os.fsync(self._file.fileno())

    def _named(self, name: str) -> str:
        return os.path.join(self.path, name)

    def _lock(self, file: IO[bytes]) -> None:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise self._error("another run is using it") from None

    def _tie(self, problem: Problem, bound: mpq | None) -> None:
        asked = None if bound is None else format_rational(bound)
        tie = {"format": FORMAT, "version": VERSION, "model": _model_digest(problem)}
        if not any(map(os.path.lexists, map(self._named, (_TIE, _PIECES)))):
            with atomic_write(self._named(_TIE)) as file:
                file.write(json.dumps(tie | {"bound": asked}, indent=1) + "\n")
            return
        found: dict[str, Any] = {}
        with contextlib.suppress(FileNotFoundError), open(self._named(_TIE), "rb") as stored:
            found = _json_object(stored.read(1 << 20)) or {}
        version = found.get("version")
        if found.get("format") == FORMAT and type(version) is int and version > VERSION:
            raise self._error(f"its version {clipped(str(version))} needs a newer exactlp")
        if (found.get("format"), version) != (FORMAT, VERSION) or "bound" not in found:
            raise self._error(f"its {_TIE} is damaged or missing")
        if found.get("model") != tie["model"]:
            raise self._error("it belongs to another model")
        if found["bound"] != asked:
            then = "no bound" if found["bound"] is None else f"the bound {found['bound']}"
            raise self._error(f"it belongs to a run with {clipped(then)}")

    def _error(self, cause: str) -> InputError:
        return InputError(f"cannot use the checkpoint folder {clipped(self.path, 300)}: {cause}")

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (FileExistsError, NotADirectoryError):
            raise self._error("a file is in its way") from None
        except (OSError, ValueError) as error:
            raise self._error(str(getattr(error, "strerror", None) or error)) from None


def _heading(body: bytes) -> dict[str, Any] | None:
    is_text = body.isascii() and body.endswith(b"\n")
    return _json_object(body[: body.index(b"\n")]) if is_text else None


def _json_object(text: bytes) -> dict[str, Any] | None:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _model_digest(problem: Problem) -> str:
    parts = [problem.sense.sign, *[getattr(problem, part) for part in _PARTS.split()]]
    return _digest(json.dumps(parts, default=format_rational).encode())
