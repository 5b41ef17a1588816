import pytest


@pytest.fixture
def written(tmp_path):
    def write(text, name="answer.sol", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return write
