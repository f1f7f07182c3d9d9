import pytest

from tests.lab import answer, ids_of, problem, synthetic_table


def values(study):
    return [(one["row_id"], one["value"]) for one in study.get("/measurements")["items"]]


def test_the_same_value_is_unchanged_and_another_is_a_conflict(lab):
    study = lab.synthetic_study()
    first = study.record("r1", 3.2)
    again = study.record("r1", 3.2)
    assert (first["accepted"], again["accepted"], again["unchanged"], again["revision"]) == (1, 0, 1, 1)
    refused = study.send({"row_id": "r2", "value": 1}, {"row_id": "r1", "value": 4})
    assert problem(refused, 409, "measurement_conflict")["errors"][0]["line"] == 2
    problem(
        study.send({"row_id": "r3", "value": 1}, {"row_id": "r3", "value": 2}), 409, "measurement_conflict"
    )
    assert values(study) == [("r1", 3.2)]


@pytest.mark.parametrize(
    ("family", "bad"),
    [
        ("linear", ["NaN", "1e999", "-Infinity", '"ND"', "true", "null", '"1,234"', "1e200"]),
        ("logistic", ["2", "0.5", '"maybe"', "NaN"]),
        ("poisson", ["-1", "2.5", "1e30", "false"]),
    ],
)
def test_every_fault_is_listed_and_nothing_is_stored(sqlite_lab, family, bad):
    study = sqlite_lab.synthetic_study(family)
    lines = [f'{{"row_id": "r{n}", "value": {value}}}' for n, value in enumerate(["1", *bad])]
    body = '{"measurements": [' + ", ".join([*lines, '{"row_id": "nowhere", "value": 1}']) + "]}"
    refused = problem(study.send_file(body), 422, "invalid_measurements")
    assert [fault["line"] for fault in refused["errors"]] == list(range(2, len(bad) + 3))
    assert values(study) == []


