"""A dataset's columns with readings such as <0.05."""

import pandas as pd

from tests.lab import answer, problem
from tests.shared_data import shared_file

TABLE = "id,depth,As\na,1,4\nb,2,< 0.5\nc,3,7.5\nd,5,<6\n"


def new_study(lab, dataset, **fields):
    return lab.http.post("/v1/studies", json={"dataset_id": dataset["id"], "family": "linear", **fields})


def append(lab, dataset, content, **params):
    return lab.http.post(f"/v1/datasets/{dataset['id']}/rows", content=content, params=params)


def cells(lab, dataset, column):
    return [
        row["covariates"][column]
        for row in lab.get(f"/v1/datasets/{dataset['id']}/rows", limit=9999)["items"]
    ]


def test_such_a_column_is_never_a_covariate(sqlite_lab):
    dataset = sqlite_lab.upload(TABLE)
    assert dataset["columns"][1] == {"name": "As", "type": "text", "missing": 0, "censored": True}
    study = sqlite_lab.study(dataset)
    assert study.body["covariates"] == ["depth"] and "<0.05" in " ".join(study.body["notices"])
    for fields in ({"covariates": ["As"]}, {"covariates": [{"log": "As"}]}, {"cost": "As"}):
        refusal = problem(new_study(sqlite_lab, dataset, **fields), 422, "invalid_request")
        assert "censored=As:limit" in refusal["detail"]


def test_a_substitute_is_a_covariate_and_never_a_response(lab):
    dataset = lab.upload(TABLE, censored="As:half")
    study = lab.study(dataset)
    assert study.body["covariates"] == ["depth", "As (half limit)"]
    assert "Use 'As (half limit)'" in new_study(lab, dataset, covariates=["As"]).text
    answer(append(lab, dataset, "As,id,depth\n<1,e,8\n"), 200)
    assert cells(lab, dataset, "As") == ["4", "<0.5", "7.5", "<6", "<1"]
    assert cells(lab, dataset, "As (half limit)") == [4, 0.25, 7.5, 3, 0.5]
    assert "The model uses" in problem(study.post("/imports", column="As"), 422, "invalid_request")["detail"]

    of_arsenic = lab.study(dataset, response="As")
    assert of_arsenic.body["covariates"] == ["depth"]
    assert "Import 'As'" in of_arsenic.post("/imports", column="As (half limit)").text
    assert new_study(lab, dataset, response="As", covariates=["As (half limit)"]).status_code == 422


def test_it_is_imported_as_limits(sqlite_lab):
    dataset = sqlite_lab.upload(TABLE)
    answer(append(sqlite_lab, dataset, "id,depth,As\ne,8,>200\n"), 200)
    study = sqlite_lab.study(dataset)
    answer(study.post("/imports", {"value_column": "As"}), 200)
    items = study.get("/measurements")["items"]
    assert {one["row_id"]: (one["value"], one["below"], one["above"]) for one in items} == {
        "a": (4, None, None),
        "b": (None, 0.5, None),
        "c": (7.5, None, None),
        "d": (None, 6, None),
        "e": (None, None, 200),
    }


def test_limits_join_plain_numbers_only_with_a_substitute(sqlite_lab):
    dataset = sqlite_lab.upload("id,depth,As\na,1,4\nb,2,3\n")
    assert "censored=As:limit" in append(sqlite_lab, dataset, "id,depth,As\nc,3,<1\n").text
    answer(append(sqlite_lab, dataset, "id,depth,As\nc,3,<1\n", censored="As:half"), 200)
    answer(append(sqlite_lab, dataset, "id,depth,As\nd,3,<3\n"), 200)
    assert cells(sqlite_lab, dataset, "As") == [4, 3, 0.5, 1.5]
    assert "stand in for limits" in sqlite_lab.study(dataset, response="As").post("/imports").text


def test_the_wells_upload_untouched(sqlite_lab):
    path = shared_file("wells.csv.gz")
    dataset = sqlite_lab.upload(path.read_bytes())
    written = pd.read_csv(path, dtype=str)["As"].str.replace(" ", "")
    read = pd.Series(cells(sqlite_lab, dataset, "As"))
    assert list(read.str.startswith("<")) == list(written.str.startswith("<"))
    assert list(read.str.lstrip("<").astype(float)) == list(written.str.lstrip("<").astype(float))
