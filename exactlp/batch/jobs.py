"""The models of a batch, and the self-contained jobs that carry them to workers."""

from __future__ import annotations

import hashlib
import os
import stat
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from exactlp.adapters import any_problem
from exactlp.errors import InputError
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.models import FORMATS
from exactlp.formats.source import COMPRESSIONS, format_suffix, path_text
from exactlp.problem import Problem
from exactlp.rational import Floats
from exactlp.text import clipped


@dataclass(frozen=True)
class BatchSettings:
    """What every job of a batch shares. `keywords` go to `solve`, or to `audit`."""

    is_audit: bool
    keywords: dict[str, Any]
    time_limit: float | None = None
    format: str | None = None
    literal: bool = False
    limits: ReadLimits = DEFAULT_LIMITS


@dataclass(frozen=True)
class File:
    """A file's bytes, with the path that messages give it. Workers need no shared disk."""

    path: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Job:
    name: str
    model: File | Problem
    solutions: tuple[File, ...]
    settings: BatchSettings

    def fingerprint(self) -> str:
        """Return a digest of all that the answer depends on, but for the time limit."""
        s = self.settings
        parts = [repr((s.is_audit, sorted(s.keywords.items()), s.format, s.literal)).encode()]
        if isinstance(self.model, File):
            parts.append(self.model.content)
        else:
            values = [getattr(self.model, f.name) for f in fields(Problem)]
            # The last three are the logical constraints, which journals of 0.1.0 did not digest.
            parts.append(repr(values if self.model.has_logic else values[:-3]).encode())
        parts += [solution.content for solution in self.solutions]
        return digest(b"".join(digest(part).encode() for part in parts))


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def find_models(models: Any, floats: Floats = "decimal") -> dict[str, Path | Problem]:
    """Return the models by the name that their certificates take."""
    if isinstance(models, Mapping):
        found = {_file_name(name): _model(model, floats) for name, model in models.items()}
    else:
        found = {}
        for path in _paths(models):
            other = found.setdefault(path.name, path)
            if isinstance(other, Path) and os.path.realpath(other) != os.path.realpath(path):
                raise InputError(
                    f"{_shown(other)} and {_shown(path)} would share one certificate; "
                    "rename one, or run them with two output folders"
                )
    if not found:
        raise InputError("models: there is nothing to do")
    return found


def find_solutions(solutions: Any, names: Iterable[str]) -> dict[str, list[Path]]:
    """Return each model's solution files. In a folder, a.mps has a.sol, a.mps.sol, a.bas..."""
    if isinstance(solutions, Mapping):
        return {name: _several(solutions.get(name, ()), "solutions") for name in names}
    by_stem: dict[str, list[Path]] = {}
    for path in _listed(Path(path_text(solutions))):
        if not _is_model(path):
            by_stem.setdefault(_stem(path.name), []).append(path)
    return {
        name: [
            path for stem in dict.fromkeys([_stem(name), name]) for path in by_stem.get(stem, [])
        ]
        for name in names
    }


def load_job(
    name: str, model: Path | Problem, solutions: list[Path], settings: BatchSettings
) -> Job:
    if settings.is_audit and not solutions:
        raise InputError("it has no solution file")
    content = _load(model, settings.limits) if isinstance(model, Path) else model
    return Job(name, content, tuple(_load(path, settings.limits) for path in solutions), settings)


def _load(path: Path, limits: ReadLimits) -> File:
    try:
        facts = path.stat()
        if not stat.S_ISREG(facts.st_mode):
            raise InputError(f"{_shown(path)}: this is not a regular file")
        if facts.st_size > limits.size:
            raise InputError(f"{_shown(path)}: {limits.refusal('size')}")
        return File(str(path), path.read_bytes())
    except OSError as error:
        raise InputError(f"{_shown(path)}: {error.strerror}") from None


def _several(paths: Any, argument: str) -> list[Path]:
    is_single = isinstance(paths, str) or not isinstance(paths, Iterable)
    entries = [paths] if is_single else list(paths)
    for entry in entries:
        if not isinstance(entry, str | os.PathLike) or "\0" in path_text(entry):
            hint = "; give models in memory as a dict by name" * (argument == "models")
            raise InputError(f"{argument}: {clipped(repr(entry))} is not a path{hint}")
    return [Path(path_text(entry)) for entry in entries]


def _paths(models: Any) -> Iterable[Path]:
    for path in _several(models, "models"):
        inside = [entry for entry in _listed(path) if _is_model(entry)] if path.is_dir() else [path]
        if not inside:
            suffixes = ", ".join(f".{format}" for format in FORMATS)
            raise InputError(f"{_shown(path)}: the folder holds no model ({suffixes})")
        yield from inside


def _listed(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{_shown(folder)}: {error.strerror}") from None
    return [entry for entry in entries if not entry.name.startswith(".") and not entry.is_dir()]


def _is_model(path: Path) -> bool:
    return format_suffix(path)[1:] in FORMATS


def _stem(name: str) -> str:
    stem, suffix = os.path.splitext(name)
    return os.path.splitext(stem)[0] if suffix.lower() in COMPRESSIONS else stem


def _model(model: Any, floats: Floats) -> Path | Problem:
    is_path = isinstance(model, str | os.PathLike)
    return _several(model, "models")[0] if is_path else any_problem(model, floats)


def _file_name(name: Any) -> str:
    if not isinstance(name, str) or not name or set(name) & set("/\\\0"):
        raise InputError(f"models: the key {clipped(repr(name))} cannot serve as a file name")
    return name


def _shown(path: Path) -> str:
    return clipped(str(path), 300)
