"""Output files that appear whole or not at all.

Text goes to a temporary file in the target's folder, which is renamed once it is on the disk.
Devices and pipes cannot be renamed over, so they are written directly.
"""

from __future__ import annotations

import codecs
import contextlib
import importlib
import io
import os
import stat
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO, TextIO, cast

from exactlp.errors import InputError
from exactlp.formats.source import COMPRESSIONS, Path, path_text
from exactlp.text import clipped

_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


def ensure_writable(path: Path) -> None:
    """Raise now the `InputError` that writing to `path` would raise after a long solve."""
    name = path_text(path)
    with _explained(name):
        if name != "-" and (target := _file_to_replace(name)):
            with _temporary_beside(target) as file:
                file.write(b"\n")  # an empty file would still fit on a full disk
                file.flush()


@contextlib.contextmanager
def atomic_write(path: Path) -> Iterator[TextIO]:
    """Yield a UTF-8 text stream, compressed for .gz, .bz2 and .xz. "-" is standard output."""
    name = path_text(path)
    if name == "-":
        with _standard_output() as text:
            yield text
        return
    with atomic_write_bytes(name) as file:
        buffer = _compressed(file, name)
        text = io.TextIOWrapper(buffer, "utf-8", "backslashreplace", newline="\n")
        try:
            yield text
            text.detach()
            if buffer is not file:
                buffer.close()
        except BaseException:
            with contextlib.suppress(OSError, ValueError):
                buffer.close()
            raise


@contextlib.contextmanager
def _standard_output() -> Iterator[TextIO]:
    """It gets the bytes that a file would, whatever the terminal's encoding and line ends."""
    if not hasattr(sys.stdout, "buffer"):  # such as a notebook's, which takes text
        yield sys.stdout
        return
    sys.stdout.flush()
    yield cast(TextIO, codecs.getwriter("utf-8")(sys.stdout.buffer, "backslashreplace"))
    sys.stdout.buffer.flush()


@contextlib.contextmanager
def atomic_write_bytes(path: Path) -> Iterator[BinaryIO]:
    """Yield a binary stream, for pictures. Nothing is compressed."""
    name = path_text(path)
    with _explained(name):
        target = _file_to_replace(name)
        if target is None:
            with open(name, "ab") as device:
                yield device
            return
        with _temporary_beside(target) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
            file.close()
            with contextlib.suppress(OSError):
                os.chmod(file.name, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(file.name, target)


def _file_to_replace(name: str) -> str | None:
    """Return the regular file that `name` leads to, or `None` for a device or a pipe."""
    if not name or "\0" in name:
        raise _refusal(repr(name), "this is not a file name")
    if os.path.isdir(name) or name.endswith(("/", os.sep)):
        raise _refusal(name, "it is a folder")
    if not os.path.exists(folder := os.path.dirname(name) or "."):
        raise _refusal(name, f"the folder {clipped(folder, 300)} does not exist")
    try:
        is_regular = stat.S_ISREG(os.stat(name).st_mode)
    except FileNotFoundError:
        return os.path.realpath(name)
    if not os.access(name, os.W_OK):
        raise _refusal(name, "it is read-only")
    return os.path.realpath(name) if is_regular and not name.startswith(_DESCRIPTORS) else None


@contextlib.contextmanager
def _temporary_beside(target: str) -> Iterator[BinaryIO]:
    name = os.path.join(os.path.dirname(target), f".exactlp-{os.urandom(6).hex()}.tmp")
    try:
        with open(name, "xb") as file:
            yield file
    finally:
        with contextlib.suppress(OSError):
            os.unlink(name)


def _compressed(file: BinaryIO, name: str) -> Any:
    suffix = os.path.splitext(name)[1].lower()
    if suffix not in COMPRESSIONS:
        return file
    module = importlib.import_module(COMPRESSIONS[suffix][0])
    if suffix == ".gz":  # with no name and no time inside, equal text gives equal bytes
        return module.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)
    return module.open(file, "wb")


@contextlib.contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise _refusal(name, "the pipe was closed") from None
    except OSError as error:
        raise _refusal(name, error.strerror or str(error)) from error


def _refusal(name: str, cause: str) -> InputError:
    return InputError(f"cannot write {clipped(name, 300)}: {cause}")
