import io

import openpyxl
import pandas as pd
import pytest

from tests.lab import answer, ids_of, problem
from tests.service.bench.people import seen_by
from tests.shared_data import shared_file

SETTINGS = {
    "instructions": "Dry for an hour.\nWeigh twice.",
    "unit": "mg",
    "plausible_range": {"min": 5, "max": 15},
    "shown_columns": ["solvent", "x"],
}


def change(study, **fields):
    return study.lab.http.patch(study.path, json=fields)


def sheet_of(study, batch, format="csv"):
    return study.lab.http.get(f"/v1/batches/{batch['id']}/worksheet", params={"format": format}).content


def test_the_settings_are_kept_changed_and_cleared_without_a_new_fit(lab):
    study = lab.synthetic_study(**SETTINGS)
    study.measure(study.draw())
    fit = study.fit()
    assert study.get().items() >= SETTINGS.items()
    assert answer(change(study, unit="g", budget=50), 200).items() >= (SETTINGS | {"unit": "g"}).items()
    assert answer(change(study, **dict.fromkeys(SETTINGS)), 200).items() >= dict.fromkeys(SETTINGS).items()
    notes = [one["note"] for one in study.get("/history", order="newest")["items"]]
    assert {"unit: g", "shown_columns: all", "plausible_range: none"} <= set(notes)
    assert study.fit() == fit


def test_each_response_has_its_own_unit_and_range(sqlite_lab):
    study = sqlite_lab.synthetic_study(**SETTINGS)
    answer(study.post("/responses", name="purity", family="linear", unit="%"), 201)
    answer(
        sqlite_lab.http.patch(f"{study.path}/responses/purity", json={"plausible_range": {"max": 100}}), 200
    )
    assert [one["unit"] for one in study.get("/responses")["items"]] == ["mg", "%"]
    assert study.record("r0", 90, response="purity")["flags"] == []
    assert "at most 100 %" in study.record("r1", 900, response="purity")["flags"][0]["message"]


@pytest.mark.parametrize(
    ("family", "fields", "cause"),
    [
        ("linear", {"shown_columns": ["colour"]}, "no column 'colour'"),
        ("linear", {"plausible_range": {"min": 2, "max": 1}}, "Swap"),
        ("linear", {"second_share": 20}, "second_share"),
        ("logistic", {"plausible_range": {"max": 1}}, "has classes"),
    ],
)
def test_a_setting_that_makes_no_sense_is_refused(sqlite_lab, family, fields, cause):
    assert cause in str(problem(change(sqlite_lab.synthetic_study(family), **fields), 422, "invalid_request"))


def test_an_implausible_value_is_stored_and_flagged_before_there_is_a_fit(sqlite_lab):
    study = sqlite_lab.synthetic_study(**SETTINGS)
    readings = [{"value": 5}, {"value": 15}, {"value": 101}, {"below": 6}, {"below": 1}, {"above": 20}]
    done = answer(study.send(*({"row_id": f"r{at}", **one} for at, one in enumerate(readings))), 200)
    assert done["accepted"] == 6 and [one["row_id"] for one in done["flags"]] == ["r2", "r4", "r5"]
    assert (
        study.get("/row", row_id="r2")["measurements"][0]["flag"]
        == "101 is outside the plausible range: 5 to 15 mg."
    )


def test_a_workbook_has_the_chosen_columns_the_instructions_and_the_range(sqlite_lab):
    study = sqlite_lab.synthetic_study(**SETTINGS)
    batch = study.draw(size=3)
    workbook = openpyxl.load_workbook(io.BytesIO(sheet_of(study, batch, "xlsx")))
    sheet = workbook.active
    assert [cell.value for cell in sheet[1]] == ["id", "solvent", "x", "value", "status", "note"]
    assert sheet["F1"].comment.text == SETTINGS["instructions"]
    assert sheet.data_validations.dataValidation[0].prompt == "Plausible: 5 to 15 mg."
    sheet["D2"] = 9
    workbook.save(file := io.BytesIO())
    assert answer(study.send_file(file.getvalue()), 200).items() >= {"accepted": 1, "doubts": []}.items()
    assert list(batch["items"][0]["covariates"]) == ["solvent", "x"]
    # The lead still gets all that a refit needs.
    assert "z" in pd.read_csv(io.BytesIO(sqlite_lab.http.get(f"{study.path}/export").content))


def test_a_worksheet_marks_the_rows_that_someone_else_holds(lab):
    study = lab.synthetic_study()
    ann, bo = seen_by(study, "ann"), seen_by(study, "bo")
    batch = ann.draw(size=4)
    assert b"claimed by" not in sheet_of(bo, batch)
    ann.claim(2), bo.claim(1)
    sheet = pd.read_csv(io.BytesIO(sheet_of(bo, batch)))
    assert sheet["claimed by"].fillna("").tolist() == ["ann", "ann", "", ""]
    assert bo.lab.http.get(f"/batches/{batch['id']}").text.count("claimed by ann") == 2
    done = answer(bo.send_file(sheet.assign(value=[None, None, 1, 2]).to_csv(index=False)), 200)
    assert (done["accepted"], done["doubts"]) == (2, [])


def test_a_real_table_is_shown_as_typed_and_exported_whole(sqlite_lab):
    table = pd.read_csv(shared_file("aqsoldb.csv.gz"), index_col=0)[["MolLogP"]]
    noisy = table[table.MolLogP.map(lambda cell: len(repr(cell)) > 15 and abs(cell) > 1)][:200]
    study = sqlite_lab.study(sqlite_lab.upload(noisy))
    batch = study.draw(size=200)
    sheet = pd.read_csv(io.BytesIO(sheet_of(study, batch)), dtype=str)
    assert sheet.MolLogP.str.len().max() <= 9
    assert "0000000" not in sqlite_lab.http.get(f"/batches/{batch['id']}").text
    assert answer(study.send_file(sheet.assign(value=1).to_csv(index=False)), 200)["doubts"] == []
    export = sqlite_lab.http.get(f"{study.path}/export").content
    exported = pd.read_csv(io.BytesIO(export), index_col=0)
    assert exported.MolLogP[ids_of(batch)].tolist() == noisy.MolLogP[ids_of(batch)].tolist()


def test_a_value_may_be_typed_with_the_studys_own_unit(sqlite_lab):
    study = sqlite_lab.synthetic_study(unit="mg")
    for row_id, typed in (("r0", "1,5 mg"), ("r1", "<2mg")):
        study.record(row_id, typed)
    assert [(one["value"], one["below"]) for one in study.get("/measurements")["items"]] == [
        (1.5, None),
        (None, 2),
    ]
    for typed in ("15 g", "15 Mg", "15 mmg", "mg"):
        problem(study.send({"row_id": "r2", "value": typed}), 422, "invalid_measurements")


def test_a_default_model_has_only_the_columns_that_are_shown(sqlite_lab):
    study = sqlite_lab.synthetic_study(shown_columns=["X", "solvent"])
    assert study.body["covariates"] == ["x", "solvent"] and "does not show" in study.body["notices"][0]
    added = answer(study.post("/responses", name="purity", family="linear", covariates=None), 201)
    assert added["covariates"] == ["x", "solvent"]
    for change, covariates in [
        ({"covariates": ["x", "z"]}, ["x", "z"]),
        ({"covariates": None}, ["x", "solvent"]),
        ({"covariates": None, "shown_columns": ["z"]}, ["z"]),
        ({"covariates": None, "shown_columns": None}, ["x", "z", "solvent"]),
    ]:
        assert answer(sqlite_lab.http.patch(study.path, json=change), 200)["covariates"] == covariates
