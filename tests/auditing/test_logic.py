"""The audit measures logical constraints, and names the indicator behind a big M."""

from fractions import Fraction

import pytest

import exactlp
from exactlp import audit
from exactlp.auditing.differences import differences
from exactlp.auditing.logic import indicator_advice
from tests.formats.model_texts import parse
from tests.lps import DATA

GATE, SOS, SEMI = (
    DATA / "logical" / name
    for name in ("indicator_unbounded_column.lp", "sos1.lp", "semicontinuous.mps")
)
TINY = Fraction(1, 10**9)


@pytest.mark.parametrize(
    ("model", "point", "verdict", "worst"),
    [
        (GATE, {"open": 1, "flow": 5, "buy": 0}, "exact", None),
        (GATE, {"open": 0, "flow": 0, "buy": 5}, "wrong-value", None),
        (GATE, {"open": TINY, "flow": 5, "buy": 0}, "infeasible-point", ("indicator", "gate", 5)),
        (SOS, {"x": 2, "y": 0}, "exact", None),
        (SOS, {"x": 2 - TINY, "y": TINY}, "accurate", ("set", "s1", TINY)),
        (SOS, {"x": "5/3", "y": "2/3"}, "infeasible-point", ("set", "s1", Fraction(2, 3))),
        (SEMI, {"X": 2 - TINY, "Y": TINY}, "accurate", ("semi-continuous", "Y", TINY)),
        (
            SEMI,
            {"X": "5/3", "Y": "2/3"},
            "infeasible-point",
            ("semi-continuous", "Y", Fraction(1, 3)),
        ),
    ],
)
def test_verdicts(model, point, verdict, worst):
    report = audit(model, {name: Fraction(value) for name, value in point.items()})
    found = [(v.kind, v.name, v.absolute) for v in report.violations[:1]]
    assert (report.verdict, found) == (verdict, [worst] * bool(worst))
    assert exactlp.check(exactlp.read(model), report.certificate).objective == report.optimum
    if verdict == "infeasible-point":
        assert worst[1] in report.reason and "Only logical constraints" in str(report)


def test_a_set_of_type_2_is_measured_by_the_largest_member_left_out():
    model = parse("max| a + b + c + d|st| a + b + c + d <= 99|sos| s: S2:: a:1 b:2 c:3 d:4|end")
    for point, miss in ([1, 5, 4, 2], 2), ([5, 1, 4, 0], 4):
        assert audit(model, point).violations[0].absolute == miss


@pytest.mark.parametrize(
    ("row", "indicator"),
    [
        ("x - 1000 z <= 0", "z = 0 -> x <= 0"),
        ("x - 2 y + 1000 z <= 1003", "z = 1 -> x - 2 y <= 3"),
        ("x - 1000 z >= -995", "z = 1 -> x >= 5"),
        ("x - 1000 z = 0", None),
    ],
)
def test_the_indicator_that_replaces_a_big_m(row, indicator):
    problem = parse(f"min| z|st| {row}|bin| z|end")
    advice = indicator_advice(problem, 0, 0)
    assert f"'{indicator}'" in advice if indicator else not advice


def test_a_copy_that_lost_a_logical_constraint_differs():
    problem = exactlp.read(SOS).to_problem()
    assert differences(problem, problem, "the copy") == ()
    assert differences(problem, problem.without_logic(), "the copy") == (
        "set s1 is missing from the copy, or differs there",
    )
