"""A row is found by its key, whatever the database's statistics say and however old its plans are."""

from contextlib import closing

import pytest
from sqlalchemy import Engine, event

from fewlabels.service.records.studies import fetch_study
from fewlabels.service.rows.locating import COPIES
from fewlabels.service.rows.touched_rows import set_states, states_of
from fewlabels.service.studies.history import standing_measurements
from fewlabels.store.database import Database
from fewlabels.store.migrate import migrate
from fewlabels.store.planner import STORED, TYPICAL
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import count
from tests.lab import open_lab

ROWS, ASKED = 20_000, range(0, 20_000, 1000)
USES = {
    "updates": lambda connection, study: set_states(
        connection, study, {at: {"status": "measured"} for at in ASKED}
    ),
    "positions": lambda connection, study: states_of(connection, study, list(ASKED)),
    "ids": lambda connection, study: COPIES.fetch(connection, [f"r{at}" for at in ASKED], study=study),
}


@pytest.fixture
def connection(postgres, monkeypatch):
    monkeypatch.setattr("fewlabels.store.statements.MANY_ROWS", len(ASKED))
    with postgres.empty_schema() as url, closing(Database(url)) as database:
        migrate(database)
        with database.write() as connection:
            yield connection


def add_rows(connection, study, rows):
    shared = {"study_id": study, "status": "pending", "excluded": False, "covariates": {"x": "-" * 300}}
    connection.execute(
        study_rows.insert(), [shared | {"position": at, "row_id": f"r{at}"} for at in range(rows)]
    )


def read_so_far(connection, table):
    return connection.exec_driver_sql(
        f"SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relid = '{table}'::regclass"
    ).scalar_one()


def rows_read(connection, use, study):
    before = read_so_far(connection, "study_rows")
    USES[use](connection, study)
    return read_so_far(connection, "study_rows") - before


@pytest.mark.parametrize("use", USES)
def test_in_a_study_that_the_statistics_do_not_know(connection, use):
    # As behind a pooler, where each statement is planned for its own values.
    connection.connection.driver_connection.prepare_threshold = None
    add_rows(connection, "old", ROWS)
    connection.exec_driver_sql("ANALYZE study_rows")
    add_rows(connection, "new", ROWS)
    assert rows_read(connection, use, "new") == len(ASKED)


def test_statistics_from_an_earlier_release_are_dropped_and_no_table_is_rewritten(postgres):
    files = "SELECT relname, relfilenode FROM pg_class WHERE relnamespace = current_schema::regnamespace"
    known = "SELECT attname FROM pg_stats WHERE schemaname = current_schema AND tablename = 'study_rows'"
    with postgres.empty_schema() as url, closing(Database(url)) as database:
        migrate(database)
        with database.write() as connection:
            add_rows(connection, "old", 100)
            connection.exec_driver_sql("ALTER TABLE study_rows ALTER study_id SET STATISTICS -1")
            connection.exec_driver_sql("ANALYZE study_rows")
            before = set(connection.exec_driver_sql(files))
            columns = set(connection.exec_driver_sql(known).scalars())
        migrate(database)
        with database.connect() as connection:
            assert columns - set(connection.exec_driver_sql(known).scalars()) == {"study_id"}
            assert set(connection.exec_driver_sql(files)) == before


def test_postgres_lists_a_new_study_without_reading_it_for_each_measurement(postgres, tmp_path):
    with postgres.empty_schema() as url, open_lab(tmp_path, url) as lab:
        for is_first in (True, False):
            study = lab.synthetic_study(rows=1000)
            study.measure([f"r{at}" for at in range(1000)])
            if is_first:
                with lab.context.database.write() as connection:
                    connection.exec_driver_sql("ANALYZE events, study_rows")
        with lab.context.database.read() as connection:
            query = standing_measurements(fetch_study(connection, study.id))
            before = read_so_far(connection, "events")
            assert count(connection, query) == 1000
            assert read_so_far(connection, "events") - before < 5000


@pytest.mark.parametrize("use", USES)
def test_in_a_table_that_has_outgrown_a_prepared_plan(connection, use):
    add_rows(connection, "old", 10)
    connection.exec_driver_sql("ANALYZE study_rows")
    for _ in range(12):
        USES[use](connection, "old")
    add_rows(connection, "new", ROWS)
    assert rows_read(connection, use, "new") == len(ASKED)


@pytest.mark.parametrize("was_analysed", [False, True])
def test_sqlite_works_no_harder_than_the_history_is_long(tmp_path, was_analysed):
    url, steps = f"sqlite:///{tmp_path}/fewlabels.db", []

    def count_steps(driver, _record):
        driver.set_progress_handler(lambda: steps.append(1), 100)

    def work_of(action, *arguments):
        steps.clear()
        action(*arguments)
        return len(steps)

    if was_analysed:
        with open_lab(tmp_path, url) as lab:
            lab.synthetic_study().record("r1", 1)
            with lab.context.database.write() as connection:
                connection.exec_driver_sql("ANALYZE events")
    event.listen(Engine, "connect", count_steps)
    try:
        with open_lab(tmp_path, url) as lab:
            listings = []
            for rows in (200, 2000):
                study = lab.synthetic_study(rows=rows)
                study.measure([f"r{at}" for at in range(rows)])
                listings.append(work_of(study.get, "/measurements"))
            assert listings[0] < listings[1] < 12 * listings[0]
            assert work_of(lambda: study.get("/row", row_id="r5")) < 20
            with lab.context.database.connect() as connection:
                assert dict(connection.exec_driver_sql(f"SELECT idx, stat {STORED}").all()) == TYPICAL
    finally:
        event.remove(Engine, "connect", count_steps)


def test_a_view_on_the_column_does_not_stop_the_server(postgres, tmp_path, caplog):
    with postgres.empty_schema() as url:
        with open_lab(tmp_path, url) as lab, lab.context.database.write() as connection:
            # As an earlier release, or a restored dump, leaves it.
            connection.exec_driver_sql("ALTER TABLE events ALTER study_id SET STATISTICS -1")
            connection.exec_driver_sql("CREATE VIEW readings AS SELECT study_id, value FROM events")
        for _ in range(2):
            with open_lab(tmp_path, url) as lab, lab.context.database.connect() as connection:
                lab.synthetic_study().record("r1", 2.5)
                assert connection.exec_driver_sql("SELECT max(value) FROM readings").scalar() == 2.5
    assert caplog.text.count("Queries may be slower") == 1
