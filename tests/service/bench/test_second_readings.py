import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from statsmodels.stats.inter_rater import aggregate_raters, cohens_kappa, fleiss_kappa

from tests.lab import answer, ids_of, problem
from tests.service.bench.people import seen_by


def team(study):
    return seen_by(study, "lead", "admin"), seen_by(study, "ann"), seen_by(study, "bo")


def values(study, row_id, **params):
    return [one["value"] for one in study.get("/row", row_id=row_id, **params)["measurements"]]


def disputed(study):
    return {
        one["row_id"]: [(reading["recorded_by"], reading["value"]) for reading in one["readings"]]
        for one in study.get("/disputes")["items"]
    }


def undo(study, done):
    return study.post("/retractions", submission_id=done["submission_id"], reason="A slip")


@pytest.fixture
def read_once(sqlite_lab):
    """Ann has read the row r0 as 5, and it waits for Bo."""
    lead, ann, bo = team(sqlite_lab.synthetic_study(second_share=1, tolerance=0.5))
    ann.record("r0", 5)
    return lead, ann, bo


def test_two_reviewers_share_a_study_and_the_lead_settles(lab):
    lead, ann, bo = team(lab.synthetic_study("logistic", second_share=0.5, budget=60))
    first = lead.draw(size=60)
    ann.measure(ann.claim(60))
    assert ann.claim(60)["items"] == []
    step = lead.get("/status")["next_step"]
    claim = bo.claim(60)
    assert (step["action"], step["size"]) == ("measure", len(claim["items"]))
    assert 20 < len(claim["items"]) < 40 and all(item["second"] for item in claim["items"])
    assert "second" not in first["items"][0] and list(claim["items"][0]["covariates"]) == [
        "x",
        "z",
        "solvent",
    ]
    assert sorted(ids_of(bo.lab.get(f"/v1/claims/{claim['id']}"))) == sorted(ids_of(claim))

    firsts = lead.truth[ids_of(claim)]
    seconds = firsts.where(np.arange(len(firsts)) >= 3, 1 - firsts)
    assert values(bo, firsts.index[0]) == []
    answer(bo.send(*({"row_id": at, "value": one} for at, one in seconds.items())), 200)
    assert bo.get("/claims")["items"] == [] and lead.progress["spent"] == 60
    agreement = lead.get("/agreement")
    assert agreement["kappa"]["estimate"] == pytest.approx(
        cohens_kappa(pd.crosstab(firsts, seconds).to_numpy()).kappa
    )
    assert [agreement[name] for name in ("pairs", "agreed", "disputes", "waiting")] == [
        len(firsts),
        len(firsts) - 3,
        3,
        0,
    ]
    assert disputed(lead) == {at: [("ann", firsts[at]), ("bo", seconds[at])] for at in firsts.index[:3]}
    assert "disputed_rows" in [one["code"] for one in lead.fit()["warnings"]]

    for at in firsts.index[:3]:
        problem(bo.post("/settlements", row_id=at, value=1, reason="Mine"), 403, "forbidden")
        answer(lead.post("/settlements", row_id=at, value=int(firsts[at]), reason="See page 3"), 200)
    assert lead.get("/agreement") == agreement | {"disputes": 0, "settled": 3}
    assert lead.get("/status")["next_step"]["action"] == "stop"

    # Second readings change no row's chance, and no row counts twice.
    alone = lead.lab.synthetic_study("logistic")
    alone.measure(alone.draw(size=60, seed=first["seed"]))
    for estimator in ("unweighted", "weighted"):
        one, other = (study.fit(estimator=estimator) for study in (lead, alone))
        assert np.array(one["covariance"]) == pytest.approx(np.array(other["covariance"]))
        assert one["warnings"] == other["warnings"]
    report = lead.lab.http.get(f"{lead.path}/report").text
    assert "read independently by a second person" in report and "settled 3 disputes" in report


