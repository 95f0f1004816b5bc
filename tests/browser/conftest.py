import pytest

from ..servers import waitress


@pytest.fixture(scope="package")
def dashboard():
    with waitress() as server:
        yield server
        assert "ERROR" not in server.log()


@pytest.fixture
def at(dashboard, visit):
    return lambda query="", **context: visit(f"{dashboard.url}?{query}", **context)
