"""Result columns and wide categories stay out of what a study takes by default."""

import numpy as np

from tests.lab import LabStudy, answer, ids_of, synthetic_table
from tests.shared_data import shared_file

TABLE = synthetic_table()


def make(lab, dataset, status=201, **fields):
    return answer(lab.http.post("/v1/studies", json={"dataset_id": dataset["id"], **fields}), status)


def with_results(lab):
    table = TABLE[["x", "solvent"]]
    return lab.upload(table.assign(**{"UV_Yield (%)": TABLE.linear, "yields": TABLE.z, "purity": TABLE.z**2}))


def test_a_column_named_after_the_response_is_a_result(sqlite_lab):
    made = make(sqlite_lab, with_results(sqlite_lab), family="linear", response="yield")
    others = ["x", "solvent", "yields", "purity"]
    assert (made["result_columns"], made["covariates"], made["helpers"]) == (["UV_Yield (%)"], others, others)
    assert "'UV_Yield (%)'" in made["notices"][0]
    batch = LabStudy(sqlite_lab, made, None).draw(size=3)
    assert list(batch["items"][0]["covariates"]) == others
    assert "UV_Yield" not in sqlite_lab.http.get(f"/v1/batches/{batch['id']}/worksheet?format=csv").text


def test_nothing_is_guessed_against_what_the_request_says(sqlite_lab):
    dataset, name = with_results(sqlite_lab), "UV_Yield (%)"
    for fields in (
        {"result_columns": []},
        {"covariates": [{"interaction": ["x", name]}]},
        {"questions": [{"kind": "mae", "prediction": name}]},
    ):
        made = make(sqlite_lab, dataset, measures="number", response="yield", **fields)
        assert (made["result_columns"], name in made["helpers"]) == ([], True)
    ledger = sqlite_lab.upload(TABLE[["x"]].rename(columns={"x": "book_value"}))
    assert make(sqlite_lab, ledger, measures="number")["helpers"] == ["book_value"]
    refusal = make(sqlite_lab, dataset, 422, measures="number", result_columns=["colour"])
    assert "no column 'colour'" in refusal["detail"]


def test_a_change_of_result_columns_leaves_earlier_answers_as_they_were(sqlite_lab):
    made = make(
        sqlite_lab,
        with_results(sqlite_lab),
        measures="number",
        response="yield",
        questions=[{"kind": "mean"}],
    )
    study = LabStudy(sqlite_lab, made, TABLE.linear)
    study.measure(study.draw(size=80, seed=1))
    means = [study.get("/questions/mean/answer")]
    for names in (["Purity"], ["UV_Yield (%)"]):
        changed = answer(sqlite_lab.http.patch(study.path, json={"result_columns": names}), 200)
        assert (len(changed["result_columns"]), changed["notices"]) == (1, [])
        assert changed["result_columns"][0] not in changed["helpers"]
        means.append(study.get("/questions/mean/answer"))
    errors = [mean["items"][0]["std_error"] for mean in means]
    assert errors[1] < errors[0] == errors[2]
    # Another level is another entry of the cache.
    again = [study.get("/questions/mean/answer", revision=mean["revision"], level=0.9) for mean in means]
    assert [mean["items"][0]["std_error"] for mean in again] == errors


def test_the_widest_categories_go_first_unless_they_are_named(sqlite_lab):
    places = {name: [f"p{n % size}" for n in range(300)] for name, size in (("town", 40), ("region", 20))}
    dataset = sqlite_lab.upload(TABLE[["x", "solvent"]].assign(**places))
    made = make(sqlite_lab, dataset, family="linear")
    assert (made["covariates"], "town" in made["helpers"]) == (["x", "solvent", "region"], True)
    assert "'town'" in made["notices"][0]
    assert len(make(sqlite_lab, dataset, family="linear", covariates=["town"])["terms"]) == 40


def test_real_tables_get_modest_models(sqlite_lab):
    wells = sqlite_lab.upload(shared_file("wells.csv.gz").read_bytes(), id_column="SAMPLE_ID")
    assert len(make(sqlite_lab, wells, family="linear", response="As")["terms"]) < 50
    suzuki = sqlite_lab.upload(shared_file("suzuki.xlsx").read_bytes())
    made = make(sqlite_lab, suzuki, family="linear", response="yield")
    assert len(made["result_columns"]) == 2 and "Yield" not in str(made["terms"] + made["helpers"])


def test_warnings_name_only_a_few_terms(sqlite_lab):
    lots = [f"lot{n % 60}" for n in range(300)]
    pairs = {f"copy{n}": TABLE.z + (np.arange(300) == n) for n in range(9)}
    dataset = sqlite_lab.upload(TABLE[["z"]].assign(lot=lots, **pairs))
    study = sqlite_lab.study(
        dataset, truth=TABLE.linear, covariates=["z", "lot", *pairs], estimator="unweighted"
    )
    study.measure([f"r{n}" for n in range(10, 300) if n % 60 < 30])
    warnings = study.fit()["warnings"]
    assert [one["code"] for one in warnings].count("dependent_term") == 4
    assert max(one["message"].count("lot[") for one in warnings) == 5


def test_a_pilot_is_shared_among_0_and_1(sqlite_lab):
    table = TABLE[["x"]].assign(rare=(np.arange(300) % 10 == 0).astype(int))
    study = sqlite_lab.study(sqlite_lab.upload(table), truth=TABLE.linear)
    for fields, ones in (({"size": 20}, 10), ({"strata": {"0": 7, "1": 3}}, 3)):
        batch = answer(
            sqlite_lab.http.post(f"{study.path}/batches", json={"stratify_by": "rare", **fields}), 201
        )
        assert table.rare[ids_of(batch)].sum() == ones
        study.measure(batch)
    [mean] = study.get("/mean")["items"]
    assert mean["ci_low"] < TABLE.linear.mean() < mean["ci_high"]
