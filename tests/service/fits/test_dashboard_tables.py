import csv
import io

import numpy as np
import pandas as pd
import pytest

from fewlabels.service.access.tokens import create_token
from fewlabels.service.fits import dashboard_tables as dashboards
from tests.lab import open_lab, problem, synthetic_table

FIT_TABLES = ["coefficients", "covariance", "fit-history"]


def fetch(study, name, headers=None, **params):
    return study.lab.http.get(f"{study.path}/tables/{name}", headers=headers, params=params)


@pytest.fixture
def study(sqlite_lab):
    study = sqlite_lab.synthetic_study(budget=100)
    study.measure(study.draw(size=40, seed=1))
    return study


def test_tables_are_empty_until_there_is_a_fit(lab):
    study = lab.synthetic_study()
    headers = {name: fetch(study, f"{name}.csv").text for name in FIT_TABLES}
    assert [study.get(f"/tables/{name}.json") for name in FIT_TABLES] == [[], [], []]
    assert study.get("/tables/progress.json")[0]["has_fit"] is False
    study.measure(study.draw())
    for name, header in headers.items():
        assert header.strip().split(",") == list(study.get(f"/tables/{name}.json")[0])
    assert (
        study.get("/tables/fit-history.json")[0]["time"] == study.get("/history")["items"][-1]["recorded_at"]
    )


@pytest.mark.parametrize("options", [{}, {"estimator": "weighted", "level": 0.9}])
def test_rows_hold_the_figures_of_the_fit(study, options):
    fit, rows = study.fit(**options), study.get("/tables/coefficients.json", **options)
    for row, coefficient in zip(rows, fit["coefficients"], strict=True):
        assert row.items() >= coefficient.items()
        assert (row["estimator"], row["level"]) == (fit["estimator"], fit["level"])
        assert row["model_check_p_value"] == fit["model_check"]["p_value"]
    cells, covariance = (
        pd.DataFrame(study.get("/tables/covariance.json", **options)),
        np.array(fit["covariance"]),
    )
    scale = np.sqrt(np.diag(covariance))
    assert cells.covariance.tolist() == covariance.ravel().tolist()
    assert cells.correlation.tolist() == pytest.approx((covariance / np.outer(scale, scale)).ravel())
    assert cells.iloc[1][["term", "other_term"]].tolist() == ["(Intercept)", "x"]


@pytest.mark.parametrize("name", [*FIT_TABLES, "progress"])
def test_csv_and_json_are_the_same_flat_table(study, name):
    rows, response = study.get(f"/tables/{name}.json"), fetch(study, f"{name}.csv")
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    for row, line in zip(rows, csv.DictReader(io.StringIO(response.text)), strict=True):
        for column, value in row.items():
            if isinstance(value, bool):
                assert line[column] == str(value).upper()
            elif isinstance(value, int | float):
                assert float(line[column]) == value
            else:
                assert line[column] == (value or "")


def test_progress_is_one_row(study):
    study.draw(size=7)
    [row] = study.get("/tables/progress.json")
    expected = {"measured": 40, "pending": 7, "available": 253, "budget": 100, "next_action": "measure"}
    assert row.items() >= expected.items()


def test_every_row_of_a_doubtful_fit_says_so(sqlite_lab):
    table = synthetic_table(2000).assign(twin=lambda table: 2 * table.z)
    study = sqlite_lab.study(
        sqlite_lab.upload(table[["x", "z", "twin"]]), truth=table.x**3 + table.linear / 9
    )
    study.measure(study.draw(size=60, seed=1))
    study.measure(study.draw("optimal", 400, seed=1))
    fit = study.fit()
    codes = {warning["code"] for warning in fit["warnings"]}
    assert fit["model_check"]["fired"] and len(codes) >= 2
    for name in [*FIT_TABLES, "progress"]:
        for row in study.get(f"/tables/{name}.json"):
            if row["revision"] == fit["revision"]:
                assert row["model_check_fired"] and set(row["warnings"].split()) == codes
    assert study.get("/tables/covariance.json")[-1]["correlation"] is None


def test_a_formula_in_a_name_stays_text(sqlite_lab):
    study = sqlite_lab.synthetic_study(name="=1+1")
    assert next(csv.DictReader(io.StringIO(fetch(study, "progress.csv").text)))["name"] == "'=1+1"


def test_an_unchanged_table_is_not_made_again(study, monkeypatch):
    tag = fetch(study, "coefficients.json").headers["etag"]
    assert fetch(study, "coefficients.csv", {"If-None-Match": tag}).status_code == 200
    assert fetch(study, "coefficients.json", {"If-None-Match": tag}, level=0.9).status_code == 200
    with monkeypatch.context() as patch:
        patch.delattr(dashboards, "coefficient_rows")
        for known in (tag, f'"other", W/{tag}', "*"):
            again = fetch(study, "coefficients.json", {"If-None-Match": known})
            assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag)
    study.lab.http.patch(study.path, json={"estimator": "weighted"})
    assert fetch(study, "coefficients.json", {"If-None-Match": tag}).json()[0]["estimator"] == "weighted"


def test_a_wrong_request_is_not_an_empty_table(study):
    problem(fetch(study, "coefficients.csv", batch="ba_none"), 404, "not_found")
    problem(fetch(study, "coefficients.csv", revision=9), 404, "not_found")
    problem(fetch(study, "coefficients.csv", estimater="weighted"), 422, "invalid_request")
    problem(study.lab.http.get("/v1/studies/st_none/tables/progress.csv"), 404, "not_found")


def test_spreadsheets_sign_in_with_a_basic_password(study):
    _, secret = create_token(study.lab.context, "excel", "viewer", study.id)
    assert fetch(study, "progress.csv").headers["www-authenticate"].startswith("Basic ")
    assert study.lab.http.get(f"{study.path}/tables/progress.csv", auth=("any", secret)).status_code == 200


def test_only_listed_origins_may_read_from_a_browser(tmp_path):
    listed, other = "https://board.example", "https://other.example"
    with open_lab(tmp_path, cors_origins=listed) as lab:
        study = lab.synthetic_study()
        token = {"Authorization": f"Bearer {create_token(lab.context, 'board', 'viewer')[1]}"}
        asking = {"Access-Control-Request-Method": "GET", "Access-Control-Request-Headers": "authorization"}
        for origin, allowed in ((listed, listed), (other, None)):
            preflight = lab.http.options(
                f"{study.path}/tables/progress.json", headers=asking | {"Origin": origin}
            )
            read = fetch(study, "progress.json", token | {"Origin": origin})
            refused = fetch(study, "progress.json", {"Origin": origin})
            for response in (preflight, read, refused):
                assert response.headers.get("access-control-allow-origin") == allowed
                assert "access-control-allow-credentials" not in response.headers
        assert (
            "ETag"
            in fetch(study, "progress.json", token | {"Origin": listed}).headers[
                "access-control-expose-headers"
            ]
        )
