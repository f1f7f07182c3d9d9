"""Tasks for Label Studio, and what its release 1.23 exported once they had synthetic labels."""

import json
from xml.etree.ElementTree import fromstring

import pandas as pd
import pytest

from tests.lab import answer, problem
from tests.service.bench.people import seen_by
from tests.tables.files import TOOLS

EXPORTS = TOOLS.parent / "label_studio"
FORMATS = ("json", "min.json", "csv")
POOL = pd.DataFrame(
    {
        "the letter": [f'Letter {at}, "café"\n\nIt has <b>two</b> paragraphs.' for at in range(6)],
        "photo": ["https://images.test/a.png", None, *(f"shop/{at} b.png" for at in range(4))],
        "status": [0.5, 1, None, 2, 3, 4],
        "guess": ["good", "bad"] * 3,
    },
    pd.Index(["1", "2", "3", "4", "5", "6"], name="id"),
)
STUDIES = {
    "classes": {
        "measures": "class",
        "classes": ["good", "bad", "$5 off"],
        "questions": [{"kind": "accuracy", "prediction": "guess"}],
        "display": {"the letter": "text", "photo": "image"},
        "instructions": "Is it <good> & worth $5?",
    },
    "numbers": {"measures": "number", "display": {"the letter": "text"}},
}
# By row: each annotation's user and answer, in order. None is a skip, and row 6 has no annotation.
GIVEN = {
    "classes": {
        "1": [(1, "good")],
        "2": [(1, "bad"), (2, "bad")],
        "3": [(2, "good"), (1, "$5 off")],
        "4": [(1, None)],
        "5": [(1, None), (2, "bad")],
    },
    "numbers": {"1": [(1, 1.234)], "2": [(1, 0), (2, 0)], "3": [(2, -7), (1, 1e-05)], "4": [(1, None)]},
}


def drawn(lab, kind):
    study = lab.study(lab.upload(POOL), None, **STUDIES[kind])
    study.batch = study.draw(size=6, seed=1)
    return study


def export(study, name):
    """As if its tasks had come from this study."""
    text = (EXPORTS / name).read_text(encoding="utf-8")
    for prefix, own in (("ds", study.body["dataset_id"]), ("st", study.id), ("ba", study.batch["id"])):
        text = text.replace(f"{prefix}_{'0' * 16}", own)
    return text.encode()


def readings(study):
    found = {}
    for one in study.get("/measurements")["items"]:
        found.setdefault(one["row_id"], []).append((one["recorded_by"], one["value"]))
    return found


def edited(study, row_id, change):
    tasks = json.loads(export(study, "classes.json"))
    change(next(task for task in tasks if task["data"]["row_id"] == row_id)["annotations"])
    return json.dumps(tasks)


def test_tasks_hold_what_the_config_names(sqlite_lab):
    study = drawn(sqlite_lab, "classes")
    study.record("6", "good")
    tasks = sqlite_lab.get(f"/v1/batches/{study.batch['id']}/worksheet", format="label-studio")
    data = {task["data"]["row_id"]: task["data"] for task in tasks}
    assert sorted(data) == ["1", "2", "3", "4", "5"]
    assert data["3"] == {
        "row_id": "3",
        "the_letter": POOL["the letter"]["3"],
        "photo": "shop/0 b.png",
        "photo_url": "/data/local-files/?d=shop/0%20b.png",
        "data_status": "",
        "worksheet": f"{study.body['dataset_id']}/{study.id}/{study.batch['id']}",
    }
    assert data["1"]["photo_url"] == "https://images.test/a.png"
    view = fromstring(sqlite_lab.http.get(f"{study.path}/labeling-config").content)
    named = [(one.tag, one.get("value")) for one in view.iter() if "$" in one.get("value", "")]
    assert named == [("Text", "$the_letter"), ("Image", "$photo_url"), ("Text", "$data_status")]
    assert [one.get("alias", one.get("value")) for one in view.iter("Choice")] == ["good", "bad", "$5 off"]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("kind", GIVEN)
