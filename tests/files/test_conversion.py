"""`check --certificate` writes a saved proof in another format, and only a true one."""

import json

import pytest

import exactlp
from tests.lps import DATA
from tests.processes import ROOT

PENTAGON = DATA / "certificates" / "pentagon.lp"


def claim_in(path):
    return path.read_text(encoding="utf-8").splitlines()[1].partition("result: ")[2]


@pytest.mark.parametrize(("model", "best"), [(PENTAGON, 2), (ROOT / "examples/workshop.lp", 53000)])
def test_a_json_proof_is_converted_without_solving(cli, tmp_path, monkeypatch, model, best):
    cli("solve", model, "--certificate", tmp_path / "p.json")
    monkeypatch.setattr("exactlp.solver.solve", None)
    for name in ("q.vipr", "q.json.gz", "Q.lean"):
        assert cli("check", model, tmp_path / "p.json", "--certificate", tmp_path / name).code == 0
    for name in ("q.vipr", "q.json.gz"):
        assert exactlp.check(exactlp.read(model), tmp_path / name).objective == best
    assert claim_in(tmp_path / "Q.lean") == f"model.HasOptimum {best}"


@pytest.mark.parametrize("source", ["p.json", "p.vipr"])
def test_a_bound_is_converted(cli, tmp_path, source):
    cli("solve", PENTAGON, "--bound", "3", "--certificate", tmp_path / source)
    command = "check", PENTAGON, tmp_path / source, "--certificate", tmp_path / "Q.lean"
    assert cli(*command).code == 3 and not (tmp_path / "Q.lean").exists()
    assert cli(*command, "--bound", "3").code == 0
    assert claim_in(tmp_path / "Q.lean").endswith("model.HasBound 3")


def test_a_vipr_proof_is_proven_again(tmp_path):
    model = exactlp.read(PENTAGON)
    source = exactlp.write_certificate(exactlp.solve(model), tmp_path / "p.vipr")
    path = exactlp.write_certificate(source, tmp_path / "q.json", model=model)
    assert exactlp.check(model, path).objective == 2


def test_a_false_proof_is_not_written(cli, tmp_path):
    path = tmp_path / "p.json"
    cli("solve", PENTAGON, "--certificate", path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"objective": "3"}))
    assert cli("check", PENTAGON, path, "--certificate", tmp_path / "Q.lean").code == 1
    assert cli("check", PENTAGON, path, "--certificate", tmp_path / "Q.txt").code == 2
    assert cli("check", path, "--certificate", tmp_path / "Q.lean").code == 2
    with pytest.raises(exactlp.InputError, match="pass model="):
        exactlp.write_certificate(path, tmp_path / "Q.lean")
    assert list(tmp_path.iterdir()) == [path]
