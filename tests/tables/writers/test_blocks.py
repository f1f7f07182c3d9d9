"""Whole columns are written as their cells would be one by one."""

import csv
import io

import numpy as np
import pandas as pd
import polars as pl

from fewlabels.measures.readings import as_typed
from fewlabels.service.batches import items
from fewlabels.tables.writers.blocks import all_as_typed, append_csv
from fewlabels.tables.writers.sheets import csv_cell
from tests.lab import ids_of

TEXTS = ["=1+1", " +A1", "'=x", "-5", "-A", "@a", "\x1f=1", 'a,"b"', "Öl;1", "two\nlines", "1.0", "", None]


def test_numbers_lose_the_same_stray_digits():
    random = np.random.default_rng(0)
    full = random.normal(size=4000) * 10.0 ** random.integers(-14, 17, 4000)
    short = np.array(
        [float(f"{one:.{digits}g}") for one, digits in zip(full, [3, 10, 11, 13] * 1000, strict=True)]
    )
    near = short * (1 + random.normal(size=4000) * 10.0 ** random.integers(-16, -12, 4000))
    powers = np.nextafter(10.0 ** np.arange(-12, 12), [[0], [np.inf]]).ravel()
    numbers = np.concatenate(
        [full, short, near, short.astype(np.float32), powers, [0, 1e300, 5e-324, 0.1 + 0.2]]
    )
    assert all_as_typed(numbers).tolist() == list(map(as_typed, numbers.tolist()))


def test_cells_are_escaped_and_quoted_alike():
    count = len(TEXTS)
    columns = [TEXTS, ([True, False, None] * count)[:count], ([3.0, -0.25, None, 1e15] * count)[:count]]
    append_csv(file := io.BytesIO(), list(map(pl.Series, columns)))
    lines = (",".join(map(csv_cell, row)) + "\r\n" for row in zip(*columns, strict=True))
    assert file.getvalue().decode() == "".join(lines)


def test_a_worksheet_of_many_blocks_keeps_each_row_whole(sqlite_lab, monkeypatch):
    monkeypatch.setattr(items, "BLOCK_BYTES", 500)
    random = np.random.default_rng(0)
    table = pd.DataFrame(
        {"*": random.normal(size=200) * 10.0 ** random.integers(-20, 20, 200), "^a.$": ["=A1", "b,c"] * 100},
        index=pd.Index([f"r{at}" for at in range(200)], name="id"),
    )
    study = sqlite_lab.study(sqlite_lab.upload(table), None, measures="number")
    batch = study.draw(size=150)
    text = sqlite_lab.http.get(f"/v1/batches/{batch['id']}/worksheet?format=csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["id"] for row in rows] == ids_of(batch)
    assert [float(row["*"]) for row in rows] == [as_typed(one) for one in table["*"][ids_of(batch)]]
    assert [row["^a.$"] for row in rows] == list(table["^a.$"][ids_of(batch)].replace("=A1", "'=A1"))
