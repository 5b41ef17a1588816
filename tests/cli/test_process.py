"""What only a whole process shows: signals, closed streams, and flags."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

import exactlp

ROOT = Path(exactlp.__file__).parent.parent
MODEL = ROOT / "examples" / "workshop.lp"
EXACTLP = [sys.executable, "-m", "exactlp"]

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs alarms and a POSIX shell")


@posix_only
@pytest.mark.parametrize("start", [b"", gzip.compress(bytes(range(32, 127)) * 999, mtime=0)[:-9]])
@pytest.mark.parametrize(
    ("words", "key", "value"),
    [
        (["solve", "-"], "status", "unknown"),
        (["audit", "-", "unread.sol"], "verdict", "undecided"),
        (["explain", "-"], None, None),
    ],
)
def test_a_time_limit_that_falls_while_reading_is_undecided(words, key, value, start):
    command = [*EXACTLP, *words, "--time-limit", "0", "--json"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=ROOT, **pipes) as process:
        process.stdin.write(start)
        process.stdin.flush()  # and the rest never comes
        assert process.wait(120) == 3
        output, errors = process.stdout.read(), process.stderr.read()
    assert b"time limit reached" in output + errors
    assert key is None or json.loads(output)[key] == value


@posix_only
@pytest.mark.parametrize(
    ("path", "closing", "code", "said"),
    [(MODEL, ">&-", 2, "closed"), (MODEL, "2>&-", 0, "53000"), ("-", "<&-", 2, "error")],
    ids=["output", "errors", "input"],
)
def test_a_closed_stream_gives_no_traceback(path, closing, code, said):
    command = ["sh", "-c", f'"$@" {closing}', "sh", *EXACTLP, "solve", path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == code
    assert said in done.stdout + done.stderr and "Traceback" not in done.stderr


def test_a_flag_cannot_be_abbreviated(cli):
    done = cli("solve", MODEL, "--sens")
    assert done.code == 2 and "--sens" in done.err
