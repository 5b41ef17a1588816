import gzip
import json
import os
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import exactlp
from exactlp.cli.terminal import describe_progress
from exactlp.events import Progress
from tests import generators

PLAN = """Maximize
 profit: 300 x + 500 y
Subject To
 steel: 4 x + 11 y <= 880
 wood: x + y <= 150
Bounds
 y <= 60
End
"""
ROOT = Path(exactlp.__file__).parent.parent


@pytest.fixture
def model(tmp_path):
    def write(text=PLAN, name="plan.lp"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.fixture
def endless(tmp_path):
    exactlp.write(generators.klee_minty(40), tmp_path / "cube.lp")
    return ["solve", str(tmp_path / "cube.lp"), "--pricing", "dantzig"]


def test_the_summary_has_the_answer_and_its_proof(cli, model):
    done = cli("solve", model(PLAN.replace("880", "881")))
    assert (done.code, done.err) == (0, "")
    for words in ("optimal, proven", "371200/7  ~ 53028.57143", "checked exactly", "x  769/7"):
        assert words in done.out


@pytest.mark.parametrize(
    ("old", "new", "status", "listing"),
    [("<= 150", "<= -1", "infeasible", "Farkas"), ("500 y", "500 y + z", "unbounded", "Ray")],
)
def test_any_proven_status_exits_with_0(cli, model, tmp_path, old, new, status, listing):
    path = model(PLAN.replace(old, new))
    done = cli("solve", path, "--certificate", tmp_path / "proof.json")
    assert done.code == 0
    assert f"{status}, proven" in done.out
    assert listing in done.out
    assert cli("check", path, tmp_path / "proof.json").code == 0


def test_json_output_is_a_certificate(cli, model):
    path = model()
    done = cli("solve", path, "--json")
    printed = json.loads(done.out)
    assert printed["objective"] == "53000"
    assert printed["dual"] == {"steel": "200/7", "wood": "1300/7"}
    assert printed["method"] == "auto"
    assert {"iterations", "seconds"} <= printed["statistics"].keys()
    assert cli("check", path, model(done.out, "answer.json")).code == 0


def test_long_numbers_are_cut_on_the_terminal_only(cli, model):
    path = model(f"Maximize\n x\nSubject To\n 3 x <= 1{'0' * 5000}\nEnd\n")
    assert "(5,001 digits)/3  ~ 3.333333333e+4999" in cli("solve", path).out
    assert json.loads(cli("solve", path, "--json").out)["objective"] == f"1{'0' * 5000}/3"


def test_long_lists_are_cut(cli, tmp_path):
    exactlp.write(generators.transport(1000), tmp_path / "big.mps")
    done = cli("solve", tmp_path / "big.mps")
    assert len(done.out.splitlines()) < 30
    assert "more: --json" in done.out


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("empty.mps", b""),
        ("binary.mps", bytes(range(256)) * 8),
        ("cut.mps", b"NAME cut\nROWS\n N cost\n L r\nCOLUMNS\n x cost 1 r"),
        ("cut.lp", PLAN[:52].encode()),
        ("cut.lp.gz", gzip.compress(PLAN.encode())[:40]),
        ("missing.lp", None),
    ],
)
def test_a_bad_file_is_named_with_exit_code_2(cli, model, tmp_path, name, content):
    done = cli("solve", tmp_path / name if content is None else model(content, name))
    assert (done.code, done.out) == (2, "")
    assert done.err.startswith("exactlp: error: ")
    assert name in done.err.splitlines()[0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--method", "barrier"], "invalid choice"),
        (["--time-limit", "-1"], "0 or more seconds"),
        (["--option", "cuts"], "KEY=VALUE"),
        (["--option", "seed=1"], "use --seed"),
        (["--method", "seidel", "--option", "cuts=deep"], "its options are"),
        (["--certificate", "proof.txt"], ".json"),
        (["--certificate", "no/such/folder/proof.json"], "no/such/folder"),
    ],
)
def test_bad_usage_is_one_line(cli, model, flags, message):
    done = cli("solve", model(), *flags)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert done.err.count("\n") == 1


def test_a_time_limit_is_undecided(cli, endless):
    done = cli(*endless, "--time-limit", "0.2", "--json")
    assert done.code == 3
    assert json.loads(done.out)["reason"] == "time limit reached"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_is_undecided(endless):
    screen, terminal = os.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "exactlp", *endless, "--time-limit", "60"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        cwd=ROOT,
        env=os.environ | {"TERM": "xterm"},
    )
    os.close(terminal)
    shown = b""
    while b"iterations" not in shown:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    output = process.communicate()[0].decode()
    os.close(screen)
    assert process.returncode == 3
    assert "unknown: interrupted" in output


def test_the_progress_line_shows_what_is_known():
    figures = {"iterations": 0, "nodes": 1200, "bound": Fraction(1, 3), "gap": 0.125}
    line = describe_progress(Progress("branching", 3.2, figures))
    assert line == "3 s  nodes 1,200  bound 0.33333333  gap 12.50%  branching"
