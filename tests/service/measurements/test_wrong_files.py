import gzip
import io

import openpyxl
import pandas as pd
import pytest

from tests.lab import answer, ids_of, problem, synthetic_table

SAMPLES = "Sample ID,tube,rack,dose\n3,T-9,A,0.5\n2,T-8,A,1.5\n1,T-7,B,2.5\n"


def numbered_study(lab, seed):
    return lab.study(lab.upload(synthetic_table(100, seed)[["x", "z", "solvent"]].to_csv(index=False)))


def filled(study, batch, format="csv"):
    content = study.lab.http.get(f"/v1/batches/{batch['id']}/worksheet", params={"format": format}).content
    if format == "csv":
        return pd.read_csv(io.BytesIO(content)).assign(value=1.5)
    book = openpyxl.load_workbook(io.BytesIO(content))
    for row in book.active.iter_rows(min_row=2):
        row[-3].value = 1.5
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def sent(study, sheet, **params):
    return study.send_file(sheet.to_csv(index=False) if isinstance(sheet, pd.DataFrame) else sheet, **params)


@pytest.mark.parametrize(("column", "first", "second"), [("sample id", "1", "2.0"), ("tube", "T-7", "T-8")])
def test_results_are_matched_by_a_unique_column(sqlite_lab, column, first, second):
    study = sqlite_lab.study(sqlite_lab.upload(SAMPLES), covariates=["dose"])
    answer(study.send_file(f"{column},value\n{first},10\n{second},20\n99,\n", id_column=column), 200)
    assert {one["row_id"]: one["value"] for one in study.get("/measurements")["items"]} == {"3": 10, "2": 20}
    refused = problem(
        study.send_file(f"{column},value\n99,1\n", id_column=column), 422, "invalid_measurements"
    )
    assert "No row has '99'" in refused["detail"]


def test_a_column_that_repeats_names_no_row(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(SAMPLES, id_column="tube"), covariates=["dose"])
    assert (
        "same rack"
        in problem(study.send_file("rack,value\nB,1\n", id_column="rack"), 422, "invalid_table")["detail"]
    )
    assert answer(study.send_file("vial,value\nT-7,1\n", id_column="vial"), 200)["doubts"] == []


def test_a_strange_column_is_not_quietly_read_as_row_numbers(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(SAMPLES), covariates=["dose"])
    assert "row numbers" in answer(study.send_file("Probe,value\n1,1\n", id_column="Probe"), 200)["doubts"][0]


@pytest.mark.parametrize("format", ["csv", "xlsx", "xlsx.gz"])
def test_another_datasets_worksheet_needs_force(sqlite_lab, format):
    ours, theirs = numbered_study(sqlite_lab, 1), numbered_study(sqlite_lab, 2)
    ours.draw(size=10, seed=1)
    sheet = filled(theirs, theirs.draw(size=20, seed=2), format.removesuffix(".gz"))
    sheet = gzip.compress(sheet) if format.endswith(".gz") else sheet
    assert theirs.id in problem(sent(ours, sheet), 409, "wrong_worksheet")["detail"]
    assert ours.progress["measured"] == 0
    assert answer(sent(theirs, sheet), 200)["notices"] == []
    forced = answer(sent(ours, sheet, force=True), 200)
    whose, covariates, waiting = forced["doubts"]
    assert "another dataset" in whose and "in 20 of 20 rows" in covariates and "were waiting" in waiting
    assert (forced["accepted"], forced["notices"][:3]) == (20, forced["doubts"])


def test_another_study_of_the_same_rows_is_only_doubted(lab):
    ours = numbered_study(lab, 1)
    theirs = lab.study({"id": ours.body["dataset_id"]}, name="Purity")
    sheet = filled(theirs, theirs.draw(size=5))
    assert "another study, 'Purity'" in answer(sent(ours, sheet, dry_run=True), 200)["doubts"][0]
    sent(theirs, sheet)
    export = lab.http.get(f"{theirs.path}/export").content
    assert "exported from another study" in answer(sent(ours, export, dry_run=True), 200)["doubts"][0]
    lab.http.delete(theirs.path, params={"confirm": True})
    assert answer(sent(ours, sheet), 200)["accepted"] == 5


def test_ids_sorted_on_their_own_are_refused_and_rounding_is_not(sqlite_lab):
    study = numbered_study(sqlite_lab, 1)
    sheet = filled(study, study.draw(size=20, seed=1))
    resaved = (
        sheet.round(1).assign(solvent=sheet["solvent"].str.upper()).to_csv(sep=";", decimal=",", index=False)
    )
    assert answer(sent(study, resaved, dry_run=True), 200)["doubts"] == []
    for edited in (sheet.assign(solvent="acetone"), sheet.assign(x=[99, 98, *sheet["x"][2:]])):
        [doubt] = answer(sent(study, edited, dry_run=True), 200)["doubts"]
        assert "covariates disagree" in doubt and "line 2 has" in doubt
    ids = sheet["row_id"].tolist()
    others = [one for one in range(1, 101) if one not in ids][:20]
    for wrong in (others, sorted(ids), [ids[1], ids[0], *ids[2:]]):
        refused = problem(sent(study, sheet.assign(row_id=wrong)), 409, "wrong_worksheet")
        moved = [line for line, pair in enumerate(zip(ids, wrong, strict=True), 2) if pair[0] != pair[1]]
        assert [fault["line"] for fault in refused["errors"]] == moved
    assert study.progress["measured"] == 0
    assert answer(sent(study, sheet.assign(row_id=wrong), force=True), 200)["accepted"] == 20


def test_another_studys_worksheet_is_not_offered_as_a_correction(sqlite_lab):
    ours = numbered_study(sqlite_lab, 1)
    theirs = sqlite_lab.study({"id": ours.body["dataset_id"]}, name="Purity")
    sheet = filled(theirs, batch := theirs.draw(size=5))
    ours.record(ids_of(batch)[0], 7.0)
    refused = problem(sent(ours, sheet), 409, "wrong_worksheet")
    assert "another study, 'Purity'" in refused["detail"] and "correction" not in str(refused)
    problem(sent(ours, sheet, force=True), 409, "measurement_conflict")


def test_corrections_and_a_few_extra_rows_raise_no_doubt(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    row_ids = ids_of(study.draw(size=5))
    row_ids.append(min(set(study.truth.index) - set(row_ids)))
    for value, options in [(1, {}), (2, {"mode": "correction", "reason": "Recalibrated"})]:
        sheet = pd.DataFrame({"id": row_ids, "value": value})
        assert answer(sent(study, sheet, **options), 200)["doubts"] == []


def test_importing_another_column_than_the_response_is_doubted(sqlite_lab):
    table = synthetic_table(20)
    study = sqlite_lab.study(sqlite_lab.upload(table), response="linear", covariates=["x"])
    found = answer(study.post("/imports", column="poisson", dry_run=True), 200)
    assert "from the column 'poisson'" in found["doubts"][0]
    assert [one["value"] for one in found["examples"]] == table["poisson"][:5].tolist()
