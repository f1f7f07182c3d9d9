"""A row that the model cannot use is still in the pool."""

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import select, update

from fewlabels.store.schema import batches, pools
from tests.honesty.studies import Table
from tests.lab import answer, ids_of, open_lab

ROWS = 600


@pytest.fixture
def table(lab):
    random = np.random.default_rng(2)
    x, is_blank = random.normal(size=ROWS).round(3), np.arange(ROWS) % 3 == 0
    y = (x + 5 * is_blank + random.normal(size=ROWS)).round(3)
    return Table(lab, pd.DataFrame({"x": np.where(is_blank, np.nan, x), "y": y}), "y")


def blanks(table, row_ids):
    return int(table.frame["x"][row_ids].isna().sum())


def test_a_mean_is_of_every_row_and_a_fit_of_those_that_it_can_use(table):
    study = table.study(0)
    made = study.get("")
    assert (made["pool_rows"], made["rows_left_out"], made["rows_outside_model"]) == (ROWS, 0, 200)
    pilot = ids_of(study.draw(90, kind="pilot"))
    assert 15 < blanks(table, pilot) < 45
    study.measure(pilot)
    (mean,) = study.get("/mean", estimator="weighted")["items"]
    assert (mean["rows"], mean["estimate"]) == (ROWS, pytest.approx(table.truth[pilot].mean()))
    assert study.fit()["rows_measured"] == 90 - blanks(table, pilot)
    assert "the 400 rows that the model can use" in study.fit()["about"]

    later = study.draw(300, kind="optimal")
    assert 2 < blanks(table, ids_of(later)) < 30 and not set(pilot) & set(ids_of(later))
    assert not blanks(table, ids_of(study.draw(5, kind="optimal", method="design")))
    study.measure(ids_of(later))
    assert study.mean()[0].held and study.get("/mean")["stands_for"] == "Whole pool"
    progress = study.get("")["progress"]
    assert (progress["measured"], progress["pending"], progress["available"]) == (390, 5, 205)


def test_a_row_that_the_model_cannot_use_is_never_drawn_twice_nor_flagged(table):
    study = table.study(0).batches(60)
    waiting = ids_of(study.draw(200, kind="pilot"))
    blank = next(one for one in waiting if blanks(table, [one]))
    posted = answer(study.http.send({"row_id": blank, "value": 1000}), 200)
    assert not posted["flags"] and not posted["notices"]
    rest = ids_of(study.draw(ROWS - 260, kind="optimal"))
    assert len({*waiting, *rest}) == ROWS - 60 and study.get("")["progress"]["available"] == 0


def as_an_earlier_release_stored_it(context):
    """One list of faults, and batches that were drawn among the rows that the model can use."""
    with context.database.write() as connection:
        summary, rule = connection.scalar(select(pools.c.summary)), connection.scalar(select(batches.c.rule))
        summary["faults"] |= summary.pop("frame_faults")
        del summary["findings"], rule["of_frame"], rule["where"]
        connection.execute(update(pools).values(summary=summary))
        connection.execute(update(batches).values(rule=rule))


def test_an_older_study_is_named_for_the_rows_that_it_could_reach(tmp_path):
    numbers = np.arange(ROWS)
    x, price = np.where(numbers % 3, numbers % 7, np.nan), np.where(numbers % 10, 1, np.nan)
    frame = pd.DataFrame(
        {"x": x, "price": price, "known": numbers % 3 > 0, "y": numbers % 5 + 5.0 * np.isnan(x)}
    )
    with open_lab(tmp_path) as lab:
        study = Table(lab, frame, "y").study(0, covariates=["x"], cost="price", estimator="weighted")
        study.batches(60, where={"known": [True]})
        as_an_earlier_release_stored_it(lab.context)
    with open_lab(tmp_path) as lab:
        study.http.lab = lab
        made = study.get("")
        assert (made["pool_rows"], made["rows_left_out"], made["rows_outside_model"]) == (540, 60, 180)
        assert study.get("/mean")["stands_for"] == "Rows that could be drawn"
        assert "unreached_rows" not in [one["code"] for one in study.fit()["warnings"]]
        study.batches(100, kind="pilot")
        assert study.get("/mean")["stands_for"] == "Whole pool"
        assert study.mean(frame["y"][price == 1].mean())[0].held
