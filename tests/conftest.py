import os
import shutil

import pytest

from tests.lab import Lab, open_lab
from tests.postgres import Postgres, find_programs

pytest_plugins = ["tests.luck.fixing", "tests.pace.plugin"]


@pytest.fixture(scope="session")
def postgres():
    if not find_programs():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PostgreSQL is not installed")
    # No test needs Postgres to outlive a crash of its own.
    with Postgres(fsync="off") as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        yield f"sqlite:///{tmp_path}/fewlabels.db"
    else:
        with request.getfixturevalue("postgres").empty_schema() as url:
            yield url


@pytest.fixture(scope="session")
def new_sqlite_file(tmp_path_factory):
    """To be copied, which is far quicker than migrating."""
    folder = tmp_path_factory.mktemp("new")
    with open_lab(folder):
        pass
    return folder / "fewlabels.db"


@pytest.fixture
def lab(database_url, tmp_path, new_sqlite_file):
    """The whole application in this process, on each database."""
    if database_url.startswith("sqlite"):
        _copy_if_absent(new_sqlite_file, tmp_path)
    with open_lab(tmp_path, database_url) as lab:
        yield lab


@pytest.fixture
def sqlite_lab(tmp_path, new_sqlite_file):
    """For behaviour in which the database plays no part."""
    _copy_if_absent(new_sqlite_file, tmp_path)
    with open_lab(tmp_path) as lab:
        yield lab


@pytest.fixture
def trusted_model(monkeypatch):
    """Studies take the paper's method, whose fit is the one that other software gives."""
    monkeypatch.setattr(Lab, "study_fields", {"estimator": "unweighted", "variance": "model"})


def _copy_if_absent(file, folder):
    if not (folder / file.name).exists():
        shutil.copy(file, folder)
