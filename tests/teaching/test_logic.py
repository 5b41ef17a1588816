"""An explained run states the logical constraints, and tells each step that uses one."""

import pytest

import exactlp
from tests.logical_programs import random_logical_model
from tests.lps import DATA


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("indicator_unbounded_column.lp", ["open = 0 -> flow <= 0", "switch on indicator gate"]),
        ("sos1.lp", ["SOS1(x, y)", "Suppose that x = 0.", "Set s1 leaves y = 0"]),
        ("semicontinuous.mps", ["1 <= Y <= 5 or 0", "Semi-continuity leaves Y = 0"]),
    ],
)
def test_the_text(name, phrases):
    text = str(exactlp.explain(exactlp.read(DATA / "logical" / name), textbook=True))
    assert [phrase for phrase in phrases if phrase not in " ".join(text.split())] == []


def test_every_status_is_told():
    headings = set()
    for seed in range(12):
        run = exactlp.explain(random_logical_model(seed), steps=200)
        headings.update(line[:16] for line in str(run).splitlines() if line.startswith("Why the"))
    assert headings == {"Why the optimum ", "Why the model is"}
