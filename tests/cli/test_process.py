"""What only a whole process shows: signals, closed streams, and flags."""

import gzip
import json
import os
import subprocess
import sys

import pytest

import exactlp
from exactlp.formats.source import Source
from tests import generators
from tests.processes import EXACTLP, ROOT, posix_only

MODEL = ROOT / "examples" / "workshop.lp"

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs a memory cap")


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


@posix_only
def test_a_named_pipe_without_a_writer_is_undecided(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    command = [*EXACTLP, "solve", tmp_path / "pipe", "--time-limit", "0"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (done.returncode, "time limit reached while reading" in done.stdout) == (3, True)


def test_standard_output_gets_the_bytes_of_a_file(tmp_path):
    (tmp_path / "m.lp").write_text("min\n o: λ\nst\n c: λ >= 1\nend\n", encoding="utf-8")
    command = [*EXACTLP, "convert", tmp_path / "m.lp", "-", "--to", "mps"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, cwd=ROOT, capture_output=True, env=environment)
    assert done.returncode == 0 and "λ".encode() in done.stdout and b"\r" not in done.stdout


def capped(sabotage, *words):
    """Run the command under a cap of 300 MiB, with `solve` replaced by an expression."""
    script = (
        "import os, resource, sys, gmpy2, exactlp.cli.main, exactlp.cli.solve as command\n"
        "resource.setrlimit(resource.RLIMIT_AS, (300 * 2**20,) * 2)\n"
        f"if {sabotage!r}: command.solve = lambda *_, **__: eval({sabotage!r})\n"
        "sys.exit(exactlp.cli.main.main())"
    )
    command = [sys.executable, "-c", script, *words]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@linux_only
@pytest.mark.parametrize("sabotage", ["gmpy2.mpz(1) << 2**33", "bytearray(2**30)", "os._exit(1)"])
def test_running_out_of_memory_gives_one_line(sabotage):
    done = capped(sabotage, "solve", MODEL)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (3, "", 1)
    assert done.stderr.startswith("exactlp: error: out of memory")


@linux_only
def test_a_memory_cap_changes_no_answer_and_no_exit_code():
    done = capped("", "solve", MODEL)
    assert (done.returncode, done.stdout.count("53000"), done.stderr) == (0, 1, "")
    done = capped("", "solve", "missing.lp")
    assert (done.returncode, "no such file" in done.stderr) == (2, True)


@linux_only
def test_ctrl_c_reaches_the_work_under_a_memory_cap():
    interrupt = "os.kill(os.getppid(), 2), os.read(os.pipe()[0], 1)"
    done = capped(interrupt, "solve", MODEL)
    assert (done.returncode, done.stderr) == (3, "exactlp: interrupted\n")


def test_an_unexpected_error_is_one_line_and_no_verdict(cli, monkeypatch):
    monkeypatch.setattr(Source, "lines", lambda _: 1 / 0)
    done = cli("solve", MODEL)
    assert (done.code, done.out, done.err.count("\n")) == (3, "", 1)
    assert "unexpected ZeroDivisionError" in done.err


STUCK_HIGHS = """
import sys, threading, time
from exactlp.cli.main import main
from exactlp.guided.highs import Highs
from exactlp.run import Run

def stuck(self):
    print(threading.current_thread().daemon, end=" ")
    is_stuck.set()
    time.sleep(600)

is_stuck = threading.Event()
Run.checkpoint = lambda _: is_stuck.is_set() and sys.exit(3)
Highs._work = stuck
sys.exit(main())
"""


def test_the_command_does_not_wait_for_a_highs_that_it_left_behind(tmp_path):
    exactlp.write(generators.transport(1000), tmp_path / "m.lp")
    command = [sys.executable, "-c", STUCK_HIGHS, "solve", tmp_path / "m.lp"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (3, "False ", "")


def test_the_command_loads_gmpy2_without_the_package_metadata():
    script = """
import sys
from exactlp.cli.startup import tune_process
tune_process()
assert "gmpy2" in sys.modules and "importlib.metadata" not in sys.modules
import gmpy2, importlib.metadata, pickle
assert gmpy2.__version__ == importlib.metadata.version("gmpy2")
assert pickle.loads(pickle.dumps(gmpy2.mpq(1, 3))) * 3 == 1
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_the_library_leaves_the_process_alone():
    script = f"""
import gc, os, exactlp
before = gc.get_threshold(), dict(os.environ)
exactlp.solve(exactlp.read({str(MODEL)!r}))
assert (gc.get_threshold(), dict(os.environ)) == before
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
