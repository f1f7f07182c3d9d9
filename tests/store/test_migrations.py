import subprocess
import sys

import numpy as np
import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect, text

from fewlabels.service.records.batches import items_of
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
        differences = compare_metadata(MigrationContext.configure(connection), metadata)
    left_to_a_trigger = [] if database.path else [("add_fk", "fk_study_rows_study_id")]
    assert [(kind, thing.name) for kind, thing in differences] == left_to_a_trigger


def upgrade_to(database, revision):
    with database.write() as connection:
        config = _config()
        config.attributes["connection"] = connection
        command.upgrade(config, revision)


def test_earlier_items_keep_their_order_and_every_digit(database):
    upgrade_to(database, "0007")
    day, definition = "'2026-01-01'", '{"response":"y","labels":null}'
    run(database, f"INSERT INTO datasets VALUES ('ds', '', NULL, '[]', '[]', 9, false, {day})")
    run(
        database,
        "INSERT INTO studies (id, dataset_id, name, definition, notices, estimator, variance, revision, "
        "pool_revision, last_event, created_at) "
        f"VALUES ('st', 'ds', '', '{definition}', '[]', '', '', 0, 0, 0, {day})",
    )
    listed = {"drawn": [(2**40, 0.1 + 0.2, 1), (3, 5e-324, 4), (7, 1 / 3, 1)], "designed": [(3, None, 1)]}
    for number, (batch, items) in enumerate(listed.items()):
        run(
            database,
            "INSERT INTO batches (id, study_id, number, revision, request, rule, notices, created_by, "
            f"created_at) VALUES ('{batch}', 'st', {number}, 0, '{{}}', '{{}}', '[]', '', {day})",
        )
        with database.write() as connection:
            add = text("INSERT INTO items VALUES (:batch, :at, :number, :chance, :draws)")
            for place, (at, chance, draws) in reversed(list(enumerate(items))):
                connection.execute(
                    add, {"batch": batch, "at": at, "number": place, "chance": chance, "draws": draws}
                )
    migrate(database)
    with database.connect() as connection:
        for batch, items in listed.items():
            np.testing.assert_array_equal(np.transpose(items_of(connection, batch)), np.array(items, float))


def test_earlier_receipts_learn_their_subject_where_the_answer_names_it(database):
    upgrade_to(database, "0001")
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
