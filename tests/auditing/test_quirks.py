"""Right answers that a solver writes in an unusual way."""

import pytest

from exactlp import InputError, audit, read

HEADER = "Problem:\nRows: {}\nColumns: {}\nNon-zeros: 2\nStatus: OPTIMAL\nObjective: {} (MINimum)\n"
FLOOR = "Minimize\n x\nSubject To\n idle: 2 x <= 9\n floor: x >= {}\nBounds\n x free\nEnd\n"


def glpk_report(objective, rows, columns, *, has_basis=True, encoding="utf-8"):
    """Each line is a name, a place, a value and a dual. Names are padded as C pads them."""
    text = HEADER.format(len(rows), len(columns), objective)
    for title, lines in (("Row", rows), ("Column", columns)):
        text += f"No. {title} name {'St' * has_basis} Activity Marginal\n------ ----\n"
        for k, (name, place, value, dual) in enumerate(lines, 1):
            room = 12 - len(name.encode(encoding))
            gap = " " * (room + 1) if room >= 0 else "\n" + " " * 20
            text += f"{k:6} {name}{gap}{place:2} {value:>13} {'':27} {dual:>13}\n"
    return text + "End of output\n"


@pytest.mark.parametrize("value", ["2", "123.25"])
@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "utf-8") for name in ("é", "流量", "流量流量", "流量流量1", "größe_der_öfen")),
        *((name, "latin-1") for name in ("é", "größe", "größe_der_öl")),
    ],
)
def test_glpk_pads_names_by_bytes(name, encoding, value, written):
    model = written(f"Minimize\n {name}\nSubject To\n {name}: {name} >= {value}\nEnd\n", "m.lp")
    lines = [(name, "NL", value, 1)], [(name, "B", value, "")]
    text = glpk_report(value, *lines, encoding=encoding)
    report = audit(model, written(text, encoding=encoding))
    assert (report.verdict, report.basis.optimal, report.duals.gap) == ("exact", True, 0)


def test_highs_without_a_basis_in_glpks_layouts(written):
    model = written(FLOOR.format(2), "m.lp")
    raw = "s bas 3 1 f f 2\ni 1  4 0\ni 2  2 1\ni 3 b 2 0\nj 1  2 0\ne o f\n"
    report = audit(model, written(raw))
    assert (report.verdict, report.basis, report.duals.gap) == ("exact", None, 0)
    rows = [("idle", "", 4, ""), ("floor", "", 2, ""), ("", "B", 2, "")]
    report = audit(model, written(glpk_report(2, rows, [("x", "", 2, "")], has_basis=False)))
    assert (report.verdict, report.basis, report.duals) == ("exact", None, None)


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize("has_names", [True, False])
def test_a_row_with_the_objectives_value_is_not_taken_for_it(first, has_names, written):
    rows = [("idle", "B", 0, 0), ("floor", "NL", 0, 1)]
    rows.insert(0 if first else 2, ("", "B", 0, 0))
    lines = [f"i {i} {at[-1].lower()} {x} {y}\n" for i, (_, at, x, y) in enumerate(rows, 1)]
    raw = f"s bas 3 1 f f 0\n{''.join(lines)}j 1 b 0 0\ne o f\n"
    text = glpk_report(0, rows, [("x", "B", 0, "")]) if has_names else raw
    report = audit(written(FLOOR.format(0), "m.lp"), written(text))
    assert (report.verdict, report.basis.optimal, report.duals.violations) == ("exact", True, ())


def test_highs_states_0_for_a_constant_objective(written):
    model = written("Minimize\n 0 x + 5\nSubject To\n cap: x <= 1\nEnd\n", "m.lp")
    text = "s bas 2 1 f f 0\ni 1 b 0 0\ni 2 b 5 0\nj 1 l 0 0\ne o f\n"
    assert audit(model, written(text)).verdict == "exact"


def test_a_constant_that_is_lost_in_the_points_digits(written):
    model = written("Minimize\n x - 2\nSubject To\n floor: x >= 3273644\nEnd\n", "m.lp")
    lines = [("floor", "NL", "3.27364e+06", 1)], [("x", "B", "3.27364e+06", "")]
    report = audit(model, written(glpk_report(3273646, *lines)))
    assert report.verdict == "accurate" and "constant" in report.notes[0]
    assert audit(model, written(glpk_report(3273656, *lines))).verdict == "wrong-value"


def test_cbc_renames_all_rows_if_one_is_called_as_the_objective(written):
    model = written("Minimize\n x\nSubject To\n obj: x >= 2\nEnd\n", "m.lp")
    report = audit(model, written("Optimal - objective value 2\n0 cons0 2 1\n0 x 2 0\n"))
    assert (report.verdict, report.duals.gap) == ("exact", 0)


def test_a_column_may_be_called_as_cbcs_filler(written):
    model = written("Maximize\n _dummy_\nSubject To\nBounds\n _dummy_ <= 2\nEnd\n", "m.lp")
    assert audit(model, written("NAME\n UL _dummy_\nENDATA\n")).point_objective == 2


@pytest.mark.parametrize("order", [1, -1])
def test_soplex_offers_no_optimum_without_duals(order, written):
    model = written("Maximize\n x\nSubject To\n floor: x >= 2\nEnd\n", "m.lp")
    point = written("Primal solution (name, value):\nx 2\nAll other variables are zero.\n")
    files = [point, written("No dual information available.\n", "answer.dual")][::order]
    report = audit(model, *files)
    assert (report.verdict, report.status) == ("undecided", "unbounded")
    assert audit(model, point).verdict == "wrong-status"


def test_infeasible_for_unbounded_is_wrong_and_explained(written):
    model = written("Maximize\n x\nSubject To\n floor: x >= 2\nEnd\n", "m.lp")
    report = audit(model, written("Infeasible - objective value 0\n0 x 0 1\n"))
    assert report.verdict == "wrong-status" and "no optimum exists" in report.cause


def test_the_names_that_gurobi_makes_up_are_explained(tmp_path):
    (model := tmp_path / "m.lp").write_text(FLOOR.format(2))
    (answer := tmp_path / "m.sol").write_text("# Objective value = 2\nC0(1) 2\n")
    with pytest.raises(InputError, match="if a name holds a space, Gurobi"):
        audit(read(model), answer)
