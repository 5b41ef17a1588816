import io
import os
import subprocess
import sys

import pytest

import exactlp
from tests.lps import DATA

MODELS = DATA / "models"
PLAIN = MODELS / "mps_objsense_section.mps"


@pytest.mark.parametrize("name", ["m.lp", "m.MPS", "m.lp.gz", "m.mps.xz"])
def test_the_suffix_picks_the_format(name, cli, tmp_path):
    run = cli("convert", PLAIN, tmp_path / name)
    assert (run.code, run.out, run.err) == (0, "", "")
    copy = exactlp.read(tmp_path / name, format=name.lower().split(".")[1])
    assert copy.to_problem() == exactlp.read(PLAIN).to_problem()


def test_from_standard_input_to_standard_output(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("max x\nst x <= 1/3\nend"))
    run = cli("convert", "-", "-", "--to", "lp")
    assert run.out == "Maximize\n x\nSubject To\n r1: x <= 1/3\nEnd\n"
    assert "--integer-rows" in run.err


def test_a_constant_that_some_solvers_misread_is_noted(cli):
    run = cli("convert", MODELS / "lp_objective_constant.lp", "-", "--to", "lp")
    assert " + 7.5\n" in run.out
    assert "objective constant" in run.err


def test_integer_rows_need_no_fraction(cli):
    run = cli("convert", MODELS / "mps_rationals.mps", "-", "--to", "mps", "--integer-rows")
    assert run.code == 0
    assert "ENDATA" in run.out
    assert "/" not in run.out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["m.txt"], "end the name in .mps or .lp"),
        (["m.ine"], "write .mps or .lp"),
        (["gone/m.lp"], "does not exist"),
        (["m.lp", "--model-format", "ine"], "before 'begin'"),
        (["m.lp", "--read-limit", "size=1e1"], "limit of 10 bytes"),
        (["m.lp", "--read-limit", "sise=9"], "the limits are digits"),
        (["m.lp", "--read-limit", "size=0.5"], "positive integer"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(words, cause, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = cli("convert", PLAIN, *words)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err
    assert not list(tmp_path.iterdir())


def test_warnings_go_to_standard_error(cli):
    run = cli("convert", MODELS / "mps_negative_upper.mps", "-", "--to", "lp")
    assert run.code == 0
    assert run.err.startswith(f"exactlp: warning: {MODELS / 'mps_negative_upper.mps'}:")
    assert "-inf <=" in run.out


@pytest.mark.parametrize("last", [" x\x1b[2J c 1", " x \x1b]0;c\x07 1"])
def test_control_characters_never_reach_the_terminal(last, cli, tmp_path):
    (path := tmp_path / "\x1b[1m.mps").write_text(
        f"NAME \x9b1m\nROWS\n N c\nCOLUMNS\n{last}\nENDATA"
    )
    for format in ("lp", "mps"):
        run = cli("convert", path, "-", "--to", format)
        assert "\\x1b" in run.err
        assert (run.out + run.err).replace("\n", "").isprintable()


def test_a_closed_pipe_gets_a_message_and_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "exactlp", "convert", PLAIN, "-", "--to", "lp"]
    run = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert run.returncode == 2
    assert run.stderr == "exactlp: error: cannot write the output: the pipe was closed\n"
