"""Text from a path or from standard input, whatever its compression, encoding and line ends.

Bytes pass through in blocks of whole lines, and the limits are applied to each block as it
arrives, so a small file that expands without end is refused before it fills the memory.
Every failure is a one-line `FormatError`.
"""

from __future__ import annotations

import codecs
import contextlib
import importlib
import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from exactlp.errors import FormatError, InputError, warn
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.pacing import LimitReached, is_watched, paced, waited_for
from exactlp.text import clipped

Path = str | os.PathLike[str]

# Suffix -> the module that handles it, and the bytes that open such a file.
COMPRESSIONS = {
    ".gz": ("gzip", (b"\x1f\x8b",)),
    ".bz2": ("bz2", tuple(b"BZh%d" % level for level in range(1, 10))),
    ".xz": ("lzma", (b"\xfd7zXZ\x00",)),
}
_ARCHIVES = {b"PK\x03\x04": "a zip archive", b"\x28\xb5\x2f\xfd": "zstd-compressed"}
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROLS = bytes([*range(9), *range(14, 32), 127])
_HEAD = 4096
_BLOCK = 2**18
_LINES_BLOCK = 2**14  # its lines stay in the processor's cache until they are used


class Source:
    """A file's whole text, with "\\n" line ends, and the name that messages give it."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text

    def lines(self) -> Iterator[str]:
        """Yield the lines without their ends, never holding a list of them all."""
        return _lines(self._blocks())

    def _blocks(self) -> Iterator[str]:
        start = 0
        while start < len(self.text):
            end = self.text.find("\n", start + _LINES_BLOCK) + 1 or len(self.text)
            yield self.text[start:end]
            start = end

    def line(self, number: int) -> str:
        """Return the line with this number, counted from 1."""
        return next(islice(self.lines(), number - 1, None), "")

    def error(self, line: int | None, cause: str, column: int | None = None) -> FormatError:
        """Return an error. With a 0-based `column`, it shows the line and a marker there."""
        if line is None or column is None:
            return FormatError(self.name, line, cause)
        return FormatError(self.name, line, cause, self.line(line), column)

    def warn(self, line: int | None, message: str) -> None:
        warn(f"{self.name}: {message}" if line is None else f"{self.name}:{line}: {message}")


class Stream:
    """An open file. Look at `head`, then take either `whole()` or `lines()`, once."""

    def __init__(self, name: str, file: Any, limits: ReadLimits) -> None:
        self.name, self._limits = name, limits
        self._size_limit, self._line = "size", 1
        self._rest = self._checked(self._whole_lines(self._utf8_chunks(file)))
        self._first: list[bytes] = []
        for block in self._rest:
            self._first.append(block)
            if not block.isspace() and (head := _decode(block).lstrip()):
                break
        else:
            raise FormatError(name, 1, "the file is empty")
        # The first lines that are not blank, for telling formats apart.
        self.head = head[:_BLOCK]

    def whole(self) -> Source:
        # Text can take four times the room of its bytes, so the size limit is applied first.
        blocks = [*self._first, *self._rest][::-1]
        return Source(self.name, "".join([_decode(blocks.pop()) for _ in range(len(blocks))]))

    def lines(self) -> Iterator[str]:
        """Yield the lines without their ends. A damaged archive shows only at its end."""
        self._size_limit = "stream"
        return _lines(map(_decode, chain(self._first, self._rest)))

    def _error(self, cause: str, ahead: bytes = b"") -> FormatError:
        return FormatError(self.name, self._line + ahead.count(b"\n"), cause)

    def _utf8_chunks(self, file: Any) -> Iterator[bytes]:
        """Undo compression and UTF-16. What remains is UTF-8 or a one-byte encoding."""
        kind = None
        try:
            head = file.read(_HEAD)
            for _ in range(2):  # browsers and web servers sometimes compress a second time
                if module := _compression(head):
                    kind = "xz" if module == "lzma" else module
                    file = importlib.import_module(module).open(_Rewound(head, file))
                    head = file.read(_HEAD)
            encoding = _wide_encoding(head)
            if encoding is None and (cause := _not_text(head)):
                raise self._error(cause)
            chunks = chain(
                [head.removeprefix(codecs.BOM_UTF8)], iter(lambda: file.read1(_BLOCK), b"")
            )
            yield from map(str.encode, codecs.iterdecode(chunks, encoding)) if encoding else chunks
        except (FormatError, MemoryError, LimitReached):
            raise
        except EOFError:
            raise self._error(f"the {kind} stream is cut short") from None
        except UnicodeError:
            raise self._error("the file is binary, or UTF-16 text that is cut short") from None
        except Exception as error:  # each decompressor has its own classes
            cause = getattr(error, "strerror", None) or f"the {kind} stream is damaged ({error})"
            raise self._error(cause) from None

    def _whole_lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Regroup chunks so that each ends with a line, and turn CRLF and CR into LF."""
        pending: list[bytes] = []
        pending_size, after_return = 0, False
        for chunk in chunks:
            if after_return:
                chunk = chunk.removeprefix(b"\n")
            after_return = chunk.endswith(b"\r")
            if b"\r" in chunk:
                chunk = _without_returns(chunk)
            if (place := chunk.find(0)) >= 0:
                raise self._error("the file is binary, not text (a NUL byte)", chunk[:place])
            if end := chunk.rfind(b"\n") + 1:
                yield b"".join([*pending, chunk[:end]])
                pending, pending_size = [], 0
            pending.append(chunk[end:])
            pending_size += len(chunk) - end
            if pending_size > self._limits.line:
                raise self._error(self._limits.refusal("line"))
        yield b"".join(pending).rstrip(b"\x1a")  # DOS ends a file with Ctrl-Z

    def _checked(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        size, limits = 0, self._limits
        for block in paced(blocks):
            size += len(block)
            if size > getattr(limits, self._size_limit):
                raise self._error(limits.refusal(self._size_limit))
            if len(block) > limits.line:
                for offset, line in enumerate(block.split(b"\n")):
                    if len(line) > limits.line:
                        raise FormatError(self.name, self._line + offset, limits.refusal("line"))
            self._line += block.count(b"\n")
            yield block


@contextlib.contextmanager
def open_stream(path: Path, limits: ReadLimits = DEFAULT_LIMITS) -> Iterator[Stream]:
    """Open a path, or standard input for "-"."""
    name = path_text(path)
    if name == "-":
        if sys.stdin is None:
            raise FormatError("<stdin>", None, "standard input is closed")
        binary = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
        yield Stream("<stdin>", _stoppable(binary), limits)
        return
    try:
        may_block = is_watched() and not os.path.isfile(name)  # a named pipe awaits its writer
        opening = partial(open, name, "rb")
        file = waited_for(opening) if may_block else opening()
    except (OSError, ValueError) as error:
        raise FormatError(clipped(name, 300), None, _why_unreadable(name, error)) from None
    with file:
        yield Stream(name, _stoppable(file), limits)


def read_source(path: Path, limits: ReadLimits = DEFAULT_LIMITS) -> Source:
    """Return the whole text of a path, or of standard input for "-"."""
    with open_stream(path, limits) as stream:
        return stream.whole()


def path_text(path: Path) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise InputError(f"expected a path, not {clipped(type(path).__name__)}") from None


def format_suffix(path: Path) -> str:
    """Return the lower-case suffix that names the format: ".mps" for "a.MPS.gz"."""
    stem, suffix = os.path.splitext(path_text(path).lower())
    return os.path.splitext(stem)[1] if suffix in COMPRESSIONS else suffix


def word_column(line: str, words: Iterable[str]) -> int:
    """Return where the last of `words`, which stand in `line` in this order, starts."""
    start = end = 0
    for word in words:
        start = max(line.find(word, end), 0)
        end = start + len(word)
    return start


class _Rewound(io.RawIOBase):
    """A file with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, head: bytes, file: Any) -> None:
        self._head, self._file = io.BytesIO(head), file

    def read(self, size: int = -1) -> bytes:
        return self._head.read(size) or self._file.read(size)


class _Pipe(io.RawIOBase):
    """A pipe or a terminal, read so that a limit holds even if nothing comes."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = waited_for(partial(os.read, self._descriptor, len(buffer)))
        buffer[: len(chunk)] = chunk
        return len(chunk)


def _stoppable(file: Any) -> Any:
    with contextlib.suppress(OSError, AttributeError):  # a file in memory has no descriptor
        if is_watched() and not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            return io.BufferedReader(_Pipe(file.fileno()))
    return file


def _compression(head: bytes) -> str | None:
    return next((module for module, marks in COMPRESSIONS.values() if head.startswith(marks)), None)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of every ASCII character.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.02 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _not_text(head: bytes) -> str | None:
    for mark, kind in _ARCHIVES.items():
        if head.startswith(mark):
            return f"the file is {kind}, not text; unpack it first"
    if head[257:262] == b"ustar" and 0 in head:
        return "the file is a tar archive, not text; unpack it first"
    controls = len(head) - len(head.translate(None, _CONTROLS))
    if controls > 0.03 * len(head) and "\ufffd" in head[:-3].decode(errors="replace"):
        return "the file is binary, not text"
    return None


def _without_returns(chunk: bytes) -> bytes:
    """Turn CRLF and CR into LF. One byte is replaced several times faster than a pair."""
    if re.search(rb"\r[^\n]", chunk):
        return chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return chunk.replace(b"\r", b"") + b"\n" * chunk.endswith(b"\r")


def _decode(block: bytes) -> str:
    try:
        return block.decode()
    except UnicodeDecodeError:
        # Line by line, so that a name reads the same whatever else shares its block.
        return "\n".join(map(_decode_line, block.split(b"\n")))


def _decode_line(line: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):  # cp1252 is Latin-1 plus dashes, quotes and the euro
        with contextlib.suppress(UnicodeDecodeError):
            return line.decode(encoding)
    return line.decode("latin-1")


def _lines(blocks: Iterable[str]) -> Iterator[str]:
    split = (block.removesuffix("\n").split("\n") for block in blocks if block)
    return paced(chain.from_iterable(split))


def _why_unreadable(name: str, error: Exception) -> str:
    if os.path.isdir(name):
        return "this is a folder, not a file"
    if isinstance(error, FileNotFoundError):
        return "no such file"
    return f"cannot open the file: {getattr(error, 'strerror', None) or error}"
