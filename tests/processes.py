"""Fresh interpreters, for what only a whole process shows."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import exactlp

ROOT = Path(exactlp.__file__).parent.parent
EXACTLP = [sys.executable, "-m", "exactlp"]
FLOATING_POINT = {"numpy", "scipy", "highspy"}

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes or a shell")


def modules_loaded_by(code, *arguments):
    """Return every module that the code loads, and every package that holds one of them.

    HiGHS's compiled module is loaded without its package, so `highspy` itself may be missing from
    `sys.modules` while HiGHS is in use.
    """
    script = f"import sys, exactlp\n{code}\nprint('\\n', *sys.modules)"
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    names = [name.split(".") for name in done.stdout.splitlines()[-1].split()]
    return {".".join(parts[: k + 1]) for parts in names for k in range(len(parts))}
