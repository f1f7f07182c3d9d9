import io

import openpyxl
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from tests.lab import answer, ids_of, problem
from tests.shared_data import shared_file

IDS = ["0123", "123", "1E5", "NA", "12345678901234567890", "=1+1", "-5"]
ODD_IDS = "id,dose\n" + "".join(f"{row_id},{n}.5\n" for n, row_id in enumerate(IDS))


def worksheet(study, batch, format):
    response = study.lab.http.get(f"/v1/batches/{batch['id']}/worksheet", params={"format": format})
    assert response.status_code == 200
    return response


def test_an_excel_worksheet_comes_back_part_filled_and_again(lab):
    study = lab.study(lab.upload(ODD_IDS))
    batch = study.draw(size=7)
    book = openpyxl.load_workbook(io.BytesIO(worksheet(study, batch, "xlsx").content))
    header, *rows = book.active.iter_rows()
    assert [cell.value for cell in header] == ["id", "dose", "value", "status", "note"]
    assert [(row[0].value, row[0].data_type) for row in rows] == [(row_id, "s") for row_id in ids_of(batch)]
    for row in rows[:4]:
        row[2].value = row[1].value * 2
    rows[4][3].value, rows[4][4].value, rows[5][4].value = "Failed", "Spilled", "Looks cloudy"
    book.save(filled := io.BytesIO())

    first = answer(study.send_file(filled.getvalue()), 200)
    again = answer(study.send_file(filled.getvalue()), 200)
    assert (first["accepted"], first["blank"]) == (5, 2)
    assert (again["accepted"], again["unchanged"], again["revision"]) == (0, 5, first["revision"])
    stored = {one["row_id"]: one["value"] for one in study.get("/measurements")["items"]}
    assert stored == {item["row_id"]: item["covariates"]["dose"] * 2 for item in batch["items"][:4]}
    assert lab.get(f"/v1/batches/{batch['id']}")["counts"] == {"measured": 4, "failed": 1, "pending": 2}
    assert [event["note"] for event in study.get("/history", row_id=ids_of(batch)[5])["items"]] == [
        "Looks cloudy"
    ]


def test_a_csv_worksheet_comes_back_reordered_from_another_locale(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(ODD_IDS))
    sheet = pd.read_csv(
        io.BytesIO(worksheet(study, study.draw(size=7), "csv").content), dtype={"id": str}, na_filter=False
    )
    sheet["value"] = sheet["dose"] + 0.125
    saved = sheet.iloc[::-1, ::-1].to_csv(sep=";", decimal=",", index=False).encode("cp1252")
    answer(study.send_file(saved), 200)
    stored = {one["row_id"]: one["value"] for one in study.get("/measurements")["items"]}
    assert stored == {row_id: n + 0.625 for n, row_id in enumerate(IDS)}


def test_a_word_among_the_values_refuses_the_file(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload("id,x\na,1\nb,2\nc,4\n"))
    refused = problem(study.send_file("id,value\na,0.4\nb,trace\nc,0.9\n"), 422, "invalid_measurements")
    assert [(fault["line"], fault["value"]) for fault in refused["errors"]] == [(3, "trace")]
    assert study.progress["measured"] == 0


@pytest.mark.parametrize(("returned", "meant"), [("7", "007"), ("100000", "1E5"), ("ab-1", "AB-1")])
def test_a_mangled_id_is_suggested_and_not_guessed(sqlite_lab, returned, meant):
    study = sqlite_lab.study(sqlite_lab.upload("id,x\n007,1\n1E5,2\nAB-1,4\n"))
    refused = problem(study.send_file(f"id,value\n{returned},1\n"), 422, "invalid_measurements")
    assert f"Did you mean '{meant}'" in refused["detail"]


def test_a_stripped_id_that_names_another_row_is_refused(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload("id,x\n0123,1\n123,2\n"))
    study.post("/exclusions", row_ids=["123"])
    assert ids_of(study.draw(size=1)) == ["0123"]
    assert "'0123'" in problem(study.send_file("id,value\n123,1\n"), 422, "invalid_measurements")["detail"]
    assert answer(study.send_file("id,value\n123,1\n0123,\n"), 200)["accepted"] == 1


def test_two_awaited_ids_that_a_spreadsheet_made_one(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload("id,x\n1.1,1\n1.10,2\n"))
    study.draw(size=2)
    assert (
        "'1.10'"
        in problem(study.send_file("id,value\n1.1,\n1.1,7.5\n"), 422, "invalid_measurements")["detail"]
    )
    problem(study.send({"row_id": 1.10, "value": 7.5}), 422, "invalid_request")
    assert "'1.10'" in answer(study.send_file("id,value\n1.1,7.5\n"), 200)["notices"][-1]


