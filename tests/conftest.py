import signal
from types import SimpleNamespace

import pytest
from hypothesis import settings

from exactlp.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_configure():
    """A background job starts with Ctrl-C ignored, and its child processes would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test names: gzip's hold the time, and xdist's workers must agree."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(autouse=True)
def long_grace(monkeypatch):
    """On a busy machine, a short time limit must not fall while a model is read or checked."""
    monkeypatch.setattr("exactlp.run.GRACE_SECONDS", 600)


@pytest.fixture
def cli(capsys):
    """Run the command line in process: `cli("solve", path)` has `.code`, `.out` and `.err`."""

    def run(*words):
        capsys.readouterr()
        code = main([str(word) for word in words])
        captured = capsys.readouterr()
        return SimpleNamespace(code=code, out=captured.out, err=captured.err)

    return run
