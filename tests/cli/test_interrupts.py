"""Ctrl-C ends the whole command, even if an inner step catches it to save what it has."""

import importlib
import signal
import threading
from pathlib import Path

import exactlp
from exactlp import pacing, solver

EXAMPLES = Path(__file__).parents[2] / "examples"


def press(*_, **__):
    signal.raise_signal(signal.SIGINT)


def test_a_derivation_is_not_written_out_after_ctrl_c(cli, monkeypatch):
    def interrupted_solve(problem, *_, **__):
        with monkeypatch.context() as patch:
            patch.setattr(solver, "crossed_limits", press)
            return exactlp.solve(problem)

    module = importlib.import_module("exactlp.analysis.derivation")
    monkeypatch.setattr("exactlp.run.GRACE_SECONDS", 0)  # each grace is over at once
    monkeypatch.setattr(module, "solve", interrupted_solve)
    monkeypatch.setattr(module.DerivedBound, "__str__", lambda _: str(pacing.checkpoint()))
    ran = cli("solve", EXAMPLES / "workshop.lp", "--derivation")
    assert ran.code == 3
    assert "--derivation is left out: interrupted" in ran.err
    assert "53000" in ran.out


def test_no_further_analysis_starts_after_ctrl_c(cli, monkeypatch):
    module = importlib.import_module("exactlp.analysis.conflict")
    monkeypatch.setattr(module, "_drop_dependent", press)
    ran = cli("solve", EXAMPLES / "overbooked.lp", "--conflict", "--repair")
    assert ran.code == 3
    assert "repair" in ran.err
    assert "infeasible" in ran.out
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_command_runs_in_a_thread_which_cannot_handle_signals(cli):
    runs, words = [], ("solve", EXAMPLES / "workshop.lp", "--derivation")
    thread = threading.Thread(target=lambda: runs.append(cli(*words)))
    thread.start()
    thread.join()
    assert runs[0].code == 0
