import pytest

from tests.pieces import eager_fixture

eager = pytest.fixture(eager_fixture, name="eager", autouse=True)
