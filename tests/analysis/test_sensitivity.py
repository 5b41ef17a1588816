import json
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exactlp
from exactlp import InputError, NotAvailable, sensitivity, solve
from tests.lps import make_problem, random_lp

BEYOND = Fraction(1, 10**20)
FACTORY = make_problem(
    [300, 500], [(None, [4, 11], 880), (None, [1, 1], 150)], [(0, None), (0, 60)], sense="maximize"
)


def changed(problem, fields, position, value):
    def edit(numbers):
        return (*numbers[:position], mpq(value), *numbers[position + 1 :])

    return problem.replace(**{field: edit(getattr(problem, field)) for field in fields})


def probes(centre, interval):
    """Yield values to try, and whether the basis should be optimal there."""
    for end, outward in zip(interval, (-1, 1)):
        if end is None:
            yield centre + outward * 10**9, True
        else:
            yield end, True
            yield end + outward * BEYOND, False


def solve_again(problem, basis):
    result = solve(problem, "simplex", basis=basis)
    return result, result.status == "optimal" and result.statistics.iterations == 0


@pytest.mark.parametrize("method", ["simplex", "seidel"])
def test_the_basis_is_optimal_at_each_end_and_not_beyond(method):
    results = [solve(random_lp(seed, 4, 5), method) for seed in range(90)]
    optima = [result for result in results if result.status == "optimal"]
    assert len(optima) > 25
    for result in optima:
        problem, report = result.problem, sensitivity(result)
        assert report.objective == result.objective
        for j, column in enumerate(report.columns.values()):
            for cost, holds in probes(column.cost, column.cost_range):
                again, stayed = solve_again(changed(problem, ["costs"], j, cost), report.basis)
                assert stayed == holds
                if holds:
                    assert again.objective == report.objective + (cost - column.cost) * column.value
        for i, row in enumerate(report.rows.values()):
            if row.side is None:
                assert (row.shadow_price, row.right_side_range) == (0, (None, None))
                continue
            fields = ["row_lower", "row_upper"] if row.side == "both" else [f"row_{row.side}"]
            for side, holds in probes(row.right_side, row.right_side_range):
                again, stayed = solve_again(changed(problem, fields, i, side), report.basis)
                assert stayed == holds
                if holds:
                    gain = (side - row.right_side) * row.shadow_price
                    assert again.objective == report.objective + gain


@pytest.mark.parametrize("order", [1, -1])
def test_the_nearest_limit_ends_a_range_whatever_its_length_in_bits(order):
    # 8/7 has more bits above the line than 7/4, and is the smaller.
    others = [(None, [4], 7), (None, [7], 8), (None, [1], 2**70)][::order]
    report = sensitivity(make_problem([-1], [(None, [1], 0), *others], [(None, None)]))
    assert report.rows["r1"].right_side_range == (None, Fraction(8, 7))


def test_prices_are_those_of_the_result():
    for seed in range(40):
        result = solve(random_lp(seed), "dual-simplex")
        if result.status == "optimal":
            report = sensitivity(result)
            assert {k: row.shadow_price for k, row in report.rows.items()} == result.duals
            assert {k: c.reduced_cost for k, c in report.columns.items()} == result.reduced_costs
            assert {k: c.value for k, c in report.columns.items()} == result.values


def test_the_report():
    assert str(sensitivity(FACTORY)).splitlines()[2:] == [
        "  Column     Value  Reduced cost        Cost     From    To",
        "  x1           110             0         300  2000/11   500",
        "  x2            40             0         500      300   825",
        "",
        "  Row     Activity  Shadow price  Right side     From    To",
        "  r1           880         200/7      <= 880      600  1020",
        "  r2           150        1300/7      <= 150      115   220",
    ]


def test_degeneracy_is_announced():
    rows = [(None, [1, 0], 1), (None, [0, 1], 1), (None, [1, 1], 2)]
    report = sensitivity(make_problem([2, 1], rows, sense="maximize"))
    assert (report.degenerate, report.dual_degenerate) == (True, False)
    assert "The optimum is degenerate" in str(report)
    report = sensitivity(make_problem([1, 1], rows[2:], sense="maximize"))
    assert (report.degenerate, report.dual_degenerate) == (False, True)
    assert "other optimal points" in str(report)


def test_variables_and_rows_are_keys():
    model = exactlp.Model.from_problem(FACTORY)
    report = sensitivity(model)
    assert report.columns[model.variables["x2"]].cost_range == (300, 825)
    assert report.rows[model.constraints["r2"]].right_side_range == (115, 220)
    with pytest.raises(KeyError, match="no entry named 'x3'"):
        report.columns["x3"]


def test_what_has_no_ranges():
    with pytest.raises(NotAvailable, match="status is unbounded"):
        sensitivity(make_problem([-1]))
    with pytest.raises(NotAvailable, match="time limit"):
        sensitivity(solve(FACTORY), time_limit=0)
    with pytest.raises(InputError, match="time limit must be"):
        sensitivity(solve(FACTORY), time_limit=-1)
    whole = FACTORY.replace(integer=(True, True))
    with pytest.raises(InputError, match="--relax"):
        sensitivity(whole)
    assert sensitivity(whole, relax=True) == sensitivity(solve(whole, relax=True))


def test_long_numbers_are_rounded_only_in_the_text():
    report = sensitivity(make_problem([1], [(Fraction(1, 3**10000), [1], None)]))
    assert "~6.1298917e-4772" in str(report)
    assert "4,772 digits" in repr(report.rows["r1"])
    assert len(report.to_dict()["rows"]["r1"]["activity"]) == 4774


def test_command_line(cli, tmp_path):
    exactlp.write(FACTORY, tmp_path / "factory.lp")
    assert "2000/11" in cli("solve", tmp_path / "factory.lp", "--sensitivity").out
    printed = json.loads(cli("solve", tmp_path / "factory.lp", "--sensitivity", "--json").out)
    assert printed["sensitivity"]["rows"]["r1"] == {
        "basic": False,
        "activity": "880",
        "shadow_price": "200/7",
        "side": "upper",
        "right_side": "880",
        "right_side_range": ["600", "1020"],
    }
