import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from fractions import Fraction

import pytest

import exactlp
from exactlp import InputError
from exactlp.batch import audit_batch, backends, solve_batch
from exactlp.batch.journal import JOURNAL
from exactlp.cli.main import main
from exactlp.methods.simplex.pricing import RULES
from exactlp.workers import cluster
from tests.batch.mishaps import KILL, Die, hang
from tests.dask_cluster import loopback_cluster
from tests.lps import DATA, make_problem, random_lp
from tests.methods.simplex.cases import klee_minty
from tests.processes import ROOT, posix_only


def small(side):
    return f"Maximize\n obj: x\nSubject To\n c: 3 x <= {side}\nEnd\n"


ENDLESS = ("--method", "simplex", "--pricing", "dantzig")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "models").mkdir()
    for k in range(4):
        (tmp_path / "models" / f"m{k}.lp").write_text(small(k))
    return tmp_path / "models"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def summary(out):
    with open(out / "summary.csv", newline="", encoding="utf-8") as file:
        return {row["model"]: row for row in csv.DictReader(file)}


def certificates(out):
    return {path.name: path.read_bytes() for path in out.glob("*.json")}


def solved_again(batch):
    return [name for name, entry in batch.items() if not entry.resumed]


def with_doomed():
    return {"a": random_lp(1), "doomed": klee_minty(2).replace(name="doomed"), "b": random_lp(2)}


def test_the_command_writes_certificates_and_a_summary(cli, folder, out):
    (folder / "notes.txt").write_text("no model")
    run = cli("batch", folder, folder / "m1.lp", "--output", out, "--jobs", 1)
    assert (run.code, run.err, run.out.splitlines()[0]) == (0, "", "4 models: 4 optimal")
    assert [row["objective"] for row in summary(out).values()] == ["0", "1/3", "2/3", "1"]
    assert cli("check", folder / "m2.lp", out / "m2.lp.json").code == 0
    assert "(4 from an earlier run)" in cli("batch", folder, "--output", out).out
    assert solved_again(solve_batch(folder, out)) == []


@posix_only
def test_a_bad_model_costs_only_itself(cli, folder, out):
    solve_batch(folder, out, jobs=1)
    (folder / "m0.lp").write_text("Maximize\n obj: x y\nEnd\n")
    (folder / "noise.mps").write_bytes(bytes(range(256)))
    os.mkfifo(folder / "pipe.lp")
    run = cli("batch", folder, folder / "gone.lp", "--output", out, "--jobs", 1)
    assert run.code == 2
    assert f"m0.lp: error: {folder / 'm0.lp'}:2: " in run.out
    errors = [name for name, row in summary(out).items() if row["status"] == "error"]
    assert errors == ["m0.lp", "noise.mps", "pipe.lp", "gone.lp"]
    assert sorted(certificates(out)) == ["m1.lp.json", "m2.lp.json", "m3.lp.json"]


def test_only_what_has_changed_is_solved_again(folder, out):
    solve_batch(folder, out, jobs=1)
    before = certificates(out)
    (folder / "m0.lp").write_text(small(9))
    (out / "m1.lp.json").write_bytes(before["m2.lp.json"])
    with open(out / JOURNAL, "a") as journal:
        journal.write('\n[1]\n{"version": 1, "name": "m3.lp"}\n{"version": 1, "na')
    batch = solve_batch(folder, out, jobs=1)
    assert solved_again(batch) == ["m0.lp", "m1.lp", "m3.lp"]
    assert [entry.objective for entry in batch.values()] == [3, Fraction(1, 3), Fraction(2, 3), 1]
    assert certificates(out)["m1.lp.json"] == before["m1.lp.json"]
    assert solved_again(solve_batch(folder, out)) == []
    assert len(solved_again(solve_batch(folder, out, jobs=1, method="simplex"))) == 4


def test_a_stored_journal_of_version_1_resumes(tmp_path):
    sample = shutil.copytree(DATA / "batch", tmp_path / "sample")
    entry = solve_batch(sample, sample / "output")["third.lp"]
    assert (entry.resumed, entry.objective) == (True, Fraction(1, 3))


