import io

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import func, select

from fewlabels.service.batches import new_batches
from fewlabels.service.datasets.deletion import sweep_blobs
from fewlabels.store.schema import blobs
from tests.lab import LabStudy, answer, ids_of, open_lab, problem
from tests.service.questions.judged import F1, ROWS, TABLE, TRUTH, draw, judged_study

NEWER = pd.DataFrame(
    {
        "newer": np.clip(0.2 + 0.5 * TRUTH + np.random.default_rng(2).normal(0, 0.2, ROWS), 0, 1).round(3),
        "topic": np.where(np.arange(ROWS) % 3, "news", "sport"),
    }
)


def add(lab, dataset_id, content, headers=None, **params):
    content = content.to_csv() if isinstance(content, pd.DataFrame) else content
    return lab.http.post(
        f"/v1/datasets/{dataset_id}/columns", content=content, params=params, headers=headers
    )


def cells(lab, dataset_id):
    rows = lab.get(f"/v1/datasets/{dataset_id}/rows")["items"]
    return {row["row_id"]: row["covariates"] for row in rows}


def exported(study):
    return pd.read_csv(io.BytesIO(study.lab.http.get(f"{study.path}/export").content), index_col="row_id")


def blob_count(lab):
    with lab.context.database.connect() as connection:
        return connection.scalar(select(func.count()).select_from(blobs))


def test_old_labels_answer_for_a_new_column_on_every_worker(lab, database_url, tmp_path):
    study = judged_study(lab, F1)
    for _ in range(2):
        study.measure(draw(study, 70))
    waiting = draw(study, 5)
    before, weights, helpers = study.answer("f1"), exported(study)["weight"], study.get()["helpers"]
    with open_lab(tmp_path / "other", database_url) as other:
        shuffled = NEWER.sample(frac=1, random_state=0)
        wider = answer(add(other, study.body["dataset_id"], shuffled), 200)
        assert [one["name"] for one in wider["columns"]] == [*TABLE, *NEWER]
        # This worker has cached nothing, and the first has cached everything.
        assert LabStudy(other, study.body, TRUTH).answer("f1") == before == study.answer("f1")
    assert study.get()["helpers"] == helpers
    assert "'newer'" in study.get("/history", order="newest")["items"][0]["note"]
    now = exported(study)
    assert now["weight"].equals(weights) and now[list(NEWER)].equals(NEWER.loc[now.index])

    study.ask("accuracy", prediction="newer", threshold=0.5)
    [item] = study.answer("accuracy", estimator="weighted")["items"]
    right = (now["newer"] >= 0.5) == now["value"]
    assert item["estimate"] == pytest.approx(np.average(right, weights=weights))
    for batch in (lab.get(f"/v1/batches/{waiting['id']}"), draw(study, 20, questions=["accuracy"])):
        assert [one["covariates"]["topic"] for one in batch["items"]] == list(NEWER["topic"][ids_of(batch)])
        study.measure(batch)
    assert study.answer("accuracy")["rows_measured"] == 165


def test_only_later_studies_take_it_as_a_helper(sqlite_lab):
    dataset = sqlite_lab.upload(TABLE)
    earlier = sqlite_lab.study(dataset, None, measures="yes_no", questions=[F1])
    answer(add(sqlite_lab, dataset["id"], NEWER), 200)
    later = sqlite_lab.study(dataset, None, measures="yes_no", questions=[F1])
    assert later.get()["helpers"] == [*earlier.get()["helpers"], *NEWER]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,new\na,1\nz,2\n", "no row 'z'"),
        ("id,new\na,1\na,2\n", "'a'"),
        ("id,X\na,1\nb,2\n", "already has a column 'X'"),
        ("id\na\nb\n", "column"),
        ("name,new\na,1\nb,2\n", "id_column"),
    ],
)
def test_a_refused_file_stores_nothing(sqlite_lab, content, words):
    dataset = sqlite_lab.upload("id,x\na,1\nb,2\n")
    assert words in problem(add(sqlite_lab, dataset["id"], content), 422, "invalid_table")["detail"]
    assert sqlite_lab.get(f"/v1/datasets/{dataset['id']}") == dataset and blob_count(sqlite_lab) == 1


def test_rows_and_columns_are_added_in_turn(lab):
    dataset_id = lab.upload("x\n1\n2\n")["id"]
    rows = f"/v1/datasets/{dataset_id}/rows"
    assert (
        "never by their order" in problem(add(lab, dataset_id, "y\n5\n6\n"), 422, "invalid_table")["detail"]
    )
    answer(lab.http.post(rows, content="x\n3\n"), 200)
    partial = "id,y\n3,0.5\n1,7\n"
    assert answer(add(lab, dataset_id, partial, dry_run=True), 200)["dry_run"] and blob_count(lab) == 2
    once, again = (answer(add(lab, dataset_id, partial, {"Idempotency-Key": "k"}), 200) for _ in range(2))
    assert once == again and once["columns"][1]["missing"] == 1 and "lacks 1 of" in once["notices"][-1]
    assert "lacks 'y'" in problem(lab.http.post(rows, content="x\n4\n"), 422, "invalid_table")["detail"]
    answer(lab.http.post(rows, content="y,x\n8,4\n"), 200)
    answer(add(lab, dataset_id, "row_id,ok,^note$\n4,yes,é\n2,no,b\n"), 200)
    sweep_blobs(lab.context)
    assert [list(row.values()) for row in cells(lab, dataset_id).values()] == [
        [1, 7, None, None],
        [2, None, False, "b"],
        [3, 0.5, None, None],
        [4, 8, True, "é"],
    ]
    assert lab.http.delete(f"/v1/datasets/{dataset_id}").status_code == 204 and blob_count(lab) == 0


def test_a_draw_that_began_before_the_columns_came_has_them(sqlite_lab, monkeypatch):
    study, choose = judged_study(sqlite_lab, F1), new_batches._choose

    def overtaken(*arguments):
        monkeypatch.undo()
        drawn = choose(*arguments)
        answer(add(sqlite_lab, study.body["dataset_id"], NEWER), 200)
        return drawn

    monkeypatch.setattr(new_batches, "_choose", overtaken)
    study.measure(batch := draw(study, 20))
    assert exported(study)["newer"].to_dict() == NEWER["newer"][ids_of(batch)].to_dict()