def test_kappa_is_of_the_people_whoever_read_first(sqlite_lab):
    study = sqlite_lab.synthetic_study("logistic", second_share=1)
    lead, ann, bo = team(study)
    pairs = [(1, 1)] * 6 + [(0, 0)] * 6 + [(1, 0)] * 8
    for at, pair in enumerate(pairs):
        for reader, reading in list(zip((ann, bo), pair, strict=True))[:: (-1) ** at]:
            reader.record(f"r{at}", reading)
    found, table = lead.get("/agreement"), [[6, 8], [0, 6]]
    assert found["table"] == {"readers": ["ann", "bo"], "classes": ["yes", "no"], "counts": table}
    assert found["kappa"]["estimate"] == pytest.approx(cohens_kappa(np.array(table)).kappa)
    assert (found["kappa_name"], round(found["kappa"]["estimate"], 2)) == ("Cohen's kappa", 0.31)
    assert "bo: no" in lead.lab.http.get(f"/studies/{lead.id}/agreement").text

    ann.record("r50", 1)
    seen_by(study, "cy").record("r50", 0)
    found = lead.get("/agreement")
    assert found["kappa"]["estimate"] == pytest.approx(fleiss_kappa(aggregate_raters([*pairs, (1, 0)])[0]))
    assert (found["table"]["readers"], found["table"]["counts"]) == (None, [[6, 5], [4, 6]])
    for path in (f"/studies/{lead.id}/agreement", f"{lead.path}/report"):
        assert "Fleiss" in (page := lead.lab.http.get(path).text) and "Cohen" not in page


@pytest.mark.parametrize("word", [{"value": 5.1}, {"keep_all": True}, {"unmeasurable": True}])
def test_only_a_lead_changes_a_settled_row_and_its_pair_stays(read_once, word):
    lead, _, bo = read_once
    second = bo.record("r0", 50)
    answer(lead.post("/settlements", row_id="r0", reason="Read again", **word), 200)
    before, correction = values(lead, "r0"), {"row_id": "r0", "mode": "correction", "reason": "Mine"}
    for share in (1, 0):
        answer(lead.lab.http.patch(lead.path, json={"second_share": share}), 200)
        for line in ({"value": 7}, {"status": "failed"}, {"value": 7, "mode": "replicate"}):
            problem(bo.send(correction | line), 409, "measurement_conflict")
        assert "settled" in problem(undo(bo, second), 409, "measurement_conflict")["detail"]
        assert bo.post("/retractions", row_id="r0", reason="Mine").status_code in (403, 409)
    assert bo.record("r0", note="I still think 50")["submission_id"] and values(lead, "r0") == before
    answer(lead.send(correction | {"status": "failed"}), 200)
    lead.record("r0", 6)
    assert [lead.get("/agreement")[name] for name in ("pairs", "agreed", "settled")] == [1, 0, 1]


def test_the_fit_and_the_mean_say_which_numbers_in_dispute_they_average(read_once):
    lead, ann, bo = read_once

    def said(**params):
        answers = (lead.fit(**params), *([] if params else [lead.get("/mean")]))
        return [
            one["message"] for each in answers for one in each["warnings"] if one["code"] == "disputed_rows"
        ]

    rows = ids_of(lead.draw(size=30, where={"id": [f"r{at}" for at in range(1, 300)]}))
    for reader, values in ((ann, (5, 5, 5)), (bo, (50, 5.2))):
        answer(
            reader.send(*({"row_id": at, "value": one} for at, one in zip(rows, values, strict=False))), 200
        )
    ann.record(rows[2], 9, mode="replicate")
    revision = ann.measure(rows[3:])["revision"]
    assert [f"1 row disagree: {rows[0]!r} (5 and 50, taken as 27.5)." in one for one in said()] == [True] * 2
    answer(lead.post("/settlements", row_id=rows[0], keep_all=True, reason="Uneven"), 200)
    assert said() == [] != said(revision=revision, level=0.9)
    answer(lead.lab.http.patch(lead.path, json={"tolerance": 0.1}), 200)
    assert "taken as 5.1" in said()[0]


