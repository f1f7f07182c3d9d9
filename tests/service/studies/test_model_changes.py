"""A model is a view of the measurements: changing it loses nothing."""

import pytest

from tests.lab import answer, ids_of, problem
from tests.service.studies.refits import (
    assert_refits,
    change,
    codes,
    exported,
    figures,
    fitted_rows,
    patch,
    untidy_study,
    untidy_table,
)

pytestmark = pytest.mark.usefixtures("trusted_model")

PLAIN = ["x", "z", "solvent"]
COUNTED = ("measured", "pending", "failed", "unmeasurable", "excluded", "available")


def measured_study(lab, family="linear", **fields):
    study = untidy_study(lab, family, **fields)
    study.measure(study.draw(size=60, seed=1))
    study.measure(study.draw("optimal", 60, seed=2))
    return study


def notes(study):
    return [
        event["note"] for event in study.get("/history", limit=1000)["items"] if event["action"] == "changed"
    ]


def test_every_change_gives_the_fit_of_statsmodels_and_keeps_the_earlier_ones(lab):
    study = measured_study(lab, "poisson")
    weights, earlier = exported(study)["weight"], [study.fit(estimator="weighted")]
    wider = [*PLAIN, {"interaction": ["x", "solvent"]}, {"power": "z", "degree": 2}]
    for fields, *oracle in [
        ({"covariates": wider}, "value ~ x * solvent + z + I(z**2)", "poisson"),
        ({"covariates": PLAIN, "exposure": "hours"}, "value ~ x + z + solvent", "poisson", "hours"),
        ({"family": "linear", "intercept": False}, "value ~ 0 + x + z + solvent"),
        (
            {"intercept": True, "reference_levels": {"Solvent": "water"}},
            "value ~ x + z + C(solvent, Treatment('water'))",
        ),
    ]:
        change(study, **fields)
        assert_refits(study, *oracle)
        assert exported(study)["weight"].to_dict() == pytest.approx(weights.to_dict())
        earlier.append(study.fit(estimator="weighted"))
    lab.context.fits.__init__(32)
    assert [study.fit(estimator="weighted", revision=fit["revision"]) for fit in earlier] == earlier
    assert [fit["family"] for fit in earlier] == 3 * ["poisson"] + 2 * ["linear"]
    assert study.get("/tables/fit-history.json")[-1]["revision"] == earlier[-1]["revision"]
    assert notes(study)[0] == "covariates: x, z, solvent, x:solvent, z^2 (was x, z, solvent)"
    assert {"family: linear (was poisson)", "exposure: none (was hours)"} <= set(notes(study))
    old = study.post(
        "/predictions", {"revision": earlier[2]["revision"]}, rows=[{"x": 0, "z": 1, "solvent": "DMF"}]
    )
    assert "'hours'" in problem(old, 422, "invalid_request")["detail"]


def test_rows_that_leave_the_pool_keep_their_state_and_come_back(lab):
    study = measured_study(lab, budget=200)
    waiting, table = study.draw("optimal", 40, seed=3), untidy_table()
    claim, before, weights = study.claim(40), study.progress, exported(study)["weight"]
    gone = set(table.index[table["purity"].isna()])
    left, late = gone & set(weights.index), sorted(gone & set(ids_of(waiting)))

    changed = change(study, covariates=[*PLAIN, "purity"])
    progress = changed["progress"]
    assert f"takes {len(gone)} rows out" in changed["notices"][0]
    assert [progress[name] for name in ("measured", "pending", "spent")] == [120, 40, 160]
    assert (progress["measured_outside_pool"], progress["outside_pool"]) == (len(left), len(left) + len(late))
    assert sum(progress[name] for name in COUNTED) == 600
    assert lab.get(f"/v1/claims/{claim['id']}") == claim
    assert set(exported(study).query("status == 'unused'").dropna(subset=["value", "batch_id"]).index) == left
    assert fitted_rows(study)["weight"].to_dict() == pytest.approx(weights.drop(list(left)).to_dict())
    assert {"rows_outside_pool"} == codes(study.fit(estimator="weighted")) - {"model_check"}
    assert study.get("/forecast")["rows_pending"] == 40 - len(late)

    recorded = study.measure(waiting)
    assert (recorded["accepted"], recorded["notices"]) == (40, [])
    assert answer(study.send_file(lab.http.get(f"{study.path}/export").content), 200)["unchanged"] == 160
    assert study.get("/row", row_id=late[0])["measurements"][0]["value"] == table["linear"][late[0]]
    further = study.draw("optimal", 40, seed=4)
    study.measure(further)
    assert len(gone & set(ids_of(further))) < 4
    assert_refits(study, "value ~ x + z + solvent + purity")

    back = change(study, covariates=PLAIN)
    assert f"brings {len(gone)} rows into" in back["notices"][0]
    assert back["progress"] == before | {"measured": 200, "pending": 0, "spent": 200, "available": 400}
    assert study.fit()["rows_measured"] == 200
    assert_refits(study, "value ~ x + z + solvent")


def test_rows_that_enter_the_pool_had_no_chance_in_earlier_batches(sqlite_lab):
    study = untidy_study(sqlite_lab, where={"purity": {"min": 0}})
    study.measure(study.draw(size=100, seed=1))
    first = 100 / study.body["pool_rows"]
    change(study, where=None)
    assert "unreached_rows" in codes(study.fit(estimator="weighted"))
    study.measure(study.draw(size=100, seed=2))
    rows, second = exported(study), 100 / 500
    assert rows["weight"][rows["purity"].isna()].to_numpy() == pytest.approx(1 / second)
    assert rows["weight"][rows["purity"].notna()].to_numpy() == pytest.approx(
        1 / (first + (1 - first) * second)
    )
    assert "unreached_rows" not in codes(study.fit(estimator="weighted"))


