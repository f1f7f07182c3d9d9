"""A row that the model cannot use is still in the pool."""

import numpy as np
import pandas as pd
import pytest

from tests.honesty.studies import Table
from tests.lab import answer, ids_of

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
