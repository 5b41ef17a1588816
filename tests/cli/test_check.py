import io

import pytest

from tests.lps import DATA
from tests.processes import modules_loaded_by

STORED, SOLVED = DATA / "certificates", DATA / "solutions"


@pytest.mark.parametrize(
    ("files", "code", "start"),
    [
        ([STORED / "optimal.lp", STORED / "optimal.v1.json"], 0, "valid: the optimal objective"),
        (
            [STORED / "infeasible.lp", STORED / "infeasible.v1.json"],
            0,
            "valid: the model is infeasible",
        ),
        (
            [STORED / "unbounded.lp", STORED / "unbounded.v1.json"],
            0,
            "valid: the model is unbounded",
        ),
        ([STORED / "integer.lp", STORED / "integer.v1.json"], 0, "valid: the optimal objective"),
        ([STORED / "integer.lp", STORED / "integer.v1.0.vipr"], 0, "valid: the optimal objective"),
        (
            [STORED / "infeasible.lp", STORED / "infeasible.v1.0.vipr"],
            0,
            "valid: the model is infeasible",
        ),
        (
            [STORED / "optimal.v1.0.vipr"],
            0,
            "valid: the optimal objective of the problem in the proof",
        ),
        (
            [SOLVED / "int.mps", SOLVED / "int.scip.vipr"],
            0,
            "valid: the optimal objective of the model is -58/3  ~ -19.3",
        ),
        ([STORED / "unbounded.lp", STORED / "optimal.v1.json"], 1, "invalid: "),
        (
            [SOLVED / "min.mps", SOLVED / "max.scip.vipr"],
            1,
            "invalid: the proof is not about this model",
        ),
        ([DATA / "vipr" / "false_rounding_continuous.vipr"], 1, "invalid: step"),
        ([STORED / "optimal.lp", STORED / "optimal.unknown.v1.json"], 3, "incomplete: "),
        ([SOLVED / "int.scip-weak.vipr"], 3, "incomplete: "),
    ],
)
def test_verdicts_and_exit_codes(files, code, start, cli):
    run = cli("check", *files)
    assert (run.code, run.err, run.out.count("\n")) == (code, "", 1)
    assert run.out.startswith(start)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ([STORED / "optimal.v1.json"], "needs its model"),
        ([STORED / "optimal.lp"], "neither a JSON certificate nor a VIPR proof"),
        ([STORED / "optimal.v1.json", STORED / "optimal.lp"], "this is JSON"),
        ([STORED / "optimal.lp", STORED / "gone.json"], "no such file"),
        (["-", "-"], "only one of the two"),
    ],
)
def test_unusable_files(files, cause, cli):
    run = cli("check", *files)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


@pytest.mark.parametrize(
    ("text", "limit"),
    [("[" * 200_000, "nesting"), (f"VER 1.0\nVAR {10**14}\nx y\n", "count")],
    ids=["nesting", "count"],
)
def test_limits_are_named(text, limit, cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(text))
    run = cli("check", STORED / "optimal.lp", "--literal", "-")
    assert run.code == 2
    assert f"--read-limit {limit}=N" in run.err


@pytest.mark.parametrize("name", ["optimal.v1.json", "integer.v1.json", "integer.v1.0.vipr"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_checking_loads_no_solver_code(name, jobs):
    code = "from exactlp.cli.main import main; assert main(['check', *sys.argv[1:]]) == 0"
    model = STORED / f"{name.split('.')[0]}.lp"
    loaded = modules_loaded_by(code, model, STORED / name, "--jobs", jobs)
    solving = ("solver", "mip", "guided", "methods", "linalg", "modeling", "analysis", "interop")
    unneeded = {*solving, "formats.mps", "formats.ine", "formats.solutions", "formats.lean"}
    assert not loaded & {f"exactlp.{module}" for module in unneeded}
    assert not loaded & {"numpy", "scipy", "highspy", "flint", "pysat"}


def test_a_lean_file_is_referred_to_lean(cli, tmp_path):
    assert cli("solve", STORED / "optimal.lp", "--certificate", tmp_path / "A.lean").code == 0
    run = cli("check", STORED / "optimal.lp", tmp_path / "A.lean")
    assert run.code == 2 and "run `lean` on it" in run.err


def test_an_unknown_flag_is_referred_to_its_commands_help(cli):
    run = cli("check", STORED / "optimal.lp", "--textbook")
    assert run.code == 2 and "see 'exactlp check --help'" in run.err