def test_a_reading_that_outlives_its_first_submission_keeps_its_reader(read_once):
    lead, ann, bo = read_once
    draft = answer(ann.send({"row_id": "r1", "value": 5}, {"row_id": "r2", "value": 5}), 200)
    ann.record("r1", 5)
    bo.record("r1", 9)
    answer(undo(ann, draft), 200)
    assert disputed(lead) == {"r1": [("ann", 5), ("bo", 9)]} and values(lead, "r2") == []


def test_a_claimed_second_reading_is_offered_to_nobody_else(sqlite_lab):
    study = sqlite_lab.synthetic_study(second_share=1)
    (_, ann, bo), cy = team(study), seen_by(study, "cy")
    ann.record("r0", 5)
    claim = bo.claim(5)
    assert (ids_of(claim), ids_of(cy.claim(5))) == (["r0"], [])
    assert bo.lab.http.delete(f"/v1/claims/{claim['id']}").status_code == 204
    assert ids_of(cy.claim(5)) == ["r0"]


def test_the_share_holds_and_owes_nothing_to_the_readings(sqlite_lab):
    chosen = []
    for shift in (0, 100):
        study = sqlite_lab.synthetic_study(rows=1000, second_share=0.2)
        study.truth = study.truth * (1 - shift)
        study.measure(list(study.truth.index))
        chosen.append(ids_of(study.claim(1000, holder="bo")))
    assert chosen[0] == chosen[1] and len(chosen[0]) == pytest.approx(200, abs=3)


def test_a_reader_meets_only_their_own_reading(read_once):
    lead, ann, bo = read_once
    assert bo.get("/row", row_id="r0")["second_reading"] == "wanted"
    # The same answer whether or not the value is Ann's.
    assert bo.record("r0", 5)["accepted"] == 1 and bo.record("r0", 5)["unchanged"] == 1
    refusal = problem(bo.send({"row_id": "r0", "value": 7}), 409, "measurement_conflict")
    assert "value 5, not 7" in str(refusal)
    bo.record("r0", 7, mode="correction", reason="Misread")
    assert [values(one, "r0") for one in (ann, bo, lead)] == [[5], [7], [5, 7]]
    assert "7" not in problem(ann.send({"row_id": "r0", "value": 6}), 409, "measurement_conflict")["detail"]
    answer(bo.post("/retractions", row_id="r0", reason="Wrong vial"), 200)
    assert values(lead, "r0") == [5] and lead.get("/agreement")["waiting"] == 1
    problem(bo.post("/retractions", row_id="r0", reason="Hers too"), 403, "forbidden")
    problem(undo(bo, lead.get("/history", row_id="r0")["items"][0]), 403, "forbidden")


def test_nobody_seconds_themselves(read_once):
    lead, ann, _ = read_once
    problem(ann.send({"row_id": "r0", "value": 6, "mode": "second"}), 409, "measurement_conflict")
    ann.record("r0", 6, mode="replicate")
    assert [lead.get("/agreement")[name] for name in ("pairs", "waiting")] == [0, 1]


def test_the_fit_flags_a_slip_to_the_lead_alone(read_once):
    lead, ann, _ = read_once
    ann.measure(lead.draw(size=40))
    lead.fit()
    assert ann.record("r299", 900)["flags"] == []
    assert ann.get("/row", row_id="r299")["measurements"][0]["flag"] is None
    assert lead.get("/row", row_id="r299")["measurements"][0]["flag"]


def test_a_second_reading_and_a_settlement_are_undone(read_once):
    lead, _, bo = read_once
    second = bo.record("r0", 50)
    settled = answer(lead.post("/settlements", row_id="r0", value=5.1, reason="Read again"), 200)
    assert (values(lead, "r0"), disputed(lead)) == ([5.1], {})
    # A worksheet sent again must not bring back what was overruled.
    assert bo.record("r0", 50)["accepted"] == 0 and values(bo, "r0") == []
    answer(undo(lead, settled), 200)
    assert sorted(values(lead, "r0")) == [5, 50]
    assert {at: sorted(one) for at, one in disputed(lead).items()} == {"r0": [("ann", 5), ("bo", 50)]}
    kept = answer(lead.post("/settlements", row_id="r0", keep_all=True, reason="Uneven sample"), 200)
    assert (sorted(values(lead, "r0")), disputed(lead)) == ([5, 50], {})
    answer(undo(lead, kept), 200)
    assert list(disputed(lead)) == ["r0"]
    answer(undo(bo, second), 200)
    assert values(lead, "r0") == [5] and ids_of(bo.claim()) == ["r0"]


