"""Savings that a library may not make, but a command that owns its process may."""

from __future__ import annotations

import atexit
import gc
import importlib
import importlib.machinery
import os
import sys
from types import ModuleType

_METADATA = "importlib.metadata"


def tune_process() -> None:
    """Call this before anything imports gmpy2, and before any thread starts."""
    gc.set_threshold(200_000, 20, 100)  # models are large and hold no cycles
    atexit.register(gc.freeze)  # the collections at exit would take a tenth of a small solve
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting more slows NumPy's import
    _import_gmpy2()


def _import_gmpy2() -> None:
    """Spare gmpy2 the import of `importlib.metadata`, which is a third of a small solve.

    All that it wants from there is its own version, and the name of its installed record says
    that. So a stand-in answers, during this one import. If anything is unusual, the usual import
    follows later.
    """
    if _METADATA in sys.modules or (version := _installed_version("gmpy2")) is None:
        return
    stand_in = sys.modules[_METADATA] = ModuleType(_METADATA)
    vars(stand_in)["version"] = {"gmpy2": version}.__getitem__
    try:
        importlib.import_module("gmpy2")
    except Exception:
        pass
    finally:
        del sys.modules[_METADATA]


def _installed_version(name: str) -> str | None:
    """Read it from the folder NAME-VERSION.dist-info beside the package, if there is just one."""
    spec = importlib.machinery.PathFinder.find_spec(name)
    if spec is None or spec.origin is None:
        return None
    try:
        entries = os.listdir(os.path.dirname(os.path.dirname(spec.origin)))
    except OSError:
        return None
    versions = [
        entry.removeprefix(f"{name}-").removesuffix(".dist-info")
        for entry in entries
        if entry.startswith(f"{name}-") and entry.endswith(".dist-info")
    ]
    return versions[0] if len(versions) == 1 else None
