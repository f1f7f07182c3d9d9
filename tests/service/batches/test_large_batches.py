"""Whatever is done in blocks, on disk or with fewer columns must give what is done in one piece."""

import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sqlalchemy import select

from fewlabels.store.schema import receipts
from tests.lab import answer

AWKWARD = [',"covariates":{},"probability":', " =é\n", None]


def make_everything_large(monkeypatch):
    for name, value in {
        "service.batches.storing.BLOCK_CELLS": 45,
        "service.batches.items.BLOCK_CELLS": 30,
        "service.rows.decoded_rows.MOST_NARROW": 2,
        "service.datasets.files.MEMORY_CELLS": 0,
        "service.base.context.MEMORY_BYTES": 100,
        "api.downloads.MEMORY_BYTES": 100,
        "api.downloads.PART_BYTES": 1000,
    }.items():
        monkeypatch.setattr(f"fewlabels.{name}", value)


def new_study(lab, response):
    random = np.random.default_rng(0)
    table = pd.DataFrame({"x": random.normal(size=300), "y": random.normal(size=300)})
    table["price"], table["site"] = random.integers(1, 5, 300), random.choice(["a", "b"], 300)
    table["remark"] = AWKWARD * 100
    dataset = answer(lab.http.post("/v1/datasets", content=table.to_csv(index=False)), 201)
    model = {"family": "linear", "response": response, "covariates": ["x"], "cost": "price"}
    study = answer(lab.http.post("/v1/studies", json={"dataset_id": dataset["id"], **model}), 201)
    return f"/v1/studies/{study['id']}", table


def cells_of(response):
    sheet = openpyxl.load_workbook(io.BytesIO(response.content)).active
    cells = [[(cell.value, cell.fill.fgColor.rgb) for cell in row] for row in sheet.rows]
    return cells, [str(rule.sqref) for rule in sheet.data_validations.dataValidation]


def all_answers(lab, response):
    (study, table), http, seen = new_study(lab, response), lab.http, []
    for asked in (
        {"kind": "pilot", "size": 40, "stratify_by": "site"},
        {"kind": "pilot", "size": 3},
        {"kind": "optimal", "size": 20, "where": {"site": ["a"]}},
        {"kind": "optimal", "spend": 30, "method": "design"},
        {"kind": "optimal", "size": 20, "method": "osumc"},
        {"kind": "optimal", "size": 20, "method": "assisted"},
    ):
        batch = answer(http.post(f"{study}/batches", json=asked | {"seed": 1}), 201)
        path = f"/v1/batches/{batch['id']}"
        assert answer(http.get(path), 200) == batch
        for item in batch["items"]:
            row = table.iloc[int(item["row_id"]) - 1]
            assert list(item["covariates"]) == [name for name in table if name != response]
            assert item["covariates"]["x"] == row["x"]
        sheet = re.sub(rb"ds_\w+/st_\w+/ba_\w+", b"", http.get(f"{path}/worksheet").content)
        seen += [batch["items"], batch["cost"], sheet]
        values = [{"row_id": one["row_id"], "value": int(one["row_id"]) % 7} for one in batch["items"][:30]]
        if len(seen) == 3:
            answer(http.post(f"{study}/measurements", json={"measurements": values}), 200)
    claim = answer(http.post(f"{study}/claims", json={"size": 12}), 201)
    assert claim["items"] == seen[0][30:] + seen[3][:2]
    assert answer(http.get(f"{study}/claims"), 200)["items"] == [claim]
    return [
        *seen,
        cells_of(http.get(f"{path}/worksheet?format=xlsx")),
        answer(http.get(f"{study}/tables/covariance.json"), 200),
        http.get(f"{study}/tables/covariance.csv").content,
        re.sub(rb"ba_\w+", b"", http.get(f"{study}/export").content),
        answer(http.post(f"{path}/cancellation", json={}), 200)["items"],
        answer(http.get(f"{study}/status"), 200)["progress"],
    ]


@pytest.mark.parametrize("response", ["y", "not a column"])
def test_large_answers_are_as_small_ones(lab, monkeypatch, response):
    small = all_answers(lab, response)
    make_everything_large(monkeypatch)
    assert all_answers(lab, response) == small
    assert not any(lab.context.scratch_dir.iterdir())


def test_a_large_batch_is_repeated_whole_from_a_small_receipt(sqlite_lab, monkeypatch):
    make_everything_large(monkeypatch)
    study, _ = new_study(sqlite_lab, "y")
    asked = {"json": {"kind": "pilot", "size": 40}, "headers": {"Idempotency-Key": "once"}}
    first, again = (sqlite_lab.http.post(f"{study}/batches", **asked) for _ in range(2))
    assert answer(again, 201) == answer(first, 201) and int(first.headers["Content-Length"]) == len(
        first.content
    )
    assert all(len(item["covariates"]) == 4 for item in first.json()["items"])
    with sqlite_lab.context.database.connect() as connection:
        kept = connection.scalar(select(receipts.c.answer))
    assert [item["covariates"] for item in kept["items"]] == [{}] * 40
