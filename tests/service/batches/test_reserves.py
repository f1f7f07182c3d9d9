"""A labelling loop asks for one row at a time."""

import io
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from fewlabels.service.batches import new_batches
from tests.lab import answer, ids_of, problem
from tests.service.questions.judged import F1, ROWS, draw, judged_study


@pytest.fixture
def fresh_draws(monkeypatch):
    sizes, real = [], new_batches.draw
    monkeypatch.setattr(new_batches, "draw", lambda *given: sizes.append(given[3].size) or real(*given))
    return sizes


def started(lab, **fields):
    study = judged_study(lab, F1, **fields)
    study.measure(draw(study, 160))
    return study


def export_of(study):
    return pd.read_csv(io.BytesIO(study.lab.http.get(f"{study.path}/export").content), index_col=0)


def test_rows_one_at_a_time_weigh_as_one_batch_of_them_would(lab, fresh_draws):
    one_by_one, at_once = started(lab), started(lab)
    batches = []
    for _ in range(20):
        one_by_one.measure(batch := draw(one_by_one, 1))
        batches.append(batch)
    at_once.measure(draw(at_once, 20))
    assert fresh_draws == [160, 160, 20, 20]
    pd.testing.assert_series_equal(export_of(one_by_one)["weight"], export_of(at_once)["weight"])
    assert one_by_one.answer("f1")["items"] == at_once.answer("f1")["items"]
    assert export_of(one_by_one)["batch_id"][[ids_of(one)[0] for one in batches]].tolist() == [
        batch["id"] for batch in batches
    ]
    assert (
        lab.get(f"/v1/batches/{batches[5]['id']}")["items"][0]["probability"]
        == batches[5]["items"][0]["probability"]
    )
    assert "counted elsewhere" not in lab.http.get(f"{one_by_one.path}/report").text
    draw(one_by_one, 1)
    assert fresh_draws[-1] == 22


def test_a_reserve_that_is_partly_used_leaves_the_weights_adding_up_to_the_pool(sqlite_lab):
    study = judged_study(sqlite_lab)
    for size in (400, 10, 10):
        study.measure(last := draw(study, size, kind="pilot"))
    assert export_of(study)["weight"].sum() == pytest.approx(ROWS)
    assert study.fit(batch=last["id"], estimator="weighted")["rows_measured"] == 10


@pytest.mark.parametrize(
    "disturb",
    [
        lambda study: study.ask("mean"),
        lambda study: answer(study.post("/exclusions", row_ids=["r7"], reason="Broken"), 200),
        lambda study: draw(study, 1, where={"site": ["north"]}),
    ],
)
def test_a_change_ends_the_reserve(sqlite_lab, fresh_draws, disturb):
    study = started(sqlite_lab)
    draw(study, 1)
    disturb(study)
    before = len(fresh_draws)
    draw(study, 1)
    assert len(fresh_draws) == before + 1


def test_a_reserved_row_that_was_measured_by_hand_is_not_handed_out(sqlite_lab):
    study, twin = started(sqlite_lab), started(sqlite_lab)
    first, second = ids_of(draw(twin, 20))[:2]
    assert ids_of(draw(study, 1)) == [first]
    study.measure([second])
    assert ids_of(draw(study, 1)) != [second]


def test_reviewers_at_once_get_different_rows_within_the_budget(lab):
    study = started(lab, budget=172)
    with ThreadPoolExecutor(4) as threads:
        drawn = list(threads.map(lambda _: ids_of(draw(study, 1))[0], range(12)))
    assert len(set(drawn)) == 12
    problem(study.post("/batches", size=1), 409, "budget_exceeded")
