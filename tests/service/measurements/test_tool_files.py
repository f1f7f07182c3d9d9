"""Results as labeling and data tools export them."""

import io
import json

import openpyxl
import pytest

from tests.lab import answer, problem
from tests.tables.files import TOOLS


@pytest.fixture
def pool(sqlite_lab):
    return sqlite_lab.upload((TOOLS / "pool.csv").read_bytes())


@pytest.fixture
def study(sqlite_lab, pool):
    classes = ["neg", "pos", "mixed"]
    return sqlite_lab.study(pool, "multinomial", classes=classes, covariates=["score"], response="label")


def results(study):
    return {int(one["row_id"]): one["value"] for one in study.get("/measurements")["items"]}


@pytest.mark.parametrize(
    ("name", "labelled", "blank"),
    [
        ("two_ids.csv", 8, 0),
        ("list_label.jsonl", 6, 2),
        ("nested_annotations.json", 4, 0),
        ("foreign_status.csv", 3, 1),
    ],
)
def test_odd_rows_are_negative(study, name, labelled, blank):
    assert answer(study.send_file((TOOLS / name).read_bytes()), 200)["blank"] == blank
    assert results(study) == {row: "neg" if row % 2 else "pos" for row in range(1, labelled + 1)}


def test_two_columns_that_name_different_rows(study):
    either = "id,row_id,label\n1,1,neg\n2,3,pos\n3,2,neg\n"
    refused = problem(study.send_file(either), 422, "ambiguous_file")
    assert "'id' and 'row_id' name different rows on lines 3 and 4" in refused["detail"]
    assert results(study) == {}
    answer(study.send_file(either, id_column="row_id"), 200)
    for plain in ("4,4", "a7f3,5", "6,900"):
        answer(study.send_file(f"id,row_id,label\n{plain},mixed\n"), 200)
    assert results(study) == {1: "neg", 2: "neg", 3: "pos", 4: "mixed", 5: "mixed", 6: "mixed"}


def test_only_a_tasks_standing_annotations_are_results(study):
    def task(data, *labels, **fields):
        results = [[{"from_name": "label", "type": "choices", "value": {"choices": [one]}}] for one in labels]
        return {"id": 8, "data": data, "annotations": [{"result": one, **fields} for one in results]}

    def send(*tasks):
        return study.send_file(json.dumps(tasks))

    assert "no id column" in problem(send(task({"text": "Too loud"}, "neg")), 422, "invalid_table")["detail"]
    problem(send(task({"id": 1}, "neg", "pos")), 409, "measurement_conflict")
    skipped, guessed = task({"id": 2}, "pos", was_cancelled=True), task({"id": 3, "label": "pos"})
    assert answer(send(task({"id": 1}, "neg", "neg"), skipped, guessed), 200)["blank"] == 2
    assert results(study) == {1: "neg"}


def test_a_list_holds_one_label_or_none(study):
    several = json.dumps([{"id": 1, "label": ["neg", "pos"]}])
    assert '["neg", "pos"]' in problem(study.send_file(several), 422, "invalid_measurements")["detail"]
    answer(study.send_file("id,label\n1,['neg']\n2,[]\n"), 200)
    assert results(study) == {1: "neg"}


def test_a_status_that_disowns_a_label_stores_none(study):
    assert answer(study.send_file("id,status,label\n1,submitted,neg\n2,skipped,\n"), 200)["blank"] == 1
    for line in ("3,discarded,neg", "3,faild,"):
        problem(study.send_file(f"id,status,label\n{line}\n"), 422, "invalid_measurements")
    assert results(study) == {1: "neg"}


def test_worksheets_show_long_whole_numbers_as_typed(sqlite_lab):
    study = sqlite_lab.study(
        sqlite_lab.upload((TOOLS / "long_integers.csv").read_bytes()), covariates=["score"]
    )
    path = f"/v1/batches/{study.draw(size=6)['id']}/worksheet"
    book = openpyxl.load_workbook(io.BytesIO(sqlite_lab.http.get(path, params={"format": "xlsx"}).content))
    authors = {row[1] for row in book.active.iter_rows(min_row=2, values_only=True)}
    assert authors == {"1294030472427835393", "1294030472427835394"}
    assert all(one in sqlite_lab.http.get(path, params={"format": "csv"}).text for one in authors)


def test_labels_that_are_numbers_may_have_gained_a_point(sqlite_lab, pool):
    study = sqlite_lab.study(
        pool, "logistic", covariates=["score"], labels={"negative": "1", "positive": "2"}
    )
    assert answer(study.send_file((TOOLS / "point_zero.csv").read_bytes()), 200)["blank"] == 1
    answer(study.send_file('{"id": 5, "value": [2.0]}\n{"id": 6, "value": "1.0"}'), 200)
    problem(study.send_file("id,value\n7,0.0\n"), 422, "invalid_measurements")
    assert results(study) == {1: 0, 2: 1, 4: 1, 5: 1, 6: 0}
