"""A batch's rows are copied once, as the dataset has them, and answered from those copies."""

import json

import numpy as np
import pyarrow as pa
import pytest

from fewlabels.service.batches import new_batches
from fewlabels.service.records.studies import pool_of
from fewlabels.service.rows.touched_rows import copy_rows, json_lines, pool_rows
from fewlabels.tables import ROW_ID
from tests.lab import answer, ids_of, synthetic_table

ODD_NAMES = ["^a$", "*", " ", 'a"b', "a\nb", "é", "column_0"]


@pytest.mark.parametrize("names", [ODD_NAMES, []])
def test_rows_as_json_are_the_rows(names):
    random = np.random.default_rng(0)
    anything = random.integers(2**64, size=4000, dtype=np.uint64).view(np.float64)
    kinds = [
        [-0.0, 5e-324, 1e21, 1e-7, 2.0, None, *anything[np.isfinite(anything)][:1994].tolist()],
        ["a\nb", "\r", "\x0b\x1c\x85\u2028", '"\\', "😀", "", "null", None] * 250,
        [True, False, None, True] * 500,
        pa.nulls(2000, pa.float64()),
    ]
    columns = {name: kinds[at % 4] for at, name in enumerate(names)}
    table, positions = pa.table({ROW_ID: [f"r\n{at}" for at in range(2000)], **columns}), np.arange(2000)
    packed = list(map(json.loads, json_lines(table)))
    # As text, which tells -0.0 from 0.0, and 2.0 from 2.
    assert repr(packed) == repr([row.covariates for row in pool_rows(positions, table)])


@pytest.mark.parametrize(
    ("fields", "shown"),
    [({}, ["x", "z", "solvent"]), ({"shown_columns": ["solvent", "x"]}, ["solvent", "x"])],
)
def test_a_new_batch_shows_what_it_shows_later(lab, fields, shown):
    dataset = lab.upload(synthetic_table()[["x", "z", "solvent", "linear"]])
    study = lab.study(dataset, response="linear", **fields)
    first, again = (
        answer(study.post("/batches", headers={"Idempotency-Key": "once"}, kind="pilot", size=20), 201)
        for _ in range(2)
    )
    assert first == again == lab.get(f"/v1/batches/{first['id']}")
    assert all(list(item["covariates"]) == shown for item in first["items"])


def test_rows_of_a_cancelled_batch_are_drawn_again_at_the_first_try(lab, monkeypatch):
    study = lab.synthetic_study(rows=40)
    first = study.draw(size=30, seed=1)
    answer(lab.http.post(f"/v1/batches/{first['id']}/cancellation", json={}), 200)
    monkeypatch.setattr("fewlabels.service.base.retries.TRIES", 1)
    assert len(set(ids_of(study.draw(size=35, seed=2)))) == study.progress["pending"] == 35


def test_a_draw_takes_a_row_that_was_copied_meanwhile_without_an_event(lab, monkeypatch):
    study, choose, tries = lab.synthetic_study(), new_batches._choose, []

    def choose_and_copy(context, served, *others):
        tries.append(drawn := choose(context, served, *others))
        rows = pool_rows(drawn.positions[:1], drawn.rows[:1])
        with context.database.write() as connection:
            copy_rows(connection, study.id, pool_of(context, served[0].study), rows)
        return drawn

    monkeypatch.setattr(new_batches, "_choose", choose_and_copy)
    batch = study.draw(size=30, seed=1)
    assert (len(tries), batch["number"], study.progress["pending"]) == (1, 1, 30)
    assert batch == lab.get(f"/v1/batches/{batch['id']}")