def test_the_time_limit_is_each_models_own(out):
    models = {"slow": klee_minty(60), "quick": klee_minty(2)}
    options = {"jobs": 1, "pricing": "dantzig"}
    batch = solve_batch(models, out, time_limit=2, **options)
    assert (batch["slow"].status, batch["slow"].message) == ("unknown", "time limit reached")
    assert batch["quick"].objective == 100
    assert solved_again(solve_batch(models, out, time_limit=2, **options)) == []
    assert solved_again(solve_batch(models, out, time_limit=2.1, **options)) == ["slow"]


def test_a_stuck_worker_is_stopped(out, monkeypatch):
    monkeypatch.setattr(backends, "GRACE_SECONDS", 0)
    models = {"doomed": with_doomed()["doomed"]}
    entry = solve_batch(models, out, time_limit=1, method="simplex", observer=hang)["doomed"]
    assert (entry.status, entry.message, entry.certificate) == (
        "unknown",
        "time limit reached",
        None,
    )


def test_a_killed_worker_loses_nothing(tmp_path, out):
    batch = solve_batch(
        with_doomed(), out, jobs=1, method="simplex", observer=Die(tmp_path / "died")
    )
    assert (tmp_path / "died").exists()
    assert (batch["doomed"].objective, len(certificates(out))) == (100, 3)


@posix_only
def test_a_model_that_kills_every_worker_is_reported(out):
    solve_batch(with_doomed(), out, jobs=1, method="simplex", observer=Die())
    row = summary(out)["doomed"]
    assert (row["status"], row["message"]) == ("failed", "its worker died twice (signal 9)")
    assert sorted(certificates(out)) == ["a.json", "b.json"]


@posix_only
def test_an_interrupted_solve_stops_the_batch(out):
    with pytest.raises(KeyboardInterrupt):
        solve_batch(
            with_doomed(), out, jobs=1, method="simplex", observer=Die(signal=signal.SIGINT)
        )
    assert [row["status"] for row in summary(out).values()][1:] == ["pending", "pending"]


@posix_only
@pytest.mark.parametrize("stop", [signal.SIGINT, KILL])
def test_an_interrupted_run_resumes(cli, folder, out, stop):
    exactlp.write(klee_minty(60), folder / "m2.lp")
    words = ["batch", folder, "--output", out, "--jobs", "1", *ENDLESS]
    with subprocess.Popen([sys.executable, "-m", "exactlp", *words], stderr=subprocess.PIPE) as run:
        try:
            while not (out / JOURNAL).exists() or (out / JOURNAL).read_text().count("}") < 2:
                assert run.poll() is None
                time.sleep(0.02)
            run.send_signal(stop)
            # The worker, too, holds this pipe until it ends.
            errors = run.communicate(timeout=60)[1]
        finally:
            run.kill()
    if stop == signal.SIGINT:
        assert (run.returncode, b"the same command resumes" in errors) == (3, True)
        assert [row["status"] for row in summary(out).values()] == ["optimal"] * 2 + ["pending"] * 2
    (folder / "m2.lp").write_text(small(2))
    assert "4 models: 4 optimal (2 from an earlier run)" in cli(*words).out


def test_names_cannot_run_as_formulas_and_long_optima_survive(out):
    names = ["=1+1", "+a", "-a", "@a", " =a", "a;=b", "\t=a", "a,\n=b"]
    models = dict.fromkeys(names, make_problem([-1], bounds=[(0, 10**5000)]))
    solve_batch(models, out, jobs=1)
    rows = summary(out)
    assert list(rows) == ["'=1+1", "'+a", "'-a", "'@a", "' =a", "a;'=b", "\\t=a", "a,\\n=b"]
    assert (rows["'+a"]["objective"], rows["'+a"]["decimal"]) == ("-1" + "0" * 5000, "-1e+5000")
    entry = solve_batch(models, out)["+a"]
    assert entry.resumed and entry.objective == -(10**5000)