def test_an_old_worksheet_undoes_nothing(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    sheet = "id,value,status\nr1,5,\nr2,,failed\nr3,,failed\n"
    answer(study.send_file(sheet), 200)
    study.record("r1", 50, mode="correction", reason="Misread")
    study.record("r2", 4)
    study.record("r3", status="unmeasurable")
    again = answer(study.send_file(sheet + "r4,1,\n"), 200)
    assert (again["accepted"], again["unchanged"]) == (1, 3)
    assert again["notices"][-1].endswith("r1, r2, r3.")
    assert [one["value"] for one in study.get("/measurements")["items"]] == [50, 4, 1]
    problem(study.send({"row_id": "r3", "status": "failed"}), 409, "measurement_conflict")


def test_a_file_of_rows_in_no_batch_gets_a_notice(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    stranger = min(set(study.truth.index) - set(ids_of(study.draw())))
    assert "no batch" in answer(study.send_file(f"id,value\n{stranger},1\n"), 200)["notices"][-1]


def test_a_studys_name_stays_text_in_the_file_name(sqlite_lab):
    study = sqlite_lab.synthetic_study(name='Öl "x"\r\nSet-Cookie: a=../b')
    response = worksheet(study, study.draw(), "csv")
    assert "set-cookie" not in response.headers
    assert "%C3%96l" in response.headers["content-disposition"]


@pytest.mark.parametrize("estimator", ["unweighted", "weighted"])
def test_the_export_is_enough_to_refit(lab, estimator):
    study = lab.synthetic_study()
    for kind in ("pilot", "optimal"):
        study.measure(study.draw(kind))
    *_, failed = unseen = ids_of(study.draw("optimal", 3))
    study.record(failed, status="failed", note="=cmd()")
    study.measure(unseen[:2])
    answer(study.post("/exclusions", row_ids=unseen[:1]), 200)
    export = pd.read_csv(io.BytesIO(lab.http.get(f"{study.path}/export").content))
    assert export["status"].value_counts().to_dict() == {"measured": 61, "failed": 1, "excluded": 1}
    assert export["note"].dropna().tolist() == ["'=cmd()"]
    used = export[export["status"] == "measured"]
    refit = smf.wls(
        "value ~ x + z + solvent", used, weights=used["weight"] if estimator == "weighted" else 1.0
    ).fit()
    ours = {one["term"]: one["estimate"] for one in study.fit(estimator=estimator)["coefficients"]}
    assert [ours["x"], ours["solvent[water]"]] == pytest.approx(
        refit.params[["x", "solvent[T.water]"]].tolist()
    )


SUZUKI = [
    "Reactant_1_Name",
    "Reactant_2_Name",
    "Ligand_Short_Hand",
    "Reagent_1_Short_Hand",
    "Solvent_1_Short_Hand",
]


@pytest.mark.parametrize(
    ("name", "family", "response", "covariates", "dependent"),
    [
        ("suzuki.xlsx", "linear", "Product_Yield_PCT_Area_UV", SUZUKI, 1),
        ("concrete.xls", "linear", -1, None, 0),
        ("aqsoldb.csv.gz", "linear", "Solubility", ["MolWt", "MolLogP", "TPSA", "Group"], 0),
        ("susy_1k.csv", "logistic", 0, None, 0),
    ],
)
def test_real_files_run_to_a_fit_untouched(sqlite_lab, name, family, response, covariates, dependent):
    dataset = sqlite_lab.upload(shared_file(name).read_bytes())
    response = dataset["columns"][response]["name"] if isinstance(response, int) else response
    rows = sqlite_lab.get(f"/v1/datasets/{dataset['id']}/rows", limit=10_000)["items"]
    truth = {row["row_id"]: row["covariates"][response] for row in rows}
    study = sqlite_lab.study(dataset, family, truth, response=response, covariates=covariates)
    for kind in ("pilot", "optimal"):
        study.measure(study.draw(kind, 200, seed=1))
    fit = study.fit()
    unknown = [one["term"] for one in fit["coefficients"] if one["estimate"] is None]
    warnings = " ".join(warning["message"] for warning in fit["warnings"])
    assert (fit["rows_measured"], len(unknown), all(term in warnings for term in unknown)) == (
        400,
        dependent,
        True,
    )
