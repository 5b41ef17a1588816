import pytest

import exactlp
from exactlp import InputError, solve
from exactlp.events.simplex import Started
from tests.lps import make_problem
from tests.methods.simplex.cases import BEALE

MARKED = """NAME
ROWS
 N cost
 L first
 L second
COLUMNS
* CLUSTER spring
 a cost -1 first 1
 b cost -2 first 1
* CLUSTER autumn
 c cost -3 second 1
RHS
 rhs first 1 second 1
ENDATA
"""


def clusters(problem, pricing, **options):
    events = []
    solve(problem, pricing=pricing, observer=events.append, **options)
    return dict(next(event for event in events if isinstance(event, Started)).clusters)


def test_equal_blocks():
    assert list(clusters(BEALE, "simpri:3,1,1").values()) == [(0, 1), (2, 3), (4, 5, 6)]
    assert list(clusters(BEALE, "partial", clusters="2").values()) == [(0, 1, 2), (3, 4, 5, 6)]


@pytest.mark.parametrize("rule", ["sectional", "simpri:2,1,1"])
def test_markers_in_an_mps_file(rule, tmp_path):
    (tmp_path / "marked.mps").write_text(MARKED)
    model = exactlp.read(tmp_path / "marked.mps")
    assert clusters(model, rule) == {"spring": (0, 1, 3), "autumn": (2, 4)}


def test_groups_by_name_or_position_leave_the_rest_as_one_more():
    found = clusters(BEALE, "sectional", clusters={"odd": ["x1", 2]})
    assert found == {"odd": (0, 2, 4, 5, 6), "other": (1, 3)}


def test_the_blocks_of_a_block_angular_model_are_found():
    rows = [(None, [int(j % 3 == k) for j in range(12)], 1) for k in range(3) for _ in range(2)]
    problem = make_problem([-1] * 12, [*rows, (None, [1] * 12, 2)])
    found = clusters(problem, "sectional").values()
    assert [[j for j in group if j < 12] for group in found] == [
        list(range(k, 12, 3)) for k in range(3)
    ]


def test_a_shuffled_staircase_is_cut_into_consecutive_periods():
    period = [7 * j % 24 for j in range(24)]
    rows = [(None, [int(p in (t, t + 1)) for p in period], 1) for t in range(23)]
    found = clusters(make_problem([-1] * 24, rows), "simpri:4,1,1", clusters="structure")
    assert len(found) == 4
    for group in found.values():
        periods = sorted(period[j] for j in group if j < 24)
        assert periods == list(range(periods[0], periods[-1] + 1))


@pytest.mark.parametrize(
    ("rule", "source", "message"),
    [
        ("dantzig", 2, "need a pricing rule that scans them"),
        ("partial", 8, "from 1 to 7"),
        ("partial", "periods", "must be blocks, model, structure"),
        ("partial", "model", r"mark them with '\* CLUSTER name'"),
        ("partial", [["x1"], ["x1"]], "'x1' is clustered twice"),
        ("partial", [["x9"]], "'x9', which is not a column"),
        ("partial", {"a": []}, "'a' is empty"),
        ("partial", ["x1"], "must be a list of columns"),
        ("simpri:3,1,1", [["x1"]], "K must be 2"),
    ],
)
def test_bad_clusters_are_explained(rule, source, message):
    with pytest.raises(InputError, match=message):
        solve(BEALE, pricing=rule, clusters=source)
