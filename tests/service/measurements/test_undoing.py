import io
import random
from functools import partial

import pandas as pd
import pytest

from tests.lab import answer, ids_of, problem, synthetic_table


def undo(study, recorded):
    return answer(
        study.post("/retractions", submission_id=recorded["submission_id"], reason="Wrong file"), 200
    )


def state(study, row_id):
    row = study.get("/row", row_id=row_id)
    return row["status"], sorted(one["value"] for one in row["measurements"])


def export(study):
    return study.lab.http.get(f"{study.path}/export").content


def test_undo_brings_back_what_was_corrected_and_displaced(lab):
    study = lab.synthetic_study()
    corrected, displaced, replicated, failed, waiting, noted, *others = ids_of(study.draw(seed=1))
    stranger = min(
        set(study.truth.index) - {corrected, displaced, replicated, failed, waiting, noted, *others}
    )
    study.measure([corrected, displaced, replicated, noted, *others])
    study.record(failed, status="failed", note="Cracked")
    fit, exported, progress = study.fit(), export(study), study.progress
    sheet = (
        f"id,value,status,mode,note\n{corrected},1,,correction,\n{displaced},,failed,correction,Spilt\n"
        f"{replicated},2,,replicate,\n{failed},3,,,\n{waiting},4,,,\n{stranger},5,,,\n{noted},,,,Cloudy\n"
    )
    sent = answer(
        study.lab.http.post(f"{study.path}/measurements?reason=Oops", files={"file": ("day 2.csv", sheet)}),
        200,
    )
    assert sent["accepted"] == 6 and study.fit()["coefficients"] != fit["coefficients"]

    assert undo(study, sent)["changed"] == 6
    assert (study.fit()["coefficients"], export(study), study.progress) == (
        fit["coefficients"],
        exported,
        progress,
    )
    assert study.fit(revision=sent["revision"])["rows_measured"] == fit["rows_measured"] + 2
    listed = study.get("/submissions")["items"][0]
    assert (listed["source"], listed["rows"], listed["undone"]) == ("the file day 2.csv", 7, True)
    events = study.get("/history", submission_id=sent["submission_id"])["items"]
    assert {event["reason"] for event in events if event["undoes"]} == {"Wrong file"}
    assert undo(study, sent)["changed"] == 0


