"""The operator's commands."""

import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from fewlabels.service.upkeep.backups import back_up, copy_database, restore
from fewlabels.store.errors import StoreError
from tests.lab import Lab, open_lab, problem
from tests.servers import FEWLABELS, Server


def test_tokens_from_the_command_line(tmp_path):
    server = Server(tmp_path)
    # An address that no machine has: nothing could be bound even if the check failed.
    refused = server.run("serve", "--host", "192.0.2.1")
    assert refused.returncode == 1 and "fewlabels token create" in refused.stderr
    secret = server.run("token", "create", "[bold]board", "--role", "viewer").stdout.strip()
    with server, server.client(secret) as http:
        assert http.get("/v1/studies").status_code == 200
        listed = server.run("token", "list").stdout
        assert "[bold]board" in listed and secret not in listed
        assert server.run("token", "revoke", listed.splitlines()[1].split()[0]).returncode == 0
        problem(http.get("/v1/studies"), 401, "unauthorized")


def test_a_backup_of_a_busy_server_restores_whole(tmp_path):
    with Server(tmp_path) as server, server.client() as http:
        study = Lab(http).synthetic_study(rows=5000)
        study.measure(study.draw())
        fit = study.fit()
        with ThreadPoolExecutor(1) as thread:
            backup = thread.submit(server.run, "backup", "monday.db")
            for row_id in study.truth.index:
                if not backup.done():
                    study.measure([row_id])
        assert backup.result().returncode == 0
        with pytest.raises(StoreError, match="Stop it"):
            restore(server.database_url, tmp_path / "monday.db")
        study.record("r4999", 1, mode="replicate")
        latest = study.get()
        server.kill()
    restored = server.run("restore", "monday.db")
    assert restored.returncode == 0, restored.stderr
    with open_lab(tmp_path, server.database_url) as lab:
        assert fit["revision"] < lab.get(study.path)["revision"] < latest["revision"]
        assert lab.get(f"{study.path}/fit", revision=fit["revision"]) == fit
    (kept,) = tmp_path.glob("*before-restore*")
    with open_lab(tmp_path, str(kept)) as lab:
        assert lab.get(study.path) == latest


def test_a_bad_backup_replaces_nothing(tmp_path):
    url = str(tmp_path / "fewlabels.db")
    with open_lab(tmp_path, url) as lab:
        study = lab.synthetic_study()
    back_up(url, newer := tmp_path / "newer.db")
    with pytest.raises(StoreError, match="exists already"):
        back_up(url, newer)
    (cut := tmp_path / "cut.db").write_bytes(newer.read_bytes()[:20_000])
    (empty := tmp_path / "empty.db").touch()
    with closing(sqlite3.connect(newer, isolation_level=None)) as connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    for bad, cause in (
        (newer, "newer release"),
        (cut, "malformed"),
        (empty, "no such table"),
        (tmp_path / "no", "no database"),
    ):
        with pytest.raises(StoreError, match=cause):
            restore(url, bad)
    with open_lab(tmp_path, url) as lab:
        assert lab.get(study.path) == study.body


def test_the_postgres_backup_of_the_manual(postgres, tmp_path):
    tools = postgres.programs
    old, new, dump = postgres.new_database(), postgres.new_database(), tmp_path / "monday.dump"
    with open_lab(tmp_path / "old", old) as lab:
        study = lab.synthetic_study()
        study.measure(study.draw())
        fit = study.fit()
        subprocess.run([tools / "pg_dump", "--format=custom", f"--file={dump}", old], check=True)
    subprocess.run(
        [tools / "pg_restore", "--no-owner", "--single-transaction", f"--dbname={new}", dump], check=True
    )
    with open_lab(tmp_path / "new", new) as study.lab:
        assert study.fit() == fit
        assert study.draw("optimal")["size"] == 30


def test_a_copy_to_postgres_and_back_keeps_everything(postgres, tmp_path):
    first, last = str(tmp_path / "first.db"), str(tmp_path / "last.db")
    with open_lab(tmp_path, first) as lab:
        study = lab.synthetic_study()
        study.measure(study.draw())
        parts = [f"{study.path}{part}" for part in ("", "/fit?estimator=weighted", "/history")]
        parts.append(f"/v1/datasets/{study.body['dataset_id']}/rows")
        before = [lab.get(part) for part in parts]
    with postgres.empty_schema() as middle:
        for source, target in ((first, middle), (middle, last)):
            assert copy_database(source, target)["events"] == 31
            with open_lab(tmp_path / str(len(target)), target) as lab:
                assert [lab.get(part) for part in parts] == before
        with pytest.raises(StoreError, match="empty database"):
            copy_database(first, middle)


def test_the_demo_is_part_way_through(tmp_path):
    with Server(tmp_path, command=[*FEWLABELS, "demo"]) as server, server.client() as http:
        (study,) = Lab(http).get("/v1/studies")["items"]
        assert "Synthetic" in study["name"] and study["progress"]["measured"] and study["progress"]["pending"]
        assert http.get(f"/v1/studies/{study['id']}/fit").status_code == 200
        [share] = Lab(http).get(f"/v1/studies/{study['id']}/questions/high yields/answer")["items"]
        assert 0 < share["ci_low"] < share["ci_high"] < 1
    assert not (tmp_path / "fewlabels.db").exists()
