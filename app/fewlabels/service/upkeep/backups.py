"""Back up a live SQLite database, restore one, and move between databases."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from fewlabels.service.base.stamps import now
from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.migrate import needs_upgrade
from fewlabels.store.privacy import SUFFIXES, create_private, make_private
from fewlabels.store.transfer import transfer


def back_up(database_url: str, target: Path) -> None:
    """The copy is one file that holds one moment, however busy the server is."""
    path = _sqlite_path(database_url, "pg_dump")
    if target.exists():
        raise StoreError(f"{target} exists already. Name a new file.")
    _copy(path, target)


def restore(database_url: str, backup: Path) -> Path | None:
    """Where the database that was there before has been kept, if there was one."""
    path = _sqlite_path(database_url, "pg_restore")
    path.parent.mkdir(parents=True, exist_ok=True)
    staged = path.with_name(f"{path.name}.restoring")
    _copy(backup, staged)
    try:
        _check_format(staged)
        kept = _set_aside(path)
        staged.replace(path)
    finally:
        staged.unlink(missing_ok=True)
    return kept


def copy_database(source_url: str, target_url: str) -> dict[str, int]:
    with closing(Database(source_url)) as source, closing(Database(target_url)) as target:
        return transfer(source, target)


def _sqlite_path(database_url: str, tool: str) -> Path:
    if (path := Database(database_url).path) is None:
        raise StoreError(f"This command is for SQLite. For Postgres use {tool}, as docs/operations.md shows.")
    return path


def _copy(source: Path, target: Path) -> None:
    if not source.is_file():
        raise StoreError(f"There is no database at {source}.")
    partial = target.with_name(f"{target.name}.partial")
    try:
        create_private(partial)
        make_private(partial)
        with closing(sqlite3.connect(source)) as original, closing(sqlite3.connect(partial)) as copy:
            original.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
            copy.execute("SELECT id FROM studies LIMIT 1")
            if (verdict := copy.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
                raise StoreError(f"{source} is damaged: {verdict}")
            # The pages are copied as they are, and unused ones may still hold what was deleted.
            copy.execute("PRAGMA fullfsync = ON")
            copy.execute("VACUUM")
        partial.replace(target)
    except (sqlite3.Error, OSError) as error:
        raise StoreError(
            f"{source} cannot be copied to {target} as a Fewlabels database: {error}."
        ) from error
    finally:
        partial.unlink(missing_ok=True)


def _check_format(path: Path) -> None:
    with closing(Database(str(path))) as database, database.connect() as connection:
        try:
            needs_upgrade(connection)
        except DBAPIError as error:
            raise StoreError(f"The backup cannot be read: {error.orig}.") from error


def _set_aside(path: Path) -> Path | None:
    kept = path.with_name(f"{path.name}.before-restore-{now():%Y%m%dT%H%M%S%f}")
    existed = path.exists()
    if existed:
        _refuse_if_open(path)
    # A log that stayed behind would be replayed into the restored file.
    for suffix in SUFFIXES:
        if (part := Path(f"{path}{suffix}")).exists():
            part.replace(f"{kept}{suffix}")
    make_private(kept)
    return kept if existed else None


def _refuse_if_open(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path, timeout=1)) as connection:
            # Leaving WAL mode needs the file to itself.
            connection.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.DatabaseError as error:
        # Any other error means a damaged database, which is what a restore is for.
        if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
            raise StoreError(f"A server has {path} open. Stop it, then restore.") from error
