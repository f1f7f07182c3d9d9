"""Connections and transactions, with the same guarantees on SQLite and Postgres."""

import math
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import OperationalError

from fewlabels.store.errors import Locked
from fewlabels.store.privacy import OWNER_ONLY
from fewlabels.store.urls import parse_url, without_secrets

WAIT_SECONDS = 30
# SQLite's own wait backs off to 100 ms, and would keep missing the gaps between an upload's chunks.
WRITER_POLL_SECONDS = 0.005
# Set in each transaction, since behind a pooler the session is another one each time. A replica that dies
# holding a study's lock must not stop the others for good.
POSTGRES_SETTINGS = "SET LOCAL idle_in_transaction_session_timeout = '5min'"
BEGIN_READING = f"BEGIN ISOLATION LEVEL REPEATABLE READ; {POSTGRES_SETTINGS}"
BEGIN_WRITING = f"BEGIN ISOLATION LEVEL READ COMMITTED; {POSTGRES_SETTINGS}"
LOCK_NOT_AVAILABLE = "55P03"


class Database:
    def __init__(self, url: str, lock_seconds: float = WAIT_SECONDS) -> None:
        self._lock_seconds = lock_seconds
        self.url = parse_url(url)
        self.name = without_secrets(self.url)
        self.path = Path(str(self.url.database)) if self.url.drivername == "sqlite" else None
        self._writer_turn = threading.Lock()
        if self.path:
            self.file_lock = FileLock(f"{self.path}.lock", mode=OWNER_ONLY)
            self._readers = _sqlite_engine(self.url, WAIT_SECONDS)
            self._writers = _sqlite_engine(self.url, WRITER_POLL_SECONDS)
        else:
            self._readers = self._writers = _postgres_engine(self.url)

    def connect(self) -> Connection:
        """A connection outside any transaction: each statement stands alone."""
        return self._readers.connect()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One snapshot for several statements."""
        with self.connect() as connection:
            connection.exec_driver_sql("BEGIN" if self.path else BEGIN_READING)
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction that is on disk when the block ends. On Postgres, lock the rows it depends on.

        Raises Locked if another writer takes too long.
        """
        with self._begin_sqlite() if self.path else self._begin_postgres() as connection:
            yield connection
            connection.commit()

    @contextmanager
    def _begin_postgres(self) -> Iterator[Connection]:
        with self._writers.connect() as connection:
            milliseconds = math.ceil(1000 * self._lock_seconds)
            connection.exec_driver_sql(f"{BEGIN_WRITING}; SET LOCAL lock_timeout = {milliseconds}")
            try:
                yield connection
            except OperationalError as error:
                if getattr(error.orig, "sqlstate", None) == LOCK_NOT_AVAILABLE:
                    raise Locked from error
                raise

    @contextmanager
    def _turn(self) -> Iterator[float]:
        """The sole right to write or to checkpoint the file, among all processes. Gives the deadline.

        SQLite's own lock does not cover a checkpoint, not even the one that follows a commit. Up to 3.51.2,
        a checkpoint that starts while another connection commits can lose that commit (the WAL-reset bug).
        """
        deadline = time.monotonic() + self._lock_seconds
        if not self._writer_turn.acquire(timeout=self._lock_seconds):
            raise Locked
        with ExitStack() as stack:
            stack.callback(self._writer_turn.release)
            try:
                seconds = max(0, deadline - time.monotonic())
                stack.enter_context(self.file_lock.acquire(seconds, WRITER_POLL_SECONDS))
            except Timeout:
                raise Locked from None
            yield deadline

    @contextmanager
    def _begin_sqlite(self) -> Iterator[Connection]:
        with self._turn() as deadline, self._writers.connect() as connection:
            while True:
                try:
                    # A deferred transaction that reads first fails at once if another writer commits.
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                    break
                except OperationalError as error:
                    if not _is_busy(error):
                        raise
                    if time.monotonic() > deadline:
                        raise Locked from error
            yield connection

    def erase_deleted(self) -> None:
        """SQLite zeroes what is deleted, but its log keeps the earlier pages until it is emptied.

        A reader that is under way prevents that. Nothing waits for it: the sweeper asks again.
        """
        if self.path:
            with suppress(Locked), self._turn(), self._writers.connect() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self._readers.dispose()
        self._writers.dispose()


def _is_busy(error: OperationalError) -> bool:
    return getattr(error.orig, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


# Both drivers are told to begin nothing themselves. Their commit() and rollback() still end the
# transactions that Database begins.


def _sqlite_engine(url: URL, wait_seconds: float) -> Engine:
    engine = create_engine(
        url,
        connect_args={"timeout": WAIT_SECONDS, "isolation_level": None},
        pool_size=8,
        max_overflow=-1,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS a plain fsync leaves the data in the drive's own cache.
        connection.execute("PRAGMA fullfsync = ON")
        connection.execute("PRAGMA secure_delete = ON")
        connection.execute("PRAGMA journal_size_limit = 67108864")
        connection.execute(f"PRAGMA busy_timeout = {int(wait_seconds * 1000)}")

    return engine


def _postgres_engine(url: URL) -> Engine:
    from psycopg.pq import Format  # Slow to load, and of no use to SQLite.

    # Without these, a server that vanishes from the network holds a request for many minutes.
    patience = {"connect_timeout": 5, "keepalives_idle": 10, "tcp_user_timeout": WAIT_SECONDS * 1000}
    defaults = {name: value for name, value in patience.items() if name not in url.query}
    engine = create_engine(
        url,
        connect_args={**defaults, "client_encoding": "UTF8"},
        pool_size=10,
        max_overflow=10,
        pool_timeout=WAIT_SECONDS,
        pool_pre_ping=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _record: Any) -> None:
        connection.rollback()
        connection.autocommit = True
        # A pooler such as PgBouncer makes up the process id that it announces. Behind one, a statement
        # would be prepared in one session and run in another.
        if connection.execute("SELECT pg_backend_pid()").fetchone()[0] != connection.info.backend_pid:
            connection.prepare_threshold = None

    @event.listens_for(engine, "before_cursor_execute")
    def read_binary(
        _connection: Any, cursor: Any, statement: str, _values: Any, run: Any, _many: Any
    ) -> None:
        # As text, numbers and times depend on the session: extra_float_digits=0 rounds to 15 digits.
        # The catalog has types that psycopg reads only as text.
        if run.compiled is not None and "pg_catalog." not in statement:
            cursor.format = Format.BINARY

    return engine
