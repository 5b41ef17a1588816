import pytest

import exactlp
from tests.lps import answer


@pytest.fixture
def recheck(tmp_path):
    """Require that both written forms of a result's proof show its answer."""

    def run(result):
        for name in ["proof.json"] + ["proof.vipr"] * (result.status != "unbounded"):
            path = exactlp.write_certificate(result, tmp_path / name)
            proven = exactlp.check(result.problem, path)
            assert (proven.status, proven.objective) == answer(result)

    return run
