"""SQLite as other systems build it."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from subprocess import PIPE, Popen

import pytest
from sqlalchemy import Engine, event
from sqlalchemy.exc import OperationalError

from fewlabels.service.base.errors import problem_of
from fewlabels.service.upkeep.backups import back_up, copy_database, restore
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


OTHER_PROCESS = """
import sys
from fewlabels.store.database import Database
from fewlabels.store.errors import Locked

database = Database(sys.argv[1], lock_seconds=0.05)
for _ in sys.stdin:
    try:
        with database.write():
            print("wrote", flush=True)
    except Locked:
        print("waited", flush=True)
"""


def test_no_process_can_commit_while_a_checkpoint_may_be_starting(tmp_path):
    """That is what sets off the WAL-reset bug."""
    path, answers = str(tmp_path / "lab.db"), []
    command, pipes = [sys.executable, "-c", OTHER_PROCESS, path], {"stdin": PIPE, "stdout": PIPE}
    with closing(Database(path)) as database, Popen(command, text=True, **pipes) as other:

        def try_writing(*_):
            print(file=other.stdin, flush=True)
            answers.append(other.stdout.readline().strip())

        migrate(database)
        with database.write() as connection:
            connection.commit()  # SQLite's own lock is free again, and its automatic checkpoint comes now.
            try_writing()
        event.listen(Engine, "before_cursor_execute", try_writing)
        try:
            database.erase_deleted()
        finally:
            event.remove(Engine, "before_cursor_execute", try_writing)
        try_writing()
    assert answers == ["waited", "waited", "wrote"]


def test_no_other_user_can_read_what_is_stored(tmp_path):
    def readable(folder):
        found = [one for one in folder.iterdir() if one.stat().st_mode & 0o077]
        return [file for one in found for file in (readable(one) if one.is_dir() else [one.name])]

    path, umask = tmp_path / "fewlabels.db", os.umask(0o022)
    try:
        with open_lab(tmp_path) as lab:
            study = lab.synthetic_study()
            study.measure(study.draw())
            study.draw("optimal")
            back_up(str(path), tmp_path / "monday.db")
            copy_database(str(path), str(tmp_path / "copy.db"))
            with lab.context.filling_spool() as spool, spool:
                assert os.fstat(spool.fileno()).st_mode & 0o077 == 0
            assert Path(f"{path}-wal").exists() and any((tmp_path / "cache" / "chunks").iterdir())
            assert readable(tmp_path) == []
        path.chmod(0o644)
        restore(str(path), tmp_path / "monday.db")
        assert readable(tmp_path) == []
        for mode, afterwards in ((0o644, 0o600), (0o640, 0o640)):
            path.chmod(mode)
            with open_lab(tmp_path):
                assert {file.stat().st_mode & 0o777 for file in (path, Path(f"{path}-wal"))} == {afterwards}
    finally:
        os.umask(umask)
