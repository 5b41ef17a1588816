"""A search that is stopped gives its best point and a proven bound, and takes a starting point."""

import json
import signal
import sys
from fractions import Fraction
from types import SimpleNamespace

import pytest

import exactlp
from exactlp import pacing, run
from exactlp.certificate import INTERRUPTED, NODE_LIMIT, TIME_LIMIT
from exactlp.checker import check_outcome
from exactlp.events import integer as events
from exactlp.guided.floats import FloatModel
from exactlp.guided.highs import Highs, highs_core
from exactlp.mip.entry import solve_integer
from exactlp.mip.parameters import Parameters
from exactlp.mip.strategy import Strategy
from tests.integer_programs import best_packing, facility_location, knapsack
from tests.lps import DATA, make_problem

PACKING = knapsack(1, items=20, rows=1)


def require_honest(result, optimum):
    """The outcome passes the checker, and what it states brackets the optimum."""
    outcome, sign = result.certificate.outcome, result.problem.sense.sign
    check_outcome(result.problem, outcome)
    if outcome.objective is not None:
        assert sign * outcome.objective >= sign * optimum
    if getattr(outcome, "bound", None) is not None:
        assert sign * outcome.bound <= sign * optimum


@pytest.mark.parametrize("method", ["auto", "dual-simplex"])
def test_more_nodes_never_loosen_the_bound(method):
    bounds = []
    for limit in (1, 3, 6, 12):
        result = exactlp.solve(PACKING, method, node_limit=limit, cuts=False)
        assert (result.status, result.reason) == ("unknown", NODE_LIMIT)
        assert result.statistics["nodes"] == limit
        require_honest(result, best_packing(PACKING))
        bounds.append(result.bound)
    assert bounds == sorted(bounds, reverse=True)
    assert result.objective < result.bound


def test_a_limit_of_nothing():
    assert exactlp.solve(PACKING, node_limit=0).reason == NODE_LIMIT
    assert exactlp.solve(PACKING, time_limit=0).reason == TIME_LIMIT


def test_the_clock_stops_a_search_and_progress_shows_its_figures(monkeypatch):
    seen, reports = [], []
    monkeypatch.setattr(run.time, "monotonic", lambda: len(seen) / 10)
    problem = knapsack(0, items=40, rows=3)
    result = exactlp.solve(
        problem, time_limit=60, cuts=False, observer=seen.append, progress=reports.append
    )
    assert result.reason == TIME_LIMIT
    assert result.objective < result.bound <= exactlp.solve(problem, relax=True).objective
    assert {"nodes", "bound", "incumbent", "gap"} <= reports[-1].statistics.keys()


@pytest.mark.parametrize(
    ("problem", "optimum", "stride"),
    [
        (knapsack(2, items=9, rows=1), best_packing(knapsack(2, items=9, rows=1)), 211),
        (*facility_location(1, sites=4, customers=6), 173),
    ],
    ids=["exact", "guided"],
)
def test_ctrl_c_at_any_line_of_the_search(problem, optimum, stride):
    def interrupted_after(lines):
        def trace(frame, event, _):
            nonlocal lines
            if not frame.f_globals["__name__"].endswith((".search", ".tree", ".log", ".incumbent")):
                return None
            lines -= event == "line"
            if not lines:
                raise KeyboardInterrupt
            return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            return exactlp.solve(problem, cuts=False)
        finally:
            sys.settrace(before)

    results = [interrupted_after(lines) for lines in range(1, 16 * stride, stride)]
    for result in results:
        require_honest(result, optimum)
    stopped = [result for result in results if result.status == "unknown"]
    assert {result.reason for result in stopped} == {INTERRUPTED}
    assert any(result.certificate.outcome.bound is not None for result in stopped)


def test_an_unbounded_relaxation_gives_no_bound_at_a_limit():
    problem = exactlp.read(DATA / "traps" / "int_unbounded.lp")
    outcome = exactlp.solve(problem, node_limit=3, cuts=False).certificate.outcome
    assert (outcome.status, outcome.bound) == ("unknown", None)


