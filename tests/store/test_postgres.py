"""Postgres as others have set it up: behind PgBouncer, in another encoding, with other settings."""

import os
import shutil
import socket
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import make_url

from fewlabels.service.upkeep.backups import copy_database
from fewlabels.store import migrate as migrate_module
from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.migrate import migrate
from tests.lab import open_lab, problem
from tests.servers import free_port, wait_until

PGBOUNCER = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
SEVENTEEN_DIGITS = 0.1 + 0.2


@contextmanager
def pgbouncer(database_url):
    """In transaction mode, with fewer sessions than clients. It runs as the user whom Postgres runs as."""
    url, port = make_url(database_url), free_port()
    sockets = url.query["host"]
    owner = Path(sockets, f".s.PGSQL.{url.port or 5432}").stat()
    with tempfile.TemporaryDirectory() as folder:
        os.chown(folder, owner.st_uid, -1)
        settings = Path(folder, "pgbouncer.ini")
        settings.write_text(
            f"[databases]\nlab = host={sockets} dbname={url.database} user={url.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        os.chown(settings, owner.st_uid, -1)
        process = subprocess.Popen([PGBOUNCER, "--quiet", settings], user=owner.st_uid)

        def listens():
            assert process.poll() is None
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        try:
            wait_until(listens)
            yield f"postgresql://{url.username}@127.0.0.1:{port}/lab"
        finally:
            process.kill()
            process.wait()


def rounding_database(postgres):
    url = postgres.new_database()
    for setting in ("extra_float_digits = 0", "DateStyle = 'German'"):
        postgres.execute(f"ALTER DATABASE {make_url(url).database} SET {setting}")
    return url


def latin1_database(postgres, name):
    postgres.execute(f"CREATE DATABASE {name} ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    return postgres.url.set(database=name).render_as_string(hide_password=False)


@pytest.mark.skipif(not PGBOUNCER and not os.environ.get("CI"), reason="needs pgbouncer")
def test_every_post_is_stored_exactly_behind_pgbouncer(postgres, tmp_path):
    with pgbouncer(rounding_database(postgres)) as url, open_lab(tmp_path, url) as lab:
        study = lab.synthetic_study()
        values = {f"r{number}": SEVENTEEN_DIGITS + number / 7 for number in range(80)}
        with ThreadPoolExecutor(8) as clients:
            list(clients.map(study.record, values, values.values()))
        assert {one["row_id"]: one["value"] for one in study.get("/measurements")["items"]} == values
        assert len(study.draw("optimal", 5, method="design")["items"]) == 5
        # The sessions are other programs' too.
        with psycopg.connect(url) as other:
            assert other.execute("SHOW idle_in_transaction_session_timeout").fetchone() == ("0",)


def test_a_direct_connection_prepares_statements_and_bounds_idle_transactions(postgres):
    with postgres.empty_schema() as url, closing(Database(url)) as database:
        for _ in range(8):
            with database.write() as connection:
                timeout = connection.exec_driver_sql("SHOW idle_in_transaction_session_timeout").scalar()
                assert timeout == "5min"
                assert connection.connection.driver_connection.prepare_threshold is not None


def test_no_setting_of_the_database_rounds_a_measurement_or_its_copy(postgres, tmp_path):
    url, copy = rounding_database(postgres), f"sqlite:///{tmp_path}/copy.db"
    with open_lab(tmp_path, url) as lab:
        study = lab.synthetic_study()
        study.record("r1", SEVENTEEN_DIGITS)
        (stored,) = study.get("/measurements")["items"]
        assert stored["value"] == SEVENTEEN_DIGITS
    copy_database(url, copy)
    with open_lab(tmp_path, copy) as lab:
        assert lab.get(f"{study.path}/measurements")["items"] == [stored]


def test_a_new_database_must_be_utf8(postgres):
    url = latin1_database(postgres, "new_latin1")
    with closing(Database(url)) as database, pytest.raises(StoreError, match="LATIN1.*--encoding=UTF8"):
        migrate(database)


def test_a_latin1_database_that_is_in_use_opens_and_names_what_it_cannot_hold(postgres, tmp_path, caplog):
    url = latin1_database(postgres, "used_latin1")
    with pytest.MonkeyPatch.context() as patch, closing(Database(url)) as database:
        patch.setattr(migrate_module, "_check_encoding", lambda _: None)
        migrate(database)
    with open_lab(tmp_path, url) as lab:
        assert "fewlabels copy" in caplog.text
        study = lab.synthetic_study()
        study.record("r1", 1, note="5 µl")
        refused = problem(study.send({"row_id": "r2", "value": 2, "note": "Δθ"}), 422, "invalid_request")
        assert "encoding" in refused["detail"]
        assert [one["note"] for one in study.get("/measurements")["items"]] == ["5 µl"]