def test_an_untidy_second_reading(read_once):
    lead, ann, bo = read_once
    assert "keep their first reading" in bo.record("r0", status="failed", note="Spilt")["notices"][0]
    assert values(lead, "r0") == [5] and lead.get("/agreement")["waiting"] == 1
    bo.record("r0", status="unmeasurable", note="No sample left")
    assert values(lead, "r0") == [5] and disputed(lead) == {"r0": [("ann", 5), ("bo", None)]}
    answer(lead.post("/exclusions", row_ids=["r0"]), 200)
    assert disputed(lead) == {} and bo.claim()["items"] == []
    answer(lead.post("/restorations", row_ids=["r0"]), 200)
    assert list(disputed(lead)) == ["r0"]
    ann.record("r1", 5)
    refusal = problem(
        lead.post("/settlements", row_id="r1", value=1, reason="No"), 409, "measurement_conflict"
    )
    assert "two people" in refusal["detail"]
    problem(lead.post("/settlements", row_id="r0", value="ten", reason="No"), 422, "invalid_measurements")
    problem(lead.post("/settlements", row_id="r0", reason="No"), 422, "invalid_request")


def test_numbers_get_a_repeatability_and_a_tolerance_from_their_pairs(sqlite_lab):
    lead, ann, bo = team(sqlite_lab.synthetic_study(second_share=1))
    firsts = lead.truth[:20]
    seconds = (firsts + np.random.default_rng(0).normal(0, 0.1, 20)).round(3)
    seconds["r7"] *= 10
    for reader, readings in ((ann, firsts), (bo, seconds)):
        answer(reader.send(*({"row_id": at, "value": one} for at, one in readings.items())), 200)
    agreement = lead.get("/agreement")
    assert agreement["repeatability"]["estimate"] == pytest.approx(
        1.959964 * ((firsts - seconds) ** 2).mean() ** 0.5
    )
    assert list(disputed(lead)) == ["r7"] and agreement["tolerance"] < 1
    answer(lead.lab.http.patch(lead.path, json={"tolerance": 0}), 200)
    assert len(disputed(lead)) == 20


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_second_readings_go_by_their_own_worksheet_and_not_by_a_copy_of_the_first(read_once, format):
    lead, ann, bo = read_once
    assert "mode=second" in str(problem(bo.send_file("id,value\nr0,5\n"), 409, "measurement_conflict"))
    export = lead.lab.http.get(f"{lead.path}/export").content
    problem(bo.send_file(export, mode="second"), 422, "invalid_measurements")
    path = f"{bo.path}/second-readings/worksheet"
    assert ann.lab.http.get(path).text.count("\n") == 1
    sheet = bo.lab.http.get(path, params={"format": format}).content
    if format == "csv":
        filled = pd.read_csv(io.BytesIO(sheet)).assign(value=5.2).to_csv(index=False)
    else:
        workbook = openpyxl.load_workbook(io.BytesIO(sheet))
        workbook.active["E2"] = 5.2
        workbook.save(file := io.BytesIO())
        filled = file.getvalue()
    assert [answer(bo.send_file(filled), 200)["accepted"] for _ in range(2)] == [1, 0]
    assert [lead.get("/agreement")[name] for name in ("pairs", "agreed")] == [1, 1]