def test_an_unknown_field_is_refused(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    refused = problem(study.send({"row_id": "r1", "value": 1, "unit": "mg"}), 422, "invalid_request")
    assert refused["errors"][0]["column"] == "measurements.unit"
    problem(study.send({"row_id": "r1", "value": -999}, missing="-999"), 422, "invalid_request")
    problem(study.post("/measurements", measurments=[{"row_id": "r1", "value": 1}]), 422, "invalid_request")


def test_logistic_responses_in_the_labs_words(sqlite_lab):
    study = sqlite_lab.synthetic_study("logistic", labels={"negative": "Dead", "positive": "Alive"})
    words = [" alive", "DEAD", True, "no", "Yes", 0, "1"]
    answer(study.send(*({"row_id": f"r{n}", "value": word} for n, word in enumerate(words))), 200)
    assert [value for _, value in values(study)] == [1, 0, 1, 0, 1, 0, 1]


def test_labels_that_are_numbers_are_never_mixed_with_0_and_1(sqlite_lab):
    study = sqlite_lab.synthetic_study("logistic", labels={"negative": "1", "positive": "2"})
    answer(study.send({"row_id": "r1", "value": 1}, {"row_id": "r2", "value": "2"}), 200)
    assert values(study) == [("r1", 0), ("r2", 1)]
    problem(study.send({"row_id": "r3", "value": 0}), 422, "invalid_measurements")


def test_a_row_outside_the_pool_is_refused_with_the_reason(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload("id,dose\na,1\nb,\nc,2\n"), cost="dose")
    assert "dose" in problem(study.send({"row_id": "b", "value": 1}), 422, "invalid_measurements")["detail"]


def test_corrections_and_retractions_keep_the_history_and_earlier_fits(lab):
    study = lab.synthetic_study()
    batch = study.draw()
    study.measure(batch)
    row_id, original = ids_of(batch)[0], study.fit()
    problem(study.send({"row_id": row_id, "value": 7, "mode": "correction"}), 422, "invalid_measurements")
    study.record(row_id, 7, mode="correction", reason="Misread")
    corrected = study.fit()
    assert (row_id, 7) in values(study) and corrected["coefficients"] != original["coefficients"]

    assert answer(study.post("/retractions", row_id=row_id, reason="Wrong vial"), 200)["changed"] == 1
    assert study.fit()["rows_measured"] == 29
    assert ids_of(study.claim(5)) == [row_id]
    first, second, third = study.get("/history", row_id=row_id)["items"]
    assert [(event["action"], event["reason"], event["supersedes"]) for event in (first, second, third)] == [
        ("measured", None, None),
        ("corrected", "Misread", first["number"]),
        ("retracted", "Wrong vial", second["number"]),
    ]
    lab.context.memo = type(lab.context.memo)(8)
    assert [study.fit(revision=fit["revision"]) for fit in (original, corrected)] == [original, corrected]
    problem(lab.http.get(f"{study.path}/fit?revision=99"), 404, "not_found")
    assert "withdrawn" in study.record(row_id, 7)["notices"][0]


def test_replicates_are_averaged_and_add_no_rows(lab, trusted_model):
    study, twin = lab.synthetic_study(), lab.synthetic_study()
    row_ids = [f"r{n}" for n in range(20)]
    twin.measure(row_ids)
    for shift in (-0.25, 0.25):
        readings = [{"row_id": one, "value": study.truth[one] + shift} for one in row_ids]
        assert answer(study.send(*readings, mode="replicate"), 200)["accepted"] == 20
    assert study.fit()["rows_measured"] == 20
    for replicated, single in zip(study.fit()["coefficients"], twin.fit()["coefficients"], strict=True):
        assert replicated == pytest.approx(single)

    correction = {"row_id": "r0", "value": 5, "mode": "correction", "reason": "Typo"}
    assert "corrects" in problem(study.send(correction), 409, "measurement_conflict")["detail"]
    low, high = study.get("/row", row_id="r0")["measurements"]
    # Equal to one reading, it could still be meant for the other.
    problem(study.send(correction | {"value": high["value"]}), 409, "measurement_conflict")
    answer(study.send(correction | {"corrects": low["id"]}), 200)
    answer(study.post("/retractions", measurement_id=high["id"], reason="Bubble"), 200)
    assert [one["value"] for one in study.get("/row", row_id="r0")["measurements"]] == [5]


def test_a_failed_or_excluded_sample_leaves_the_model(lab, trusted_model):
    study = lab.synthetic_study()
    study.measure([f"r{n}" for n in range(20)])
    whole = study.fit()
    answer(study.post("/exclusions", row_ids=["r0", "r1"], reason="Contaminated"), 200)
    assert (study.fit()["rows_measured"], study.progress["excluded"]) == (18, 2)
    answer(study.post("/restorations", row_ids=["r0", "r1"]), 200)
    assert study.fit()["coefficients"] == whole["coefficients"]

    failures = [{"row_id": f"r{n}", "status": "failed"} for n in range(4)]
    problem(study.send(*failures), 409, "measurement_conflict")
    answer(study.send(*failures, mode="correction", reason="Controls failed"), 200)
    fit = study.fit()
    assert fit["rows_measured"] == 16
    assert "many_failures" in {warning["code"] for warning in fit["warnings"]} - {
        w["code"] for w in whole["warnings"]
    }


def test_a_slipped_decimal_point_is_stored_and_flagged(lab, trusted_model):
    study = lab.synthetic_study()
    study.measure([f"r{n}" for n in range(40)])
    assert study.measure(["r40"])["flags"] == []
    (flag,) = study.record("r41", study.truth["r41"] * 10)["flags"]
    assert flag["expected"] == pytest.approx(study.truth["r41"], abs=2)
    assert study.get("/row", row_id="r41")["measurements"][0]["flag"] == flag["message"]
    assert "10 times smaller" in flag["message"]
    assert [one["code"] for one in study.fit()["warnings"] if "'r41'" in one["message"]] == ["dominant_row"]


def test_a_dry_run_shows_the_answer_and_stores_nothing(lab):
    study = lab.synthetic_study()
    dry = answer(study.send_file("id,value\nr1,2\nr2,\n", dry_run=True), 200)
    assert (dry["accepted"], dry["blank"], dry["revision"], study.get("/history")["total"]) == (1, 1, 0, 0)


def test_responses_are_imported_from_a_column(lab):
    table = synthetic_table(50)[["x", "linear"]]
    table.iloc[20:, 1] = None
    table.iloc[0, 0] = None
    study = lab.study(lab.upload(table), response="linear")
    imported = answer(study.post("/imports"), 200)
    assert (imported["accepted"], len(imported["notices"])) == (19, 1)
    assert values(study) == list(table["linear"].iloc[1:20].items())
    study.record("r1", 3, mode="correction", reason="Misread")
    answer(study.post("/retractions", row_id="r2", reason="Wrong vial"), 200)
    assert answer(study.post("/imports"), 200)["unchanged"] == 19
    problem(study.post("/imports", column="x"), 422, "invalid_request")
