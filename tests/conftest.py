import pytest

from tests.lab import open_lab
from tests.servers import Postgres

pytest_plugins = ["tests.luck.fixing"]


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        yield f"sqlite:///{tmp_path}/fewlabels.db"
    else:
        with request.getfixturevalue("postgres").empty_schema() as url:
            yield url


@pytest.fixture
def lab(database_url, tmp_path):
    """The whole application in this process, on each database."""
    with open_lab(tmp_path, database_url) as lab:
        yield lab


@pytest.fixture
def sqlite_lab(tmp_path):
    """For behaviour in which the database plays no part."""
    with open_lab(tmp_path) as lab:
        yield lab
