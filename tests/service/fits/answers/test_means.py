import io
import subprocess
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy.stats import t

from fewlabels.questions.kinds.mean import Mean
from fewlabels.questions.readings import Readings
from fewlabels.solving.equations import Group
from tests.lab import answer, ids_of, problem, synthetic_table
from tests.r import require_r

TABLE = synthetic_table(600)


def weighted_mean(values, weights, *, is_share):
    bounds, surprise = ((0, 1), 1.0) if is_share else ((-np.inf, np.inf), 0.5)
    others = partial(Readings(values, values, bounds, 0, is_share).others, surprise)
    group = Group(np.empty((len(values), 0)), weights, None, bounds, others, 0.95, False, None, None, None)
    return Mean().figures(group, values[:, None])[0]


def export_of(study):
    return pd.read_csv(io.BytesIO(study.lab.http.get(f"{study.path}/export").content))


def test_a_random_sample_gives_the_textbook_mean(lab):
    study = lab.synthetic_study(rows=600, estimator="unweighted")
    pilot = study.draw(size=150)
    study.measure(pilot)
    rows = TABLE.loc[ids_of(pilot)]
    found = study.get("/mean")
    (overall,) = found["items"]
    error = rows["linear"].sem() * np.sqrt(1 - 150 / 600)
    assert (found["estimator"], found["basis"], overall["group"]) == ("weighted", "design", None)
    assert [overall["estimate"], overall["std_error"]] == pytest.approx([rows["linear"].mean(), error])
    assert overall["ci_high"] - overall["ci_low"] == pytest.approx(2 * t.ppf(0.975, 149) * error, rel=0.01)
    assert (found["scope"], found["stands_for"], overall["equivalent_random_rows"]) == (
        "pool",
        "Whole pool",
        150,
    )
    (beyond,) = study.get("/mean", scope="population")["items"]
    assert beyond["std_error"] == pytest.approx(rows["linear"].sem())
    groups = pd.DataFrame(study.get("/mean", by="Solvent")["items"]).set_index("group")
    assert groups["rows"].to_dict() == TABLE["solvent"].value_counts().to_dict()
    assert groups["std_error"].to_dict() == pytest.approx(
        (rows.groupby("solvent")["linear"].sem() * 0.75**0.5).to_dict()
    )


@pytest.mark.parametrize("family", ["linear", "logistic"])
def test_means_after_an_optimal_batch_match_survey(sqlite_lab, tmp_path, family):
    require_r()
    study = sqlite_lab.synthetic_study(family, rows=600, estimator="weighted")
    study.measure(study.draw(size=120, seed=1))
    study.measure(study.draw("optimal", 150, seed=1))
    export_of(study).to_csv(tmp_path / "rows.csv")
    script = """
        suppressMessages(library(survey))
        rows <- read.csv("rows.csv")
        design <- svydesign(~1, probs = 1 / rows$weight, data = rows, pps = poisson_sampling(1 / rows$weight))
        for (level in sort(unique(rows$solvent), method = "radix")) {
          rows$inside <- as.numeric(rows$solvent == level)
          found <- svyratio(~I(value * inside), ~inside, update(design, inside = rows$inside))
          cat(format(c(coef(found), SE(found)), digits = 12), "\\n")
        }
    """
    printed = subprocess.check_output(["Rscript", "-e", script], cwd=tmp_path, text=True)
    estimates, errors = np.loadtxt(io.StringIO(printed)).T
    ours = pd.DataFrame(study.get("/mean", by="solvent")["items"])
    assert ours["estimate"].to_numpy() == pytest.approx(estimates)
    # survey leaves out the correction for each row's own pull on its mean.
    assert np.all(ours["std_error"] > errors) and np.all(ours["std_error"] < 1.02 * errors)


@pytest.mark.parametrize("is_share", [False, True])
def test_intervals_cover_under_unequal_chances(is_share):
    random = np.random.default_rng(0)
    x = random.normal(size=3000)
    y = (random.normal(x) > 2.2).astype(float) if is_share else np.exp(0.4 * x) + random.normal(size=3000)
    chances, held = 0.04 + 0.05 * np.abs(x), []
    for _ in range(1000):
        drawn = random.random(3000) < chances
        found = weighted_mean(y[drawn], 1 / chances[drawn], is_share=is_share)
        held.append(found.ci_low <= y.mean() <= found.ci_high)
    assert 0.93 < np.mean(held) < 0.975


def test_no_events_leave_room_for_some():
    found = weighted_mean(np.zeros(50), np.full(50, 100.0), is_share=True)
    assert (found.estimate, found.ci_low) == (0, 0) and 0.055 < found.ci_high < 0.09


def test_a_group_without_random_rows_has_no_mean_and_a_whole_one_no_error(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=600)
    study.measure(list(TABLE.index[TABLE["solvent"] == "DMF"]))
    study.measure(study.draw(size=30, where={"solvent": ["water"]}))
    found = study.get("/mean", by="solvent")
    whole, unseen, sampled = found["items"]
    assert [whole["estimate"], whole["std_error"]] == pytest.approx(
        [TABLE.query("solvent == 'DMF'")["linear"].mean(), 0]
    )
    assert unseen["estimate"] is None and "Draw a batch" in unseen["reason"] and sampled["std_error"] > 0
    assert found["warnings"][0]["code"] == "unreached_rows"