def test_every_export_gives_the_same_readings(sqlite_lab, kind, format):
    study = drawn(sqlite_lab, kind)
    assert answer(study.send_file(export(study, f"{kind}.{format}")), 200)["doubts"] == []
    expected = {
        row_id: its
        for row_id, given in GIVEN[kind].items()
        if (its := [(f"Label Studio user {user}", value) for user, value in given if value is not None])
    }
    assert readings(study) == expected and study.progress["pending"] == 6 - len(expected)
    assert study.get("/agreement")["pairs"] == 2
    assert [one["row_id"] for one in study.get("/disputes")["items"]] == ["3"]
    for again in FORMATS:
        assert answer(study.send_file(export(study, f"{kind}.{again}")), 200)["accepted"] == 0


def test_later_exports_add_correct_and_leave_settled_rows(lab):
    study = drawn(lab, "classes")
    first = answer(study.send_file(edited(study, "2", list.pop)), 200)
    assert answer(study.send_file(export(study, "classes.csv")), 200)["accepted"] == 1
    assert first["accepted"] == 5 and study.get("/agreement")["pairs"] == 2

    def to_bad(annotations):
        annotations[0]["result"][0]["value"]["choices"] = ["bad"]

    problem(study.send_file(edited(study, "3", to_bad)), 409, "measurement_conflict")
    corrected = study.send_file(edited(study, "3", to_bad), mode="correction", reason="Read again")
    assert answer(corrected, 200)["accepted"] == 1
    assert sorted(readings(study)["3"]) == [("Label Studio user 1", "$5 off"), ("Label Studio user 2", "bad")]
    answer(study.post("/settlements", row_id="3", value="good", reason="Agreed"), 200)
    late = answer(study.send_file(export(study, "classes.json")), 200)
    assert late["accepted"] == 0 and any("has settled" in one for one in late["notices"])


def test_a_reading_that_came_another_way_does_not_agree_with_itself(sqlite_lab):
    study = drawn(sqlite_lab, "classes")
    study.record("1", "good")
    sent = answer(study.send_file(export(study, "classes.json")), 200)
    assert readings(study)["1"] == [("local", "good")]
    answer(study.post("/retractions", submission_id=sent["submission_id"], reason="Too early"), 200)
    assert readings(study) == {"1": [("local", "good")]}


def test_only_a_lead_records_under_other_names(sqlite_lab):
    study = drawn(sqlite_lab, "classes")
    technician = seen_by(study, "bench")
    refused = problem(technician.send_file(export(study, "classes.csv")), 403, "forbidden")
    assert "several people" in refused["detail"]
    alone = [one for one in json.loads(export(study, "classes.min.json")) if one["row_id"] == "1"]
    answer(technician.send_file(json.dumps(alone)), 200)
    assert readings(technician) == {"1": [("bench", "good")]}


def test_headings_in_capitals_and_an_answer_under_another_name(sqlite_lab):
    study = drawn(sqlite_lab, "classes")
    header, _, rest = export(study, "classes.csv").partition(b"\n")
    assert answer(study.send_file(header.upper() + b"\n" + rest, dry_run=True), 200)["accepted"] == 6
    renamed = edited(study, "1", lambda annotations: annotations[0]["result"][0].update(from_name="mood"))
    [doubt] = answer(study.send_file(renamed), 200)["doubts"]
    assert doubt == "These rows have an annotation with nothing under 'value': 1."


def test_another_datasets_export_is_refused(sqlite_lab):
    study, other = drawn(sqlite_lab, "classes"), drawn(sqlite_lab, "classes")
    problem(other.send_file(export(study, "classes.csv")), 409, "wrong_worksheet")


def test_a_rating_is_a_number_and_two_choices_are_no_class(sqlite_lab):
    flat = {"id": 9, "row_id": "1", "annotation_id": 1, "annotator": 1}
    study = drawn(sqlite_lab, "numbers")
    answer(study.send_file(json.dumps([flat | {"value": [{"rating": 4}]}])), 200)
    assert readings(study) == {"1": [("Label Studio user 1", 4)]}
    several = [flat | {"value": {"choices": ["good", "bad"]}}, flat | {"row_id": "2", "value": "bad"}]
    problem(drawn(sqlite_lab, "classes").send_file(json.dumps(several)), 422, "invalid_measurements")
