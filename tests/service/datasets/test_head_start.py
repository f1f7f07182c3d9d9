"""A large file is stored while it is read. Whatever its last lines bring, nothing of a wrong start stays."""

import pytest
from sqlalchemy import func, select
from sqlalchemy.exc import OperationalError

from fewlabels.service.datasets.uploads import Upload
from fewlabels.store.schema import blobs, uploads
from tests.lab import problem

ROWS, CHUNK_ROWS = 6000, 1000


@pytest.fixture(autouse=True)
def early_chunks(monkeypatch):
    """How many chunks had been stored whenever they were withdrawn."""
    monkeypatch.setattr("fewlabels.tables.formats.delimited.BLOCK_BYTES", 2**14)
    monkeypatch.setattr("fewlabels.tables.head_start.FEWEST_CELLS", 0)
    monkeypatch.setattr("fewlabels.tables.chunks.CHUNK_ROWS", CHUNK_ROWS)
    counts, clear = [], Upload.clear
    monkeypatch.setattr(Upload, "clear", lambda upload: (counts.append(len(upload.chunks)), clear(upload)))
    return counts


def ending_in(last):
    return "id,x,flag\n" + "".join(f"r{at},{at % 7}.5,yes\n" for at in range(ROWS - 1)) + last + "\n"


def left_behind(lab):
    with lab.context.database.connect() as connection:
        stored = [connection.scalar(select(func.count()).select_from(table)) for table in (blobs, uploads)]
    return *stored, len(list(lab.context.settings.cache_dir.rglob("*+packed.fewlabels")))


def test_a_late_word_changes_the_type_of_rows_already_stored(lab, early_chunks):
    dataset = lab.upload(ending_in("z,1,perhaps"))
    assert early_chunks[0] >= 4
    first = lab.get(f"/v1/datasets/{dataset['id']}/rows")["items"][0]
    assert first == {"row_id": "r0", "covariates": {"x": 0.5, "flag": "yes"}}
    assert left_behind(lab) == (ROWS // CHUNK_ROWS, 0, ROWS // CHUNK_ROWS)


def test_a_right_guess_is_stored_once(lab, early_chunks):
    dataset = lab.upload(ending_in("z,NA,no"))
    last = lab.get(f"/v1/datasets/{dataset['id']}/rows?offset={ROWS - 1}")["items"]
    assert last == [{"row_id": "z", "covariates": {"x": None, "flag": False}}]
    assert (dataset["columns"][0]["missing"], early_chunks) == (1, [])
    assert left_behind(lab) == (ROWS // CHUNK_ROWS, 0, ROWS // CHUNK_ROWS)


@pytest.mark.parametrize(
    "last", ["r0,1,yes", "z,1,yes,extra", f"{'z' * 3000},1,yes"], ids=["repeat", "wide", "long"]
)
def test_a_refusal_at_the_last_line_leaves_nothing(lab, last):
    problem(lab.http.post("/v1/datasets", content=ending_in(last)), 422, "invalid_table")
    assert (lab.get("/v1/datasets")["total"], *left_behind(lab)) == (0, 0, 0, 0)


def test_the_file_is_not_blamed_for_the_database(lab, monkeypatch):
    write = Upload._write

    def fail_later(upload, *arguments):
        if len(upload.chunks) > 3:
            raise OperationalError("INSERT", None, OSError("gone"))
        write(upload, *arguments)

    monkeypatch.setattr(Upload, "_write", fail_later)
    assert lab.http.post("/v1/datasets", content=ending_in("z,1,no")).status_code == 503
    assert (lab.get("/v1/datasets")["total"], *left_behind(lab)) == (0, 0, 0, 0)
