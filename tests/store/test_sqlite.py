"""SQLite as other systems build it."""

import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import Engine, event
from sqlalchemy.exc import OperationalError

from fewlabels.service.base.errors import problem_of
from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.migrate import migrate
from tests.lab import answer, ids_of, open_lab


@pytest.fixture
def plain_build():
    """The defaults of SQLite 3.31. Debian's build has others."""

    def configure(connection, _record):
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
        connection.execute("PRAGMA secure_delete = OFF")

    event.listen(Engine, "connect", configure, insert=True)
    yield
    event.remove(Engine, "connect", configure)


def test_the_loop_needs_no_more_than_999_variables(plain_build, tmp_path):
    with open_lab(tmp_path) as lab:
        study = lab.synthetic_study(rows=2500)
        batch = study.draw(size=1200)
        study.claim(1000)
        assert study.measure(batch)["accepted"] == 1200
        assert (
            answer(study.post("/exclusions", row_ids=ids_of(batch)[:1100], reason="x"), 200)["changed"]
            == 1100
        )
        assert study.fit()["rows_measured"] == 100
        assert lab.http.get(f"{study.path}/export").is_success
        assert lab.http.delete(f"/v1/datasets/{study.body['dataset_id']}?confirm=true").is_success


def test_a_rejected_statement_is_not_blamed_on_the_disk(plain_build, tmp_path):
    with closing(Database(str(tmp_path / "lab.db"))) as database, database.connect() as connection:
        with pytest.raises(OperationalError, match="too many SQL variables") as caught:
            connection.exec_driver_sql(f"SELECT 1 IN ({','.join('?' * 1000)})", (0,) * 1000)
        assert problem_of(caught.value).code == "internal_error"


def test_commits_reach_the_drive_on_macos_and_deleted_rows_are_zeroed(plain_build, tmp_path):
    with closing(Database(str(tmp_path / "lab.db"))) as database, database.write() as connection:
        for name in ("fullfsync", "secure_delete"):
            assert connection.exec_driver_sql(f"PRAGMA {name}").scalar() == 1


def test_a_release_that_is_too_old_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    with closing(Database(str(tmp_path / "lab.db"))) as database, pytest.raises(StoreError, match="3.24"):
        migrate(database)