def test_an_audit_of_a_folder(cli, folder, out):
    for name, value in {"m0.sol": "0", "m1.lp.sol": "0.333333333", "m2.sol": "0.5"}.items():
        (folder / name).write_text(f"x {value}\n")
    words = ("batch", folder, "--solutions", folder, "--output", out, "--jobs", 1)
    assert cli(*words).code == 1
    rows = summary(out)
    assert [row["verdict"] for row in rows.values()] == ["exact", "accurate", "wrong-value", ""]
    assert rows["m3.lp"]["message"] == "it has no solution file"
    assert json.loads(certificates(out)["m2.lp.json"])["objective"] == "2/3"
    (folder / "m3.sol").write_text("x one\n")
    batch = audit_batch(folder, folder, out, jobs=1)
    assert solved_again(batch) == ["m3.lp"]
    assert batch["m3.lp"].message.startswith(f"{folder / 'm3.sol'}:")
    loose = audit_batch(folder / "m2.lp", {"m2.lp": folder / "m2.sol"}, out, tolerance="1/2")
    assert loose["m2.lp"].verdict == "accurate"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--jobs", "0"], "jobs must be"),
        (["--jobs", "2", "--scheduler", "unused"], "with a scheduler"),
        (["--scheduler", ""], "scheduler must be an address"),
        (["--tolerance", "1"], "needs --solutions"),
        (["--solutions", "models", "--relax"], "no method flags"),
        (["--solutions", "out"], "output must not be"),
        (["--solutions", "gone"], "gone: No such file"),
        (["--option", "jobs=2"], "cannot be set"),
        (["--node-limit", "-1"], "node_limit must be"),
        (["--output", "models/m0.lp"], "as a folder"),
        (["other/m0.lp"], "would share one certificate"),
        (["."], "holds no model"),
    ],
)
def test_bad_usage_is_refused_before_any_work(cli, folder, out, monkeypatch, words, message):
    monkeypatch.chdir(folder.parent)
    run = cli("batch", "--output", "out", "models", *words)
    assert (run.code, run.out, out.exists()) == (2, "", False)
    assert message in run.err


def test_a_key_cannot_leave_the_output_folder(out):
    with pytest.raises(InputError, match="cannot serve as a file name"):
        solve_batch({"../a": random_lp(1)}, out)