def test_a_second_reader_holds_a_row_until_each_response_has_their_reading(read_once):
    lead, ann, bo = read_once
    answer(lead.post("/responses", name="purity", family="linear", unit="%"), 201)
    ann.record("r0", 90, response="purity")
    claim = bo.claim()
    bo.record("r0", 5)
    assert ids_of(bo.lab.get(f"/v1/claims/{claim['id']}")) == ["r0"]
    sheet = pd.read_csv(io.BytesIO(bo.lab.http.get(f"{bo.path}/second-readings/worksheet").content))
    assert (sheet.value[0], sheet.purity.isna()[0]) == ("done", True)
    bo.record("r0", 80, response="purity")
    assert bo.get("/claims")["items"] == []
    assert [lead.get("/agreement", response=name)["disputes"] for name in ("value", "purity")] == [0, 1]


def test_without_tokens_the_typed_names_tell_the_readers_apart(sqlite_lab):
    study = sqlite_lab.synthetic_study(second_share=1)
    answer(study.send({"row_id": "r0", "value": 5}, recorded_by="Ann"), 200)
    assert [ids_of(study.claim(holder=name)) for name in ("ann", "Bo")] == [[], ["r0"]]
    answer(study.send({"row_id": "r0", "value": 6, "mode": "second"}, recorded_by="Bo"), 200)
    assert disputed(study) == {"r0": [("Ann", 5), ("Bo", 6)]}
    study.record("r1", 5)
    answer(study.send({"row_id": "r1", "value": 5, "mode": "second"}, recorded_by="Ann"), 200)
    assert "no name (1)" in study.get("/agreement")["notices"][-1]


def test_whoever_has_corrected_a_reading_is_no_second_reader_of_it(read_once):
    lead, _, bo = read_once
    lead.record("r0", 6, mode="correction", reason="Misread")
    assert lead.claim()["items"] == []
    lead.record("r0", 6, mode="second")
    assert lead.get("/agreement")["pairs"] == 0 and ids_of(bo.claim()) == ["r0"]


@pytest.mark.parametrize("has_tokens", [True, False])
def test_a_second_sheet_is_sent_again_with_a_correction_and_more_rows(sqlite_lab, has_tokens):
    lead = ann = bo = sqlite_lab.synthetic_study(second_share=1)
    if has_tokens:
        lead, ann, bo = team(lead)
    answer(ann.send(*({"row_id": f"r{at}", "value": 5} for at in range(3)), recorded_by="ann"), 200)
    sheet = pd.read_csv(io.BytesIO(bo.lab.http.get(f"{bo.path}/second-readings/worksheet").content))

    def send(values, **params):
        filled = sheet.assign(value=values, status=[None, "failed", None]).to_csv(index=False)
        return answer(bo.send_file(filled, recorded_by="bo", **params), 200)["accepted"]

    assert [send([60, None, None]), send([60, None, None])] == [2, 0]
    assert send([6, None, 7], mode="correction", reason="The point slipped") == 2
    assert [values(lead, f"r{at}") for at in range(3)] == [[5, 6], [5], [5, 7]]


def test_a_dispute_is_settled_as_unmeasurable_and_that_is_undone(read_once):
    lead, ann, bo = read_once
    bo.record("r0", status="unmeasurable")
    settled = answer(lead.post("/settlements", row_id="r0", unmeasurable=True, reason="The wrong chart"), 200)
    assert (lead.progress["unmeasurable"], lead.progress["measured"], disputed(lead)) == (1, 0, {})
    assert (
        lead.get("/agreement")["settled"] == 1 and ann.get("/row", row_id="r0")["second_reading"] == "settled"
    )
    assert "withdrawn" not in lead.lab.http.get(f"{lead.path}/report").text
    answer(undo(lead, settled), 200)
    assert lead.progress["measured"] == 1 and disputed(lead) == {"r0": [("ann", 5), ("bo", None)]}


def test_disputes_stay_in_sight_when_second_readings_end(read_once):
    lead, _, bo = read_once
    bo.record("r0", 50)
    answer(lead.lab.http.patch(lead.path, json={"second_share": 0}), 200)
    assert "Settle the disputes" in lead.lab.http.get(f"/studies/{lead.id}").text
    assert values(bo, "r0") == [5, 50]
