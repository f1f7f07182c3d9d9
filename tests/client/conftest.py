import pytest

from fewlabels.client import Client
from tests.lab import synthetic_table
from tests.servers import Server

TOKEN = "fl_a_secret_for_these_tests_only"


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(
        tmp_path_factory.mktemp("client"),
        admin_token=TOKEN,
        max_bytes=20 * 2**20,
        webhook_networks="127.0.0.1",
    ) as server:
        server.token = TOKEN
        yield server


@pytest.fixture
def client(server):
    with Client(server.url, token=server.token) as client:
        yield client


@pytest.fixture
def truth():
    return synthetic_table()


@pytest.fixture
def study(client, truth):
    return client.create_study(
        client.upload(truth[["x", "z", "solvent"]]), family="linear", budget=100, estimator="unweighted"
    )


@pytest.fixture
def pauses(monkeypatch):
    """Retries do not wait; this lists how long they would have."""
    pauses = []
    monkeypatch.setattr("fewlabels.client.connection.sleep", pauses.append)
    return pauses
