import bz2
import gzip
import io
import json
import lzma

import pytest

import exactlp
from exactlp import ExactLPWarning, InputError, check, read_certificate, solve, write_certificate
from exactlp.files.certificates import ensure_certificate_path
from exactlp.formats.certificate_json import certificate_to_dict
from exactlp.formats.models import read_problem
from tests.lps import DATA, answer, random_lp

SAMPLES = DATA / "certificates"
MODEL, CERTIFICATE = SAMPLES / "optimal.lp", SAMPLES / "optimal.v1.json"
PROOF = DATA / "vipr" / "valid_split.vipr"


def solved(name):
    return solve(read_problem(SAMPLES / f"{name}.lp"))


@pytest.mark.parametrize("name", ["c.json", "c.JSON.gz", "é c.vipr", "c.vipr.gz"])
def test_what_is_written_checks(tmp_path, name):
    result = solved("optimal")
    path = write_certificate(result, str(tmp_path / name))
    assert [path] == [tmp_path / name] == list(tmp_path.iterdir())
    assert path.read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")
    assert check(result.problem, path).objective == 53000


def test_every_status_survives_a_file(tmp_path):
    statuses = set()
    for seed in range(40):
        result = solve(random_lp(seed), "simplex")
        path = write_certificate(result.certificate, tmp_path / "c.json")
        proven = check(result.problem, read_certificate(path))
        assert (proven.status, proven.objective) == answer(result)
        statuses.add(proven.status)
    assert len(statuses) == 3


def test_check_takes_every_form():
    result = solved("optimal")
    model = exactlp.Model.from_problem(result.problem)
    forms = [result, result.certificate, certificate_to_dict(result.certificate), str(CERTIFICATE)]
    assert [check(model, form).objective for form in forms] == [53000] * 4


def test_misuse_is_explained(tmp_path):
    result = solved("optimal")
    for call, message in [
        (lambda: check(result.problem), "needs a model and a certificate"),
        (lambda: check(result.problem, 5), "expected a certificate or a result"),
        (lambda: check(CERTIFICATE), "needs its model"),
        (lambda: check(MODEL), "neither a JSON certificate nor a VIPR proof"),
        (lambda: read_certificate(PROOF), "pass its path to check"),
        (lambda: write_certificate(result.certificate, tmp_path / "c.vipr"), "the result itself"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "save",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: bz2.compress(text.encode()),
        lambda text: lzma.compress(text.encode()),
        lambda text: text.encode("utf-16"),
        lambda text: ("\n" + text).replace("\n", "\r\n").encode("utf-8-sig"),
    ],
)
def test_the_content_decides_the_format(tmp_path, save):
    (tmp_path / "a.vipr").write_bytes(save(CERTIFICATE.read_text()))
    (tmp_path / "b.json").write_bytes(save(PROOF.read_text()))
    assert check(read_problem(MODEL), tmp_path / "a.vipr").objective == 53000
    assert check(tmp_path / "b.json").objective == 1


@pytest.mark.parametrize("suffix", ["", ".gz"])
def test_json_stands_in_where_vipr_cannot_say_it(tmp_path, suffix):
    result = solved("unbounded")
    for _ in range(2):
        with pytest.warns(ExactLPWarning, match="VIPR cannot express the status 'unbounded'"):
            path = write_certificate(result, tmp_path / f"p.vipr{suffix}")
        assert [path] == [tmp_path / f"p.json{suffix}"] == list(tmp_path.iterdir())
    assert check(result.problem, path).status == "unbounded"


def test_the_stand_in_spares_another_file(tmp_path):
    (tmp_path / "p.json").write_text("{}")
    with pytest.warns(ExactLPWarning):
        path = write_certificate(solved("unbounded"), tmp_path / "p.vipr")
    assert (path.name, (tmp_path / "p.json").read_text()) == ("p.vipr.json", "{}")


def test_a_bad_path_is_refused_beforehand(tmp_path):
    problem = read_problem(SAMPLES / "integer.lp")
    for name, message in [
        ("c.txt", "must end in .json"),
        ("c.lean.gz", "must end in .json"),
        ("missing/c.json", "does not exist"),
    ]:
        with pytest.raises(InputError, match=message):
            ensure_certificate_path(tmp_path / name, problem)
    ensure_certificate_path(tmp_path / "c.lean", problem)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ('"110"', '"111"', 1, "invalid: row steel: activity 884 exceeds upper bound 880"),
        ('"wood"', '"w\\u001bod"', 1, "invalid: the model has no row named 'w\\x1bod'"),
        ('"dual"', '"duals"', 1, "invalid: no evidence is given for the bound"),
        ('"dual"', '"proof": "omitted", "duals"', 3, "incomplete: its proof is omitted"),
        ('"110"', "110", 2, "c.json:7: 'x' of 'primal': a number must be a string"),
    ],
)
def test_exit_codes(cli, tmp_path, old, new, code, words):
    (tmp_path / "c.json").write_text(CERTIFICATE.read_text().replace(old, new))
    run = cli("check", MODEL, "--literal", tmp_path / "c.json")
    assert run.code == code
    assert words in (run.err if code == 2 else run.out)


@pytest.mark.parametrize("name", ["optimal", "infeasible", "unbounded"])
def test_the_output_of_solve_can_be_piped_in(cli, monkeypatch, name):
    printed = cli("solve", SAMPLES / f"{name}.lp", "--json").out
    assert "statistics" in json.loads(printed)
    monkeypatch.setattr("sys.stdin", io.StringIO(printed))
    run = cli("check", SAMPLES / f"{name}.lp", "-")
    assert (run.code, name in run.out) == (0, True)


@pytest.mark.parametrize(
    "content", [b"", bytes(range(256)), gzip.compress(PROOF.read_bytes())[:-4], b"VER 1.0\nVAR"]
)
def test_an_unreadable_file_gets_one_line(cli, tmp_path, content):
    (tmp_path / "p.vipr").write_bytes(content)
    run = cli("check", tmp_path / "p.vipr")
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert "p.vipr:" in run.err
