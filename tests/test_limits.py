"""Limits on time and memory, and the caller's process. Nothing here is timed."""

import gc
import itertools
import json
import signal
import threading
import warnings
from types import SimpleNamespace

import pytest
from gmpy2 import mpq, mpz

import exactlp
from exactlp import pacing, run, solver
from exactlp.auditing.truth import AuditProver
from exactlp.certificate import Unknown
from exactlp.formats.source import Source
from exactlp.formats.strict_json import parse_json
from exactlp.matrix import clear_denominators
from exactlp.pacing import LimitReached, paced, watched
from exactlp.vector import Vector, exact_sum
from tests import generators
from tests.lps import DATA, make_problem

STORED = DATA / "certificates"


@pytest.fixture
def slow_loops(monkeypatch):
    """Make every paced loop seem slow, so that it has a checkpoint at each item."""
    ticks = itertools.count()
    monkeypatch.setattr(pacing, "time", SimpleNamespace(perf_counter=lambda: next(ticks)))


def stop():
    raise LimitReached("time limit reached")


@pytest.mark.parametrize("size", [0, 1, 2, 3, 1000])
def test_pacing_changes_no_loop(size):
    assert list(paced(range(size))) == list(range(size))


def test_a_watcher_belongs_to_its_thread():
    others = []
    with watched(stop):
        thread = threading.Thread(target=lambda: others.append(pacing.checkpoint()))
        thread.start()
        thread.join()
        with pytest.raises(LimitReached):
            pacing.checkpoint()
    assert others == [pacing.checkpoint()]


def long_work():
    optimal, integer, infeasible = (
        exactlp.read(STORED / f"{name}.lp") for name in ("optimal", "integer", "infeasible")
    )
    point, proof = exactlp.solve(optimal), exactlp.solve(integer)
    conflict, ranges = exactlp.conflict(infeasible), exactlp.sensitivity(point)
    return {
        "reading": lambda _: exactlp.read(STORED / "optimal.lp"),
        "parsing JSON": lambda _: parse_json(Source("a.json", "[{}, {}]"), exactlp.ReadLimits()),
        "reducing long fractions": lambda _: list(Vector((mpz(1),) * 3, mpz(3) ** 5000)),
        "checking a point": lambda _: exactlp.check(optimal, point),
        "checking a proof": lambda _: exactlp.check(integer, proof),
        "writing": lambda folder: exactlp.write_certificate(proof, folder / "p.json"),
        "a conflict's text": lambda _: str(conflict),
        "clearing denominators": lambda _: clear_denominators([mpq(1, k) for k in range(1, 99)]),
        "a table of ranges": lambda _: str(ranges),
    }


def test_work_without_a_run_can_be_stopped(slow_loops, tmp_path):
    for name, work in long_work().items():
        with pytest.raises(LimitReached), watched(stop):
            work(tmp_path)
            pytest.fail(f"{name} has no checkpoint")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("error", [LimitReached("time limit reached"), MemoryError()])
def test_a_check_that_is_stopped_leaves_the_checked_point(error, monkeypatch):
    def stopped(*_):
        raise error

    monkeypatch.setattr("exactlp.checker.claims.proven_bound", stopped)
    result = exactlp.solve(make_problem([-1], bounds=[(0, 4)]), "simplex")
    outcome = result.certificate.outcome
    assert (outcome.reason, outcome.objective, outcome.bound) == (run.reason_for(error), -4, None)


def test_a_point_that_is_left_is_still_checked(monkeypatch):
    def check(problem, outcome, real=solver.check_outcome):
        return stop() if outcome.bound is not None else real(problem, outcome)

    monkeypatch.setattr(solver, "check_outcome", check)
    false = Unknown("node limit reached", mpq(-5), Vector.of([5]), mpq(-9))
    with pytest.raises(exactlp.ExactLPError, match="the checker refused"):
        solver.run_checked(make_problem([-1], bounds=[(0, 4)]), run.Run(), lambda: false)


def test_a_run_short_of_memory_keeps_its_best_point(monkeypatch):
    pivots = []
    monkeypatch.setattr(run, "_MEMORY_INTERVAL", 0)
    monkeypatch.setattr(run, "has_headroom", lambda: len(pivots) < 9)
    result = exactlp.solve(generators.klee_minty(9), pricing="dantzig", observer=pivots.append)
    assert result.reason == "out of memory"
    assert 0 < result.certificate.outcome.objective < 100**8


def test_a_proof_is_written_whole_after_the_limit_and_a_bound_is_not(slow_loops, monkeypatch):
    from exactlp.cli.saving import in_time

    def write(certificate):
        return list(paced([certificate]))

    proof = exactlp.solve(make_problem([-1], bounds=[(0, 4)])).certificate
    partial = exactlp.Certificate(
        Unknown("interrupted", mpq(0), Vector.of([0]), mpq(-4)), ("x",), ()
    )
    monkeypatch.setattr(run, "GRACE_SECONDS", -1)
    assert in_time(proof, run.Run(time_limit=0), write) == [proof]
    assert in_time(partial, run.Run(time_limit=0), write)[0].outcome == Unknown("interrupted")


