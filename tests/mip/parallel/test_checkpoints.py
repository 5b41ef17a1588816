"""A checkpoint folder is tied to its model, and nothing in it can make an answer wrong."""

import hashlib
import json
import re
import shutil

import pytest

import exactlp
from exactlp.errors import ExactLPWarning, InputError
from exactlp.formats.checkpoint import CheckpointFolder
from tests.integer_programs import knapsack
from tests.pieces import split_eagerly
from tests.processes import ROOT

PROBLEM, OPTIMUM = knapsack(1, items=14), 814
STORED = ROOT / "tests" / "data" / "checkpoint-1"
RECORD = re.compile(rb"\n@ \w+ \d+\n")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """The folder of a search that has ended, and its nodes."""
    folder = tmp_path_factory.mktemp("finished")
    with pytest.MonkeyPatch.context() as patch:
        split_eagerly(patch.setattr)
        return folder, exactlp.solve(PROBLEM, checkpoint=folder).statistics["nodes"]


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "saved")


def nodes_to_finish(folder):
    result = exactlp.solve(PROBLEM, checkpoint=folder)
    assert (result.status, result.objective) == ("optimal", OPTIMUM)
    return result.statistics["nodes"]


def bodies(folder):
    return RECORD.split((folder / "pieces.txt").read_bytes())[1:]


def rewrite(folder, records):
    """Write records with the right digests, as a forger or a faulty worker would."""
    heads = [f"\n@ {hashlib.sha256(body).hexdigest()} {len(body)}\n".encode() for body in records]
    (folder / "pieces.txt").write_bytes(b"".join(map(bytes.__add__, heads, records)))


def test_a_finished_search_is_only_checked_again(folder):
    assert nodes_to_finish(folder) == 0


def test_the_stored_sample_is_resumed(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "saved")
    problem = exactlp.read(folder / "model.lp")
    stopped = exactlp.solve(problem, checkpoint=folder, node_limit=0)
    assert stopped.statistics["closed_subtrees"] > 3 and stopped.bound >= OPTIMUM
    assert exactlp.solve(problem, checkpoint=folder).objective == OPTIMUM


def test_a_torn_end_costs_the_last_pieces(folder, finished):
    text = (folder / "pieces.txt").read_bytes()
    (folder / "pieces.txt").write_bytes(text[: len(text) * 4 // 5] + bytes(100))
    with pytest.warns(ExactLPWarning, match="passed over 1 record"):
        assert 0 < nodes_to_finish(folder) < finished[1] / 2
        assert nodes_to_finish(folder) == 0


@pytest.mark.parametrize("word", [b'"point"', b"\nroot ", b"\nopen ", b"\nclose "])
def test_a_damaged_record_costs_no_other(folder, finished, word):
    text = (folder / "pieces.txt").read_bytes()
    place = text.rindex(word) + 2
    (folder / "pieces.txt").write_bytes(text[:place] + b"\xff" + text[place + 1 :])
    with pytest.warns(ExactLPWarning, match="passed over 1 record"):
        assert nodes_to_finish(folder) < finished[1] / 4


@pytest.mark.parametrize("steps", [b"close\n", b"close ?\n", b"", b"root {}\n"])
def test_a_false_piece_is_searched_again(folder, finished, steps):
    records = bodies(folder)
    last = max(k for k, body in enumerate(records) if b"\nbranch" in body)
    records[last] = records[last].partition(b"\n")[0] + b"\n" + steps
    rewrite(folder, records)
    with pytest.warns(ExactLPWarning, match="damaged or false"):
        assert 0 < nodes_to_finish(folder) < finished[1] / 4
    assert nodes_to_finish(folder) == 0


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (rb'"point": "[^"]*', b'"point": "' + b"1 " * 14),
        (rb'"rows": \[', b'"rows": [999, '),
        (rb"(\nopen \w+) -", rb"\1 "),
    ],
    ids=["point", "hints", "bounds"],
)
def test_false_claims_are_not_believed(folder, old, new):
    rewrite(folder, [re.sub(old, new, body) for body in bodies(folder)])
    with pytest.warns(ExactLPWarning, match="damaged or false"):
        assert nodes_to_finish(folder) > 0


def test_a_root_line_inside_a_closed_case_is_seen(folder):
    hidden = b"\nlemma >= 0\nroot \nclose\nroot "
    rewrite(folder, [body.replace(b"\nroot ", hidden) for body in bodies(folder)[:8]])
    with pytest.warns(ExactLPWarning, match="damaged or false"):
        assert nodes_to_finish(folder) > 0


def test_another_model_or_bound_is_refused(folder):
    before = bodies(folder)
    with pytest.raises(InputError, match="belongs to another model"):
        exactlp.solve(PROBLEM.replace(constant=PROBLEM.constant + 1), checkpoint=folder)
    with pytest.raises(InputError, match="belongs to a run with no bound"):
        exactlp.solve(PROBLEM, checkpoint=folder, bound=5000)
    assert bodies(folder) == before


def test_a_bound_is_settled_in_several_runs(tmp_path):
    keywords = {"checkpoint": tmp_path, "bound": OPTIMUM}
    assert exactlp.solve(PROBLEM, node_limit=20, **keywords).beats(OPTIMUM) is None
    assert exactlp.solve(PROBLEM, **keywords).beats(OPTIMUM) is False


def test_a_folder_in_use_is_refused(folder):
    other = CheckpointFolder(folder, PROBLEM)
    with pytest.raises(InputError, match="another run is using it"):
        nodes_to_finish(folder)
    other.close()
    assert nodes_to_finish(folder) == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "damaged"),
        ("[" * 10**5, "damaged"),
        (None, "missing"),
        (json.dumps({"format": "exactlp-checkpoint", "version": 2}), "needs a newer exactlp"),
    ],
    ids=["empty", "deep", "missing", "newer"],
)
def test_a_damaged_tie_is_refused(folder, text, cause):
    (folder / "checkpoint.json").unlink()
    if text is not None:
        (folder / "checkpoint.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        nodes_to_finish(folder)


def test_bad_arguments(tmp_path):
    (tmp_path / "file").touch()
    for keywords, message in [
        ({"checkpoint": tmp_path / "file"}, "a file is in its way"),
        ({"checkpoint": ""}, "cannot use the checkpoint folder"),
        ({"checkpoint": 3}, "expected a path"),
        ({"checkpoint": tmp_path, "lazy": id}, "lazy rows"),
        ({"jobs": 0}, "jobs must be an integer of at least 1"),
        ({"jobs": 2, "pricing": type("Local", (), {})()}, "cannot be sent to a worker"),
    ]:
        with pytest.raises(InputError, match=message):
            exactlp.solve(PROBLEM, **keywords)
    with pytest.warns(ExactLPWarning, match="linear program is solved in one piece"):
        exactlp.solve(PROBLEM, relax=True, checkpoint=tmp_path / "unused")
