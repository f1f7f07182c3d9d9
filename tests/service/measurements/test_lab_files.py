"""Files as labs save them, from the upload to the stored result."""

import csv
import io

import pytest

from tests.lab import answer, problem
from tests.tables.files import LAB


def file(name):
    return (LAB / name).read_bytes()


def stored(study):
    return {one["row_id"]: one["value"] for one in study.get("/measurements")["items"]}


def test_results_keyed_by_the_likely_ids(sqlite_lab):
    dataset = sqlite_lab.upload(file("sample_id_pool.csv"))
    assert "set id_column=Sample ID" in dataset["notices"][0] and dataset["columns"][0]["likely_id"]
    study = sqlite_lab.study(dataset, covariates=["dose"])
    assert "Sample ID" in answer(study.send_file("id,value\n1,10\n", dry_run=True), 200)["doubts"][0]
    answer(study.send_file(file("sample_id_results.csv"), id_column="Sample ID"), 200)
    assert stored(study) == {"2": 10, "4": 20}


def test_options_reach_the_reader(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(file("pool.csv")))
    problem(study.send_file(file("percent_mixed_results.xlsx")), 422, "ambiguous_file")
    answer(study.send_file(file("percent_mixed_results.xlsx"), percent="points", skip_lines=[2, 3]), 200)
    answer(study.send_file(file("instrument_results.csv"), id_column="Sample Name", value_column="Cq"), 200)
    assert stored(study) == {"S1": 21.2, "S2": 22.4, "S3": 80, "S4": 58}


@pytest.mark.parametrize(("zeros", "sent", "meant"), [(False, "00012", "12"), (True, "12", "00012")])
def test_a_padded_id_in_its_other_form_is_suggested(sqlite_lab, zeros, sent, meant):
    study = sqlite_lab.study(sqlite_lab.upload(file("padded_ids.xlsx"), leading_zeros=zeros))
    assert f"Did you mean '{meant}'" in study.send_file(f"id,value\n{sent},1\n").text


def test_ids_with_line_breaks_and_control_characters_come_back(sqlite_lab):
    ids = [
        "a\nb",
        "c\rd",
        "e\r\nf",
        "\x01\x02\x03\x04" * 9,
        "g\x1b[0m",
        "h\ti",
        "j\x1a",
        "k\u2028l",
        "m\n\nn",
    ]
    rows = [{"id": row_id, "x": at} for at, row_id in enumerate(ids)]
    study = sqlite_lab.study(answer(sqlite_lab.http.post("/v1/datasets", json=rows), 201))
    answer(study.send(*({"row_id": row_id, "value": at} for at, row_id in enumerate(ids))), 200)
    for format in ("csv", "xlsx"):
        export = sqlite_lab.http.get(f"{study.path}/export", params={"format": format})
        assert answer(study.send_file(export.content), 200)["unchanged"] == len(ids)


def test_ids_that_differ_only_in_their_line_ends_are_not_confused(sqlite_lab):
    rows = [{"id": "a\nb", "x": 1}, {"id": "a\rb", "x": 2}]
    study = sqlite_lab.study(answer(sqlite_lab.http.post("/v1/datasets", json=rows), 201))
    assert "line ends" in problem(study.send_file('id,value\n"a\rb",1\n'), 422, "invalid_table")["detail"]


def test_a_note_has_the_same_cap_as_in_json(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(file("pool.csv")))
    assert study.send({"row_id": "S1", "value": 1, "note": "n" * 10_001}).status_code == 422
    refusal = problem(study.send_file(f"id,value,note\nS1,1,{'n' * 10_001}\n"), 422, "invalid_measurements")
    assert (refusal["errors"][0]["line"], refusal["errors"][0]["column"]) == (2, "note")
    answer(study.send_file(f"id,value,note\nS1,1,{'n' * 10_000}\n"), 200)


def test_a_worksheet_with_the_missing_values_of_r_raises_no_doubt(sqlite_lab):
    pool = "id,x,spare\n" + "".join(f"S{at},{at / 7},\n" for at in range(9)) + "S9,2,5\n"
    study = sqlite_lab.study(sqlite_lab.upload(pool), covariates=["x"])
    sheet = sqlite_lab.http.get(f"/v1/batches/{study.draw(size=4)['id']}/worksheet").content
    header, *rows = csv.reader(io.StringIO(sheet.decode("utf-8-sig")))
    rows[0][header.index("value")] = "2.5"
    lines = [["", *header], *([str(at), *(cell or "NA" for cell in row)] for at, row in enumerate(rows, 1))]
    recorded = answer(study.send_file("".join(",".join(line) + "\n" for line in lines)), 200)
    assert (recorded["accepted"], recorded["blank"], recorded["doubts"]) == (1, 3, [])