def test_an_analysis_without_time_leaves_the_answer(cli, monkeypatch):
    monkeypatch.setattr("exactlp.analysis.conflict.Conflict.to_dict", lambda _: stop())
    done = cli("solve", STORED / "infeasible.lp", "--conflict", "--json")
    assert (done.code, json.loads(done.out)["status"]) == (3, "infeasible")
    assert "--conflict is left out: time limit reached" in done.err


def test_a_long_sum_is_not_quadratic():
    """The work of an addition is at least the length of its operands."""
    work = 0

    class Term:
        def __init__(self, length):
            self.length = length

        def __add__(self, other):
            nonlocal work
            work += self.length + getattr(other, "length", 0)
            return Term(self.length + getattr(other, "length", 0))

        __radd__ = __add__

    assert exact_sum([Term(1)] * 4096).length == 4096
    assert work < 30 * 4096
    terms = [mpq(1, k) for k in range(1, 300)]
    assert all(exact_sum(terms[:k]) == sum(terms[:k]) for k in (0, 1, 8, 9, 17, 299))


def test_library_calls_never_touch_the_process(monkeypatch, tmp_path):
    model = generators.transport(1000)
    exactlp.solve(model)  # other libraries may do as they like while they are imported
    calls = []
    for module, names in (
        (gc, ["disable", "freeze", "set_threshold"]),
        (signal, ["signal", "setitimer"]),
        (warnings, ["simplefilter", "filterwarnings", "catch_warnings"]),
    ):
        for name in names:
            monkeypatch.setattr(module, name, lambda *_, name=name: calls.append(name), False)
    exactlp.write(model, tmp_path / "m.lp")
    model = exactlp.read(tmp_path / "m.lp")
    result = exactlp.solve(model, time_limit=600)
    exactlp.check(model, exactlp.write_certificate(result, tmp_path / "p.json"))
    assert exactlp.audit(model, dict(result.values), time_limit=600)
    monkeypatch.undo()
    assert calls == []


@pytest.mark.parametrize("method", ["simplex", "dual-simplex"])
def test_an_explained_run_may_stop_before_its_first_prices(method, monkeypatch):
    monkeypatch.setattr("exactlp.methods.simplex.prices.Prices.__init__", lambda *_: stop())
    explanation = exactlp.explain(exactlp.read(STORED / "optimal.lp"), method)
    assert "time limit reached" in str(explanation)


@pytest.mark.parametrize("is_read", [True, False])
def test_an_audit_without_time_to_read_is_undecided(is_read, slow_loops, monkeypatch):
    path = STORED / "optimal.lp"
    model = exactlp.read(path)
    monkeypatch.setattr(run, "GRACE_SECONDS", -1)
    given = model if is_read else path
    report = exactlp.audit(given, [0] * len(exactlp.solve(model).values), time_limit=0)
    assert (report.verdict, report.status, bool(report)) == ("undecided", "unknown", False)
    assert str(report).count("\n") == 0 and "time limit reached while" in report.to_dict()["reason"]
    assert bool(report.problem.costs) == is_read


def test_ctrl_c_in_an_audits_solve_leaves_no_time_for_more(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    prover = AuditProver(None, None)
    problem = make_problem([1], [(None, [2], 7)], [(0, 9)], sense="maximize")
    with monkeypatch.context() as patch:
        patch.setattr(solver, "crossed_limits", interrupted)
        assert prover.solve(problem).reason == "interrupted"
    assert prover.solve(problem).status == "unknown"


def test_an_audit_without_time_for_advice_keeps_its_verdict(monkeypatch):
    monkeypatch.setattr("exactlp.auditing.causes.likely_cause", lambda *_: stop())
    report = exactlp.audit(make_problem([-1], bounds=[(0, 4)]), [5], time_limit=600)
    assert (report.verdict, report.cause) == ("infeasible-point", None)


def test_an_audit_without_time_to_print_lists_the_gravest(cli, slow_loops, monkeypatch, tmp_path):
    problem = make_problem([-1] * 150, bounds=[(0, 4)] * 150)
    exactlp.write(problem, tmp_path / "m.lp")
    answer = {name: 5 + j for j, name in enumerate(problem.column_names)}
    (tmp_path / "a.json").write_text(json.dumps(answer))
    clock = SimpleNamespace(limit_left=None, finishing=lambda _: watched(watchers.pop()))
    watchers = [stop, None]  # for printing, and before that for reading
    monkeypatch.setattr("exactlp.cli.audit.Run", lambda **_: clock)
    done = cli("audit", tmp_path / "m.lp", tmp_path / "a.json", "--json")
    found = json.loads(done.out)
    assert (done.code, found["violation_count"], len(found["violations"])) == (1, 150, 100)
    assert found["violations"][0]["absolute"] == "150" and "only the gravest" in done.err