def test_the_command_line_reports_a_limit(cli, tmp_path):
    model, proof = tmp_path / "packing.lp", tmp_path / "proof.json"
    exactlp.write(PACKING, model)
    flags = ["--node-limit", 12, "--option", "cuts=false", "--certificate", proof, "--json"]
    done = cli("solve", model, *flags)
    stated = json.loads(done.out)
    assert (done.code, stated["status"], stated["proof"]) == (3, "unknown", "omitted")
    assert Fraction(stated["objective"]) <= best_packing(PACKING) <= Fraction(stated["bound"])
    assert cli("check", model, proof).code == 3
    proof.write_text(json.dumps(json.loads(proof.read_text()) | {"bound": stated["objective"]}))
    assert cli("check", model, proof).code == 1


def test_a_start_is_rounded_completed_and_checked():
    problem = make_problem([1, 3], [(Fraction(5, 2), [1, 1], None)], integer=(0,))
    for start, point in (({"x1": 0.9999999}, (1, Fraction(3, 2))), ([7, 99], (7, 0))):
        seen = []
        assert exactlp.solve(problem, start=start, observer=seen.append).objective == 3
        first = next(event for event in seen if isinstance(event, events.IncumbentFound))
        assert (first.source, first.point) == ("start", point)
    assert exactlp.solve(problem, start={"x1": -4}).objective == 3


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({"x3": 1}, "no column named 'x3'"),
        ([1], "1 value for 2 columns"),
        ({"x1": float("nan")}, "nan"),
        (5, "start"),
    ],
)
def test_a_bad_start_is_refused(start, cause):
    with pytest.raises(exactlp.InputError, match=f"(?i){cause}"):
        exactlp.solve(make_problem([1, 3], integer=(0,)), start=start)


def test_a_slow_machine_repeats_a_run_with_sub_mips(monkeypatch):
    """Nothing that the search decides may depend on the clock.

    This sees what callers set. It does not see the limit that `Highs.solve` itself sets on every
    call against a hang, which is the one exception.
    """
    limits, set_options = [], Highs.set_options
    monkeypatch.setattr(
        Highs, "set_options", lambda highs, **kw: limits.extend(kw) or set_options(highs, **kw)
    )
    problem, proofs = knapsack(0, items=24, rows=3), []
    for tick in (0, 1):
        monkeypatch.setattr(run.time, "monotonic", lambda tick=tick: len(limits) * tick)
        proofs.append(exactlp.solve(problem, node_limit=500).certificate.outcome.proof.steps)
    assert proofs[0] == proofs[1]
    assert "mip_max_nodes" in limits
    assert "time_limit" not in limits


def test_a_time_limit_is_spent_on_searching(monkeypatch):
    """However dear its proof seems, a search keeps only a tenth of the limit for the check."""
    seen = []
    monkeypatch.setattr(run.time, "monotonic", lambda: len(seen) / 10)
    clock = run.Run(time_limit=200, observer=seen.append)
    parameters = Parameters(cuts=False, sub_mips=False, products_per_ms=0, head_start=10**12)
    outcome = solve_integer(knapsack(0, items=40, rows=3), clock, parameters)
    assert outcome.reason == TIME_LIMIT
    assert 180 < clock.seconds < 200


def test_highs_reports_no_pivots_where_it_has_no_count():
    """Asked for a figure that it does not have, HiGHS returns whatever lies in memory."""
    stray = SimpleNamespace(getInfoValue=lambda _: (highs_core().HighsStatus.kWarning, 10**9))
    assert Highs(stray).pivots == 0
    highs = Highs.load(FloatModel.of(knapsack(0)))
    assert highs.pivots == 0
    highs.solve(run.Run())
    assert 0 < highs.pivots < 100


def test_after_ctrl_c_the_proof_of_a_bound_has_a_deadline(monkeypatch):
    def outcome(strategy, *_):
        pacing.checkpoint()
        raise AssertionError("the grace is over, so the checkpoint must stop this")

    monkeypatch.setattr("exactlp.run.GRACE_SECONDS", 0)
    monkeypatch.setattr(Strategy, "solve", lambda _: signal.raise_signal(signal.SIGINT))
    monkeypatch.setattr(Strategy, "outcome", outcome)
    assert exactlp.solve(knapsack(1)).reason == "interrupted"
