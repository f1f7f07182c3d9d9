"""A real Postgres, from the programs that this machine has installed."""

import os
import pwd
import shutil
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
from sqlalchemy import URL


def find_programs():
    """The folder of initdb, or None. Debian keeps it off the PATH."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    found = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    return max((one.parent for one in found), key=lambda folder: float(folder.parent.name), default=None)


class Postgres:
    """It listens on a socket in a folder of its own, which is removed when it stops."""

    def __init__(self, **settings):
        self.programs, self.settings = find_programs(), settings
        assert self.programs, "Install PostgreSQL: initdb was not found"
        # It refuses to run as root.
        self.user = pwd.getpwnam("nobody").pw_uid if os.geteuid() == 0 else None

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="pg"))
        if self.user:
            os.chown(self.folder, self.user, -1)
        self._run(
            "initdb", "--no-sync", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--locale=C"
        )
        settings = {"listen_addresses": "", "unix_socket_directories": self.folder, **self.settings}
        with (self.folder / "data/postgresql.conf").open("a") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())
        self._run("pg_ctl", "start", "--wait", "--log=log")
        self.url = URL.create("postgresql", "postgres", database="postgres", query={"host": str(self.folder)})
        return self

    def __exit__(self, *_):
        self._run("pg_ctl", "stop", "--mode=immediate")
        shutil.rmtree(self.folder)

    def _run(self, program, *arguments):
        command = [self.programs / program, "--pgdata=data", *arguments]
        subprocess.run(command, cwd=self.folder, user=self.user, stdout=subprocess.DEVNULL, check=True)

    def execute(self, statement):
        with psycopg.connect(_as_text(self.url), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self):
        name = f"test_{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name}")
        return _as_text(self.url.set(database=name))

    @contextmanager
    def empty_schema(self):
        """As good as a new database, without its hundreds of files."""
        name = f"test_{uuid.uuid4().hex}"
        self.execute(f"CREATE SCHEMA {name}")
        yield _as_text(self.url.update_query_dict({"options": f"-csearch_path={name}"}))
        self.execute(f"DROP SCHEMA {name} CASCADE")


def _as_text(url):
    return url.render_as_string(hide_password=False)