def test_a_scheduler_that_does_not_answer(folder, out, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            solve_batch(folder, out, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


@posix_only
def test_a_killed_client_leaves_no_process_on_the_cluster(tmp_path, monkeypatch):
    import psutil

    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    script = (
        "import pathlib, sys, exactlp.batch; from tests.batch.mishaps import Announce\n"
        "exactlp.batch.solve_batch('examples/workshop.lp', sys.argv[1], scheduler=sys.argv[2], "
        "method='simplex', observer=Announce(pathlib.Path(sys.argv[1], 'pid')))"
    )
    with loopback_cluster(1) as dask:
        command = [sys.executable, "-c", script, tmp_path, dask.address]
        with subprocess.Popen(command, cwd=ROOT) as client:
            while not (tmp_path / "pid").exists() and client.poll() is None:
                time.sleep(0.02)
            solver = psutil.Process(int((tmp_path / "pid").read_text()))
            client.kill()
        solver.wait(60)
        batch = solve_batch({"next": klee_minty(2)}, tmp_path, scheduler=dask.address)
        assert batch["next"].objective == 100
        assert psutil.Process(dask.workers[0].pid).children() == []


def test_file_names_suit_every_system(out):
    names = ['a:*?"<>|', "Plan", "plan", "NUL.lp", "é", "e\u0301"]
    models = {name: make_problem([-1], bounds=[(0, k)]) for k, name in enumerate(names)}
    batch = solve_batch(models, out, jobs=1)
    files = [batch[name].certificate.name for name in names]
    assert files[:2] == ["a%3A%2A%3F%22%3C%3E%7C.json", "Plan.json"]
    assert files[2].startswith("plan~") and files[3] == "_NUL.lp.json" and "~" in files[5]
    for k, name in enumerate(names):
        assert exactlp.check(models[name], batch[name].certificate).objective == -k
    assert solved_again(solve_batch(dict(reversed(models.items())), out)) == []


def test_a_run_cut_short_keeps_an_earlier_proof(folder, out):
    proof = solve_batch(folder / "m1.lp", out, jobs=1)["m1.lp"].certificate
    entry = solve_batch(folder / "m1.lp", out, jobs=1, method="simplex", time_limit=0)["m1.lp"]
    assert (entry.status, entry.certificate.name) == ("unknown", "m1.lp.weaker.json")
    assert "m1.lp.json proves more" in entry.message
    assert exactlp.check(exactlp.read(folder / "m1.lp"), proof).objective == Fraction(1, 3)


def test_processes_and_a_cluster_give_the_same_certificates(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the workers are elsewhere, so these paths mean nothing to them
    os.mkdir("models")
    models = {f"m{seed}": random_lp(seed, 6, 8) for seed in range(200)}
    for k, name in enumerate(list(models)[::4]):
        models[name] = f"models/{name}.lp"
        (tmp_path / models[name]).write_text(small(k))
    local = solve_batch(models, "local", jobs=2)
    assert {entry.status for entry in local.values()} == {"optimal", "infeasible", "unbounded"}
    with loopback_cluster(2) as dask:

        def kill_a_worker(entry, done, total):
            if done == 120:
                dask.workers[0].kill()

        remote = solve_batch(models, "remote", scheduler=dask.address, progress=kill_a_worker)
        assert dask.workers[0].wait(60) != 0
    assert len(certificates(tmp_path / "local")) == 200
    assert certificates(tmp_path / "remote") == certificates(tmp_path / "local")
    for name, entry in remote.items():
        model = exactlp.read(models[name]) if isinstance(models[name], str) else models[name]
        proven = exactlp.check(model, entry.certificate)
        assert (proven.status, proven.objective) == (entry.status, entry.objective)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--option", "cust=1"), "no option 'cust'"),
        (("--pricing", "danzig"), "unknown pricing rule"),
        (("--method", "ellipsoid", "--option", "cuts=x"), "takes one of deep, central"),
    ],
)
def test_a_mistyped_flag_leaves_an_earlier_run_alone(folder, tmp_path, capsys, flags, message):
    output = tmp_path / "out"
    solve_batch(folder / "m1.lp", output, jobs=1)
    before = {path.name: path.read_bytes() for path in output.iterdir()}
    assert main(["batch", str(folder), "--output", str(output), *flags]) == 2
    assert message in capsys.readouterr().err
    assert {path.name: path.read_bytes() for path in output.iterdir()} == before


@pytest.mark.parametrize(
    "options",
    [
        *({"pricing": rule} for rule in (*RULES, "simpri:9,4,2")),
        {"method": "ellipsoid", "centre": "1,2,3", "radius": 9},
        {"cuts": False},
    ],
)
def test_options_that_suit_some_model_are_let_through(tmp_path, options):
    batch = solve_batch(tmp_path / "missing.lp", tmp_path / "out", jobs=1, **options)
    assert "No such file" in batch["missing.lp"].message


def test_an_empty_output_is_not_the_current_folder(folder):
    with pytest.raises(InputError, match="output must name a folder"):
        solve_batch(folder, "")


def test_a_model_that_turns_bad_keeps_its_old_certificate_aside(folder, out):
    proof = solve_batch(folder / "m0.lp", out, jobs=1)["m0.lp"].certificate
    before = proof.read_bytes()
    (folder / "m0.lp").write_text("nonsense")
    assert solve_batch(folder / "m0.lp", out, jobs=1)["m0.lp"].status == "error"
    assert not proof.exists()
    assert (out / "m0.lp.json.old").read_bytes() == before
