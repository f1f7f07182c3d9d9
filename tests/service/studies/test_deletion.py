"""What is deleted can no longer be read, and what a token may not read it is not shown."""

import sqlite3
from contextlib import closing

from sqlalchemy import select

from fewlabels.service.access.tokens import create_token
from fewlabels.service.upkeep.backups import back_up
from fewlabels.store.schema import receipts
from tests.lab import answer, ids_of, synthetic_table


def keyed_study(lab, word):
    """Made by requests that each leave a receipt, with `word` in its names, rows and notes."""

    def post(path, **request):
        response = lab.http.post(path, headers={"Idempotency-Key": f"{path} {ord(word[0])}"}, **request)
        assert response.is_success, response.text
        return response.json()

    table = synthetic_table()[["x"]].rename(index=lambda name: word + name)
    dataset = post("/v1/datasets", content=table.to_csv(), params={"name": "table"})
    study = post("/v1/studies", json={"dataset_id": dataset["id"], "family": "linear", "name": word})
    path = f"/v1/studies/{study['id']}"
    batch = post(f"{path}/batches", json={"kind": "pilot", "size": 9})
    post(f"{path}/claims", json={"size": 1})
    post(
        f"{path}/measurements",
        json={"measurements": [{"row_id": ids_of(batch)[0], "value": 1, "note": word}]},
    )
    post(f"/v1/batches/{batch['id']}/cancellation", json={})
    return study


def test_receipts_go_with_their_study_and_their_dataset(lab):
    def subjects():
        with lab.context.database.connect() as connection:
            return set(connection.scalars(select(receipts.c.subject_id)))

    first, second = keyed_study(lab, "first"), keyed_study(lab, "second")
    lab.http.delete(f"/v1/studies/{first['id']}?confirm=true")
    assert subjects() == {first["dataset_id"], second["dataset_id"], second["id"]}
    lab.http.delete(f"/v1/datasets/{second['dataset_id']}?confirm=true")
    assert subjects() == {first["dataset_id"]}


def test_a_deleted_study_is_in_none_of_sqlites_files(sqlite_lab, tmp_path):
    def stored():
        return b"".join(path.read_bytes() for path in tmp_path.glob("fewlabels.db*"))

    study, _ = keyed_study(sqlite_lab, "confidential"), keyed_study(sqlite_lab, "kept")
    assert b"confidential" in stored()
    assert sqlite_lab.http.delete(f"/v1/datasets/{study['dataset_id']}?confirm=true").is_success
    assert b"confidential" not in stored() and b"kept" in stored()


def test_a_backup_leaves_out_what_was_deleted_without_zeroing(sqlite_lab, tmp_path):
    keyed_study(sqlite_lab, "confidential")
    with closing(sqlite3.connect(tmp_path / "fewlabels.db")) as earlier:
        earlier.executescript(
            "PRAGMA secure_delete = OFF; PRAGMA foreign_keys = ON; DELETE FROM datasets; DELETE FROM blobs; "
            "DELETE FROM receipts; PRAGMA wal_checkpoint(TRUNCATE)"
        )
    assert b"confidential" in (tmp_path / "fewlabels.db").read_bytes()
    back_up(str(tmp_path / "fewlabels.db"), tmp_path / "backup.db")
    assert b"confidential" not in (tmp_path / "backup.db").read_bytes()


def test_a_token_for_one_study_reads_only_the_rows_that_it_has_touched(sqlite_lab):
    study, http = sqlite_lab.synthetic_study(), sqlite_lab.http
    (issued,) = ids_of(study.draw(size=1))
    other = "r1" if issued != "r1" else "r2"
    for study_id, shown in ((None, {"x", "z", "solvent"}), (study.id, set())):
        http.auth = ("", create_token(sqlite_lab.context, "bench", "technician", study_id)[1])
        assert study.get("/row", row_id=issued)["covariates"].keys() == {"x", "z", "solvent"}
        assert answer(http.get(f"{study.path}/row?row_id={other}"), 200)["covariates"].keys() == shown
        entry = http.get(f"/studies/{study.id}/bench/entries?row_id={other}").raise_for_status()
        assert ("solvent" in entry.text) == bool(shown)
