import pytest

from components.server.application import build_server


@pytest.fixture(scope="module")
def client():
    return build_server().test_client()