def test_the_unweighted_mean_averages_the_predictions(sqlite_lab):
    study = sqlite_lab.synthetic_study("poisson", rows=600)
    pilot = study.draw(size=100)
    study.measure(pilot)
    fit = smf.poisson("poisson ~ x + z + solvent", TABLE.loc[ids_of(pilot)]).fit(disp=False)
    expected = fit.get_prediction(TABLE, average=True)
    found = study.get("/mean", estimator="unweighted", variance="model")
    assert (found["basis"], found["scope"]) == ("model", "population")
    figures = [found["items"][0][name] for name in ("estimate", "std_error")]
    assert figures == pytest.approx([expected.predicted.item(), expected.se.item()], rel=1e-5)


def test_helpers_narrow_a_mean(sqlite_lab):
    table = TABLE[["x"]].assign(assay=TABLE["linear"] + np.random.default_rng(0).normal(0, 0.2, 600))
    study = sqlite_lab.study(sqlite_lab.upload(table), truth=TABLE["linear"], covariates=["x"])
    study.measure(study.draw(size=120, seed=1))
    plain, helped = (study.get("/mean", estimator=name)["items"][0] for name in ("weighted", "assisted"))
    assert helped["std_error"] < 0.4 * plain["std_error"]
    assert helped["ci_low"] < TABLE["linear"].mean() < helped["ci_high"]


def test_each_class_has_its_share(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(TABLE[["x"]]), "multinomial", classes=["DMF", "MeOH", "water"])
    drawn = TABLE["solvent"][ids_of(study.draw(size=100))]
    answer(study.send(*({"row_id": one, "value": label} for one, label in drawn.items())), 200)
    shares = {one["class"]: one["estimate"] for one in study.get("/mean", estimator="weighted")["items"]}
    assert shares == pytest.approx(drawn.value_counts(normalize=True).to_dict())
    assert sum(
        one["estimate"] for one in study.get("/mean", estimator="unweighted")["items"]
    ) == pytest.approx(1)
    best = study.get("/ranking", label="MeOH", limit=3)["items"]
    assert [one["class"] for one in best] == ["MeOH"] * 3 and best[0]["mean"] >= best[2]["mean"]


def test_the_interval_spans_both_ends_of_a_limit(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(TABLE[["x"]][:4]), transform="log")
    answer(study.send(*({"row_id": f"r{at}", "value": y} for at, y in enumerate([10, "<2", 0, "<4"]))), 200)
    for estimator in ("assisted", "unweighted"):
        found = study.get("/mean", estimator=estimator)
        [item] = found["items"]
        assert (found["basis"], item["ci_low"], item["estimate"], item["ci_high"]) == ("design", 2.5, 3.25, 4)
    answer(study.send({"row_id": "r0", "value": ">200", "mode": "correction", "reason": "Saturated"}), 200)
    [item] = study.get("/mean")["items"]
    assert item["estimate"] is None and "open at one end" in item["reason"]


def test_equal_numbers_give_no_interval_and_a_reason(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=600)
    answer(study.send(*({"row_id": one, "value": 5} for one in ids_of(study.draw()))), 200)
    assert "equal" in study.get("/mean")["items"][0]["reason"]
    assert "equal" in problem(sqlite_lab.http.get(f"{study.path}/fit"), 409, "fit_failed")["detail"]


def test_each_answer_has_its_own_worth(sqlite_lab):
    """The model's own column helps the mean, and adds nothing to its coefficient."""
    study = sqlite_lab.synthetic_study(rows=3000)
    study.measure(study.draw(size=200, seed=1))
    mean, fit = study.get("/mean"), study.fit()
    assert mean["equivalent_random_rows"] > 500 and fit["assistance"]["equivalent_random_rows"] < 230
    study.ask("mean")
    shown = sqlite_lab.http.get(f"/studies/{study.id}").text
    assert f"worth about {mean['equivalent_random_rows']:,} chosen" in shown


def test_a_date_helps_as_much_as_the_day_number(sqlite_lab):
    random = np.random.default_rng(0)
    day = random.integers(0, 1500, 600)
    truth, errors = pd.Series(day / 120 + random.normal(size=600), TABLE.index), []
    for made in (day, np.datetime64("2020-01-01") + day):
        study = sqlite_lab.study(
            sqlite_lab.upload(TABLE[["x"]].assign(made=made)), truth=truth, covariates=["x"]
        )
        study.measure(study.draw(size=100, seed=1))
        errors.append(study.get("/mean")["items"][0]["std_error"])
    assert errors[1] == pytest.approx(errors[0], rel=0.02)
    assert errors[1] < 0.35 * study.get("/mean", estimator="weighted")["items"][0]["std_error"]


def test_a_mean_that_cannot_be_had_says_why(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=600)
    problem(sqlite_lab.http.get(f"{study.path}/mean"), 409, "too_few_measurements")
    study.measure(study.draw())
    assert (
        "'colour'"
        in problem(sqlite_lab.http.get(f"{study.path}/mean?by=colour"), 422, "invalid_request")["detail"]
    )
    assert "200 values" in sqlite_lab.http.get(f"{study.path}/mean?by=x").json()["detail"]


def test_a_mean_is_of_rows_like_those_measured_once_drawn_rows_prove_unmeasurable(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=600, covariates=["z"])
    drawn = TABLE.loc[ids_of(study.draw(size=150, seed=1))]
    study.measure(list(drawn.query("x < 1").index))
    answer(
        study.send(*({"row_id": one, "status": "unmeasurable"} for one in drawn.query("x >= 1").index)), 200
    )
    found = study.get("/mean")
    (item,), truth = found["items"], TABLE["linear"]
    assert item["ci_low"] < truth[TABLE["x"] < 1].mean() < item["ci_high"] < truth.mean()
    assert found["stands_for"] == "Rows like those measured"
    study.ask("mean")
    assert "Whole pool" not in sqlite_lab.http.get(f"/studies/{study.id}").raise_for_status().text
