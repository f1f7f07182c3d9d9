"""What the query planners are told of a study's size.

Left alone, SQLite takes a study to have ten events, and Postgres takes one that is newer than its statistics
to have one. Either then reads the whole study to find each row.
"""

import logging

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from fewlabels.store.database import Database

# By index: the events in all, then those that share its first column, its first two, and so on.
TYPICAL = {"events": "1000000 10000 1", "ix_events_study_id": "1000000 10000 2 1"}
STORED = "FROM sqlite_stat1 WHERE tbl = 'events'"
STILL_ANALYSED = """
SELECT attrelid::regclass::text FROM pg_attribute
WHERE attrelid IN ('events'::regclass, 'study_rows'::regclass) AND attname = 'study_id'
AND attstattarget IS DISTINCT FROM 0
"""


def advise_sqlite(database: Database) -> None:
    with database.connect() as connection:
        run = connection.exec_driver_sql
        has_any = run("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_stat1'").first()
        if has_any and {row.idx: row.stat for row in run(f"SELECT idx, stat {STORED}")} == TYPICAL:
            return
    with database.write() as connection:
        connection.exec_driver_sql("ANALYZE sqlite_master")  # The only way to make that table.
        connection.exec_driver_sql(f"DELETE {STORED}")
        connection.exec_driver_sql("INSERT INTO sqlite_stat1 VALUES ('events', ?, ?)", list(TYPICAL.items()))
    # Only a new connection is sure to load them.
    database.close()


def advise_postgres(connection: Connection) -> None:
    """With no statistics on the column, each study counts as a fixed share of the table's present size."""
    for table in connection.exec_driver_sql(STILL_ANALYSED).scalars().all():
        _if_possible(connection, f"ALTER TABLE {table} ALTER study_id SET STATISTICS 0")
        # Giving the column its type again drops the statistics that it has, and rewrites nothing.
        _if_possible(connection, f"ALTER TABLE {table} ALTER study_id TYPE text")


def _if_possible(connection: Connection, advice: str) -> None:
    """A view on the column, a report that holds the table or a lack of rights must not stop the server."""
    try:
        with connection.begin_nested():
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '2s'; {advice}")
    except DBAPIError as error:
        logging.getLogger("fewlabels").warning("Queries may be slower without `%s`: %s", advice, error.orig)
