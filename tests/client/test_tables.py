import datetime
import math
import os
import threading
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from fewlabels.client import InvalidRequest, to_pandas, to_polars

IDS = ["007", "7", "1e5", "NA", "=A1", 'Öl, "2"', "12345678901234567890"]
DOSES = [0.1 + 0.2, 1.234, 1e-300, -2.5, 1 / 3, 1234.0, 7.0]
COLUMNS = {"id": IDS, "dose": DOSES}
TABLES = {
    "pandas": lambda columns: pd.DataFrame(columns),
    "pandas index": lambda columns: pd.DataFrame(columns).set_index("id"),
    "pandas index and column": lambda columns: pd.DataFrame(columns).set_index("id", drop=False),
    "pandas nullable": lambda columns: pd.DataFrame(columns).astype({list(columns)[1]: "Float64"}),
    "polars": pl.DataFrame,
    "dicts": lambda columns: [
        dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
    ],
}


def values(client, study):
    return {one.row_id: one.value for one in client.measurements(study)}


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_ids_and_digits_survive_and_nan_stays_pending(client, make):
    dataset = client.upload(make(COLUMNS))
    assert to_polars(client.rows(dataset)).to_dict(as_series=False) == {"row_id": IDS, "dose": DOSES}
    study = client.create_study(dataset, family="linear")
    client.draw(study, kind="pilot", size=7)
    recorded = client.submit(study, make({"id": IDS, "value": [*DOSES[:5], math.nan, None]}))
    assert (recorded.accepted, recorded.blank, client.status(study).progress.pending) == (5, 2, 2)
    assert values(client, study) == dict(zip(IDS[:5], DOSES, strict=False))


@pytest.mark.parametrize("to_frame", [to_pandas, to_polars])
def test_a_batch_as_a_frame_comes_back_whatever_the_covariates_are_called(client, to_frame):
    columns = {"id": IDS, "Value": DOSES, "status": ["failed"] * 7, "note": ["a"] * 7, "mode": ["b"] * 7}
    study = client.create_study(
        client.upload(pl.DataFrame(columns)), family="linear", response="y", covariates=["Value"]
    )
    rows = to_frame(client.draw(study, kind="pilot", size=7).items)
    with pytest.raises(InvalidRequest, match="no value column"):
        client.submit(study, rows)
    client.submit(study, rows.assign(value=2.5) if to_frame is to_pandas else rows.with_columns(value=2.5))
    assert values(client, study) == dict.fromkeys(IDS, 2.5)


def test_values_of_other_libraries(client, study):
    sent = {
        "r0": np.float32(1.5),
        "r1": np.int64(2),
        "r2": Decimal("2.25"),
        "r3": pd.NA,
        "r4": np.float32("nan"),
    }
    assert client.submit(study, sent).blank == 2
    client.record(study, "r5", np.float32(0.5))
    assert values(client, study) == {"r0": 1.5, "r1": 2, "r2": 2.25, "r5": 0.5}


@pytest.mark.parametrize("bad", [math.inf, "trace"])
@pytest.mark.parametrize(
    "make", [dict, lambda sent: pd.Series(sent).rename_axis("id")], ids=["dict", "series"]
)
def test_a_bad_value_refuses_the_table(client, study, make, bad):
    with pytest.raises(InvalidRequest) as raised:
        client.submit(study, make({"r0": 1.234, "r1": bad, "r2": None}))
    assert [fault.line for fault in raised.value.errors] == [2]
    assert values(client, study) == {}


def test_columns_keep_their_kind_and_the_frame_is_left_alone(client):
    days = [datetime.date(2026, 3, day) for day in (4, 5, 6)]
    frame = pd.DataFrame(
        {"plate": pd.Categorical([1, 2, 1]), "day": days, "ok": [True, False, True], 5: [1, "2.5", None]}
    )
    frame.index, before = pd.RangeIndex(10, 13, name="vial"), frame.to_dict("list")
    dataset = client.upload(frame, id_column="vial")
    assert {column.name: column.type for column in dataset.columns} == {
        "plate": "category",
        "day": "date",
        "ok": "boolean",
        "5": "number",
    }
    assert [row.row_id for row in client.rows(dataset)] == ["10", "11", "12"]
    assert frame.to_dict("list") == before


def test_an_unnamed_index_of_labels_is_not_dropped_in_silence(client):
    dataset = client.upload(pd.DataFrame({"dose": DOSES}, index=IDS))
    assert any("unnamed pandas index" in notice for notice in dataset.notices)


def test_paths_bytes_and_pipes(client, tmp_path):
    content, file, pipe, shares = b"id;dose\n007;1,5\n", tmp_path / "doses.csv", tmp_path / "pipe", []
    file.write_bytes(content)
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[content], daemon=True).start()
    for table, name in ((file, "doses"), (str(file), "doses"), (content, "dataset"), (pipe, "pipe")):
        dataset = client.upload(table, progress=shares.append)
        assert (dataset.name, next(client.rows(dataset)).covariates) == (name, {"dose": 1.5})
    assert shares == [1] * 4


def test_what_is_no_table_is_named(client, study, tmp_path):
    with pytest.raises(FileNotFoundError):
        client.upload(tmp_path / "none.csv")
    for table in (np.ones((2, 2)), {"x": [1]}, 5):
        with pytest.raises(TypeError, match="is not a table"):
            client.upload(table)
    with pytest.raises(TypeError, match="batch.items"):
        to_pandas(study)
