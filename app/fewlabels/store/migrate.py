"""Bring a database to this release's format, safely when several processes start at once."""

import logging
import sqlite3
import threading
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, inspect
from sqlalchemy.exc import DBAPIError

from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.planner import advise_postgres, advise_sqlite
from fewlabels.store.privacy import create_private, make_private

ADVISORY_LOCK = int.from_bytes(b"fewlabel")
# The first with ON CONFLICT DO UPDATE.
OLDEST_SQLITE = (3, 24)

# Alembic keeps the running migration in module globals.
_alembic_turn = threading.Lock()


def migrate(database: Database) -> None:
    try:
        with _alembic_turn:
            if database.path:
                _migrate_sqlite(database, database.path)
                advise_sqlite(database)
            else:
                with database.write() as connection:
                    # Another replica's migration may take as long as it needs.
                    connection.exec_driver_sql("SET LOCAL lock_timeout = 0")
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({ADVISORY_LOCK})")
                    _check_encoding(connection)
                    if needs_upgrade(connection):
                        _upgrade(connection)
                    advise_postgres(connection)
    except (DBAPIError, OSError) as error:
        cause = error.orig if isinstance(error, DBAPIError) else error
        raise StoreError(f"The database {database.name} cannot be opened: {cause}") from error


def formats() -> list[str]:
    """Those that this release can open, from the first to its own."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()][::-1]


def create_as_of(database: Database, revision: str) -> None:
    """Give a new SQLite file the tables of that format."""
    with _alembic_turn, database.write() as connection:
        _upgrade(connection, revision)


def needs_upgrade(connection: Connection) -> bool:
    """Whether the format is an earlier one. Refuses a later format, and another program's database."""
    known = formats()
    current = MigrationContext.configure(connection).get_current_revision()
    if current is None and (tables := inspect(connection).get_table_names()):
        raise StoreError(
            f"The database holds another program's tables ({', '.join(tables[:3])}) and was left untouched. "
            "Give Fewlabels a database of its own."
        )
    if current is not None and current not in known:
        raise StoreError(
            f"The database has format {current}, from a newer release of Fewlabels, and was left untouched. "
            "Install that release or a later one."
        )
    return current != known[-1]


def _check_encoding(connection: Connection) -> None:
    """A database that is in use already still opens, so that it can be copied to a better one."""
    if (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) == "UTF8":
        return
    advice = (
        f"The database has the encoding {encoding}, which cannot hold all text. "
        "Make one with `createdb --encoding=UTF8 --template=template0`"
    )
    if MigrationContext.configure(connection).get_current_revision() is None:
        raise StoreError(f"{advice}.")
    logging.getLogger("fewlabels").warning("%s, and move to it with `fewlabels copy`.", advice)


def _migrate_sqlite(database: Database, path: Path) -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise StoreError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and Fewlabels needs "
            f"{'.'.join(map(str, OLDEST_SQLITE))} or later. Use a newer Python, or Postgres."
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    create_private(path)
    with database.file_lock, database.connect() as connection:
        outdated = needs_upgrade(connection)
        make_private(path)
        # Only a new file takes this. Larger pages speed up an upload, and slow down a single post.
        connection.exec_driver_sql("PRAGMA page_size = 16384")
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        if not outdated:
            return
        # Altering a table rebuilds it, which with foreign keys on would cascade to its children.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        try:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            _upgrade(connection)
            if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise StoreError("The upgrade would have broken a reference, and was undone.")
            connection.commit()
        finally:
            connection.invalidate()


def _upgrade(connection: Connection, revision: str = "head") -> None:
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def _config() -> Config:
    installed = Path(__file__).parent / "migrations"
    folder = installed if installed.is_dir() else Path(__file__).parents[3] / "migrations"
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config