def test_the_next_step_counts_only_the_measured_rows_that_the_model_can_use(sqlite_lab):
    study, table = untidy_study(sqlite_lab, "logistic"), untidy_table()
    study.measure(table.index[table["purity"].isna()][:30])
    change(study, covariates=["purity"])
    assert "for a first fit" in study.get("/status")["next_step"]["message"]
    refusal = problem(sqlite_lab.http.get(f"{study.path}/fit"), 409, "too_few_measurements")
    assert "leaves out the results of 30 rows" in refusal["detail"]


def test_an_unweighted_fit_says_that_rows_were_chosen_by_a_covariate_that_is_gone(sqlite_lab):
    study = measured_study(sqlite_lab)
    change(study, covariates=["z", "solvent"])
    assert "dropped_covariate" in codes(study.fit()) - codes(study.fit(estimator="weighted"))


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"family": "poisson"}, "'r1'"),
        ({"family": "logistic"}, "2.5"),
        ({"transform": "log"}, "'r2': 0 has no logarithm"),
        ({"covariates": ["sovent"]}, "Did you mean 'solvent'"),
        ({"covariates": [], "intercept": False}, "no terms"),
        ({"exposure": "hours"}, "poisson"),
        ({"family": "poisson", "transform": "log"}, "linear"),
        ({"cluster": "plait"}, "Did you mean 'plate'"),
        ({"reference_levels": {"solvent": "THF"}}, "DMF, MeOH, water"),
        ({"reference_levels": {"x": "1"}}, "no category"),
        ({"covariates": ["x"], "target_se": {"z": 1}}, "no term 'z'"),
    ],
)
def test_a_refused_change_names_its_cause_and_changes_nothing(sqlite_lab, fields, named):
    study = untidy_study(sqlite_lab)
    answer(study.send({"row_id": "r1", "value": 2.5}, {"row_id": "r2", "value": 0}), 200)
    before = study.get()
    assert named in problem(patch(study, budget=5, **fields), 422, "invalid_request")["detail"]
    assert study.get() == before


def test_a_family_is_judged_by_single_readings_of_rows_in_use(sqlite_lab):
    study = untidy_study(sqlite_lab)
    for row_id, value, mode in (("r1", 1, None), ("r1", 2, "replicate"), ("r2", -3, None), ("r3", 0.5, None)):
        study.record(row_id, value, mode=mode)
    faults = problem(patch(study, family="poisson"), 422, "invalid_request")["errors"]
    assert [fault["value"] for fault in faults] == ["r2", "r3"]
    study.record("r2", 3, mode="correction", reason="Sign")
    answer(study.post("/exclusions", row_ids=["r3"]), 200)
    assert change(study, family="poisson", covariates=[])["family"] == "poisson"
    answer(study.post("/restorations", row_ids=["r3"]), 200)
    assert "unfit_values" in codes(study.fit())
    assert figures(study.fit(), "ratio") == pytest.approx([(1.5 + 3) / 2])


def test_asking_for_the_present_model_changes_nothing(sqlite_lab):
    study = untidy_study(sqlite_lab)
    assert change(study, family="linear", covariates=["X", "z", "solvent"], transform=None) == study.body
    assert notes(study) == []


def test_a_target_loses_only_what_has_lost_its_meaning(sqlite_lab):
    study = measured_study(sqlite_lab, target_se={"x": 0.01, "z": 0.02})
    changed = change(study, covariates=["x", "solvent"])
    assert (changed["target_se"], "lifted for z" in changed["notices"][0]) == ({"x": 0.01}, True)
    assert study.get("/forecast")["target"]["limiting_term"] == "x"
    assert change(study, transform="log")["target_se"] is None
    assert change(study, transform=None, target_se=0.3)["target_se"] == 0.3


def test_references_stay_until_they_are_changed(sqlite_lab):
    study = untidy_study(sqlite_lab, covariates=["solvent", "plate"], reference_levels={"plate": "p7"})
    more = "id,x,z,solvent,purity,plate,hours\nnew,0,1,Acetone,1,p1,1\n"
    answer(sqlite_lab.http.post(f"/v1/datasets/{study.body['dataset_id']}/rows", content=more), 200)
    terms = study.get()["terms"]
    assert change(study, covariates=["solvent", "plate", "x"])["terms"] == [*terms, "x"]
    assert change(study, reference_levels={"solvent": "water"})["reference_levels"] == {
        "solvent": "water",
        "plate": "p7",
    }
    assert change(study, covariates=["solvent"])["reference_levels"] == {"solvent": "water"}
    assert change(study, reference_levels=None)["reference_levels"] == {"solvent": "Acetone"}


def test_labels_can_be_reworded_but_not_swapped(sqlite_lab):
    study = untidy_study(sqlite_lab, "logistic", labels={"negative": "dead", "positive": "alive"})
    study.record("r1", "alive")
    swapped = patch(study, labels={"negative": "Alive", "positive": "dead"})
    assert "opposites" in problem(swapped, 422, "invalid_request")["detail"]
    change(study, labels={"negative": "dead", "positive": "living"})
    assert study.record("r1", "living")["unchanged"] == 1
    assert change(study, family="linear")["labels"] is None


def test_another_cost_column_prices_the_rows_that_are_spent(lab):
    study = untidy_study(lab, cost="z", cost_budget=500)
    spent = untidy_table().loc[ids_of(study.draw(size=20, seed=1))]
    for column in ("hours", "purity"):
        assert change(study, cost=column)["progress"]["cost_spent"] == pytest.approx(spent[column].sum())
    assert "cost_budget" in problem(patch(study, cost=None), 422, "invalid_request")["detail"]
    assert change(study, cost=None, cost_budget=None)["progress"]["cost_spent"] is None