def test_a_later_result_stays_and_an_undone_one_never_returns(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.record("r1", 1)
    second, third = (study.record("r1", value, mode="correction", reason="Again") for value in (2, 3))
    assert undo(study, second)["notices"][0].endswith("r1.")
    assert state(study, "r1") == ("measured", [3])
    undo(study, third)
    assert state(study, "r1") == ("measured", [1])


@pytest.mark.parametrize("last_value", [59, 99])
def test_what_a_later_submission_confirmed_stands_until_that_is_undone(lab, last_value):
    study, rows = lab.synthetic_study(), ("r1", "r2", "r3", "r4")
    sheet = "id,value,status\nr1,44,\nr2,{},\nr3,50,\nr4,,unmeasurable\n".format
    draft = answer(study.send_file(sheet(99)), 200)
    final = answer(study.send_file(sheet(last_value), mode="correction", reason="Final"), 200)
    assert answer(study.send_file(sheet(last_value)), 200)["submission_id"] is None
    assert "later submission" in undo(study, draft)["notices"][0]
    standing = [("measured", [44]), ("measured", [last_value]), ("measured", [50]), ("unmeasurable", [])]
    assert [state(study, row_id) for row_id in rows] == standing
    undo(study, final)
    assert [state(study, row_id) for row_id in rows] == [("available", [])] * 4


def test_a_file_sent_twice_is_undone_once_and_a_part_of_it_confirms(sqlite_lab):
    study, sheet = sqlite_lab.synthetic_study(), "id,value\nr1,1\nr2,2\n"
    first, again = (answer(study.send_file(sheet), 200) for _ in range(2))
    assert (again["submission_id"], study.record("r2", 2)["revision"]) == (None, first["revision"])
    undo(study, first)
    assert [state(study, row_id)[1] for row_id in ("r1", "r2")] == [[], [2]]


def test_undoing_in_any_order_leaves_the_last_word_that_counts(sqlite_lab):
    study, chance = sqlite_lab.synthetic_study(), random.Random(1)
    for row_id in [f"r{number}" for number in range(12)]:
        said = []
        for _ in range(9):
            if said and chance.random() < 0.45:
                undo(study, said.pop(chance.randrange(len(said)))[1])
            else:
                value = chance.randint(1, 2)
                said.append((value, study.record(row_id, value, mode="correction", reason="x")))
            assert state(study, row_id)[1] == [value for value, _ in said[-1:]]


def test_a_row_that_was_drawn_again_goes_back_to_waiting(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload("id,x\na,1\nb,2\n"))
    study.draw(size=2)
    study.record("a", status="failed")
    assert ids_of(study.draw(size=1)) == ["a"]
    undo(study, study.record("a", 5))
    assert state(study, "a") == ("pending", [])


def test_an_undone_import_can_be_made_again(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(synthetic_table(20)[["x", "linear"]]), response="linear")
    assert answer(study.post("/imports", dry_run=True), 200)["submission_id"] is None
    undo(study, answer(study.post("/imports"), 200))
    assert study.progress["spent"] == 0
    assert answer(study.post("/imports"), 200)["accepted"] == 20


def test_another_studys_submission_is_not_found(sqlite_lab):
    one, other = sqlite_lab.synthetic_study(), sqlite_lab.synthetic_study()
    other.record("r1", 1)
    sent = one.record("r1", 1)["submission_id"]
    problem(other.post("/retractions", submission_id=sent, reason="x"), 404, "not_found")
    problem(one.post("/retractions", submission_id=sent, row_id="r1", reason="x"), 422, "invalid_request")


def test_undoing_in_reverse_retraces_any_history(sqlite_lab):
    study, chance = sqlite_lab.synthetic_study(), random.Random(4)
    for row_id in [f"r{number}" for number in range(10)]:
        steps = []
        for _ in range(6):
            before = state(study, row_id)
            line = chance.choice(
                [{"value": chance.randint(1, 4)}] * 3 + [{"status": "failed"}, {"status": "unmeasurable"}]
            )
            mode = chance.choice(["correction", "replicate"])
            sent = study.send({"row_id": row_id, "mode": mode, "reason": "x", **line}).json()
            steps += [(before, sent)] if sent.get("submission_id") else []
        for before, sent in reversed(steps):
            undo(study, sent)
            assert state(study, row_id) == before


def test_without_tokens_the_history_has_the_typed_name(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.send({"row_id": "r1", "value": 1}, recorded_by="Night shift")
    study.post("/retractions", row_id="r1", reason="x", recorded_by="Day shift")
    assert [event["recorded_by"] for event in study.get("/history")["items"]] == ["Night shift", "Day shift"]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("family", "fields", "readings", "mean"),
    [
        ("logistic", {}, [0, 1], 0.5),
        ("logistic", {"labels": {"negative": "1", "positive": "2"}}, ["1", "2"], 0.5),
        ("poisson", {}, [2, 3], 2.5),
    ],
)
def test_an_export_comes_back_unchanged(sqlite_lab, format, family, fields, readings, mean):
    study = sqlite_lab.synthetic_study(family, **fields)
    for reading in readings:
        study.record("r1", reading, mode="replicate", note=f"Read {reading}")
    study.record("r2", readings[1])
    study.record("r3", readings[0])
    study.post("/exclusions", row_ids=["r3"])
    study.record("r4", status="failed")
    file = study.lab.http.get(f"{study.path}/export", params={"format": format}).content
    read = pd.read_csv if format == "csv" else partial(pd.read_excel, engine="openpyxl")
    assert read(io.BytesIO(file))["value"][0] == mean
    back = answer(study.send_file(file), 200)
    assert (back["accepted"], back["unchanged"], back["submission_id"], back["doubts"]) == (0, 4, None, [])
    problem(study.send_file(f"id,value\nr2,{mean}\n"), 422, "invalid_measurements")
    problem(study.send_file(file, mode="replicate"), 422, "invalid_measurements")
