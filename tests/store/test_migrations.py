import subprocess
import sys

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect

from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.migrate import _config, migrate
from fewlabels.store.schema import metadata

START_ON_SIGNAL = """
import sys
from fewlabels.store.database import Database
from fewlabels.store.migrate import migrate
print(flush=True)
sys.stdin.read()
migrate(Database(sys.argv[1]))
"""


@pytest.fixture
def database(database_url):
    database = Database(database_url)
    yield database
    database.close()


def run(database, statement):
    with database.write() as connection:
        connection.exec_driver_sql(statement)


def test_the_migrations_build_the_tables_that_the_code_uses(database):
    migrate(database)
    with database.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_earlier_receipts_learn_their_subject_where_the_answer_names_it(database):
    with database.write() as connection:
        config = _config()
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
    for key, answer in enumerate(['{"id":"ba_1","study_id":"st_1"}', '{"id":"ds_1"}', '{"accepted":1}']):
        run(database, f"INSERT INTO receipts VALUES ('local', '{key}', '', '2026-01-01', '{answer}')")
    migrate(database)
    with database.connect() as connection:
        subjects = connection.exec_driver_sql("SELECT subject_id FROM receipts ORDER BY key").scalars().all()
    assert subjects == ["st_1", "ds_1", None]


def test_processes_that_start_at_once_all_succeed(database_url):
    command = [sys.executable, "-c", START_ON_SIGNAL, database_url]
    starts = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(5)]
    for start in starts:
        start.stdout.readline()
    for start in starts:
        start.stdin.close()
    assert [start.wait() for start in starts] == [0] * 5


def test_a_newer_format_is_refused_untouched(database):
    migrate(database)
    run(database, "UPDATE alembic_version SET version_num = '9999'")
    database.close()
    before = database.path and database.path.read_bytes()
    with pytest.raises(StoreError, match="format 9999, from a newer release"):
        migrate(database)
    database.close()
    assert before == (database.path and database.path.read_bytes())


def test_another_programs_database_is_refused_untouched(database):
    run(database, "CREATE TABLE invoices (id INTEGER)")
    with pytest.raises(StoreError, match="invoices"):
        migrate(database)
    with database.connect() as connection:
        assert inspect(connection).get_table_names() == ["invoices"]


def test_a_failed_transaction_leaves_nothing_and_a_snapshot_holds_still(database):
    migrate(database)
    add, count = "INSERT INTO uploads VALUES ('a', '2026-01-01 00:00:00')", "SELECT count(*) FROM uploads"
    with pytest.raises(KeyError), database.write() as connection:
        connection.exec_driver_sql(add)
        raise KeyError
    with database.read() as snapshot:
        assert snapshot.exec_driver_sql(count).scalar() == 0
        run(database, add)
        assert snapshot.exec_driver_sql(count).scalar() == 0
    with database.connect() as connection:
        assert connection.exec_driver_sql(count).scalar() == 1


def test_sqlite_commits_reach_the_disk(tmp_path):
    database = Database(str(tmp_path / "new folder" / "lab.db"))
    migrate(database)
    with database.write() as connection:
        pragmas = [
            connection.exec_driver_sql(f"PRAGMA {name}").scalar()
            for name in ("journal_mode", "synchronous", "foreign_keys")
        ]
    assert pragmas == ["wal", 2, 1]


@pytest.mark.parametrize(
    ("url", "cause"), [("mysql://x/y", "not mysql"), ("sqlite://", "in memory"), ("://", "parsed")]
)
def test_an_unusable_url_is_refused(url, cause):
    with pytest.raises(StoreError, match=cause):
        Database(url)
