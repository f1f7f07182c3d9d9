"""The report says what the API says, and tells this study's own history."""

import html
import re

import pytest

from fewlabels.figures import figure
from fewlabels.pool.catalogue import CATALOGUE
from fewlabels.regression.estimators import ESTIMATORS
from tests.lab import answer, ids_of, problem, synthetic_table


def report(study, **params):
    got = study.lab.http.get(f"{study.path}/report", params=params)
    assert (got.status_code, got.headers["content-type"]) == (200, "text/html; charset=utf-8"), got.text
    return got.text


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.partition("<body>")[2])).split())


def assert_says(page, *sentences):
    text = words(page)
    assert [one for one in sentences if one not in text] == [], text


def test_an_untidy_history_is_told_as_it_was(lab):
    study = lab.synthetic_study(response="yield", covariates=["x", "solvent"], variance="robust")
    assert_says(report(study), "There is no fit yet.", "No rows have been drawn.")
    study.measure(["r0", "r1", "r2"])
    pilot = ids_of(study.draw(size=30, stratify_by="solvent", seed=1))
    study.measure(pilot[:27])
    study.send({"row_id": pilot[27], "status": "failed"}, {"row_id": pilot[28], "status": "unmeasurable"})
    study.send({"row_id": pilot[0], "value": 9.5}, mode="replicate")
    study.send({"row_id": pilot[1], "value": 9.6}, mode="correction", reason="Misread")
    study.post("/exclusions", row_ids=[pilot[2], pilot[3], pilot[29]], reason="Wet solvent")
    study.post("/restorations", row_ids=[pilot[3]])
    abandoned = study.draw("optimal", 10, method="design", where={"solvent": ["DMF"], "z": {"min": 2}})
    study.measure([one for one in ids_of(abandoned) if one != pilot[27]][:4])
    answer(lab.http.post(f"/v1/batches/{abandoned['id']}/cancellation", json={}), 200)
    change = {"covariates": ["x", "z"], "transform": "log", "estimator": "weighted"}
    answer(lab.http.patch(study.path, json=change), 200)
    study.draw(
        "optimal",
        7,
        focus=["x"],
        where={
            "solvent": ["MeOH", "water"],
            "id": [f"r{n}" for n in range(100, 300) if f"r{n}" not in pilot],
        },
    )

    page, fit, progress = report(study, by="solvent"), study.fit(), study.progress
    assert (fit["rows_measured"], progress["failed"], progress["excluded"]) == (33, 1, 2)
    assert_says(
        page,
        "How does yield depend on x and z?",
        "In the pool 300 In the fit 33 Failed 1 Unmeasurable 1 Excluded 2 Waiting 7",
        "Batch 1 (30 rows) was drawn at random in equal shares for each level of solvent.",
        "(method “design”, aiming at A-optimality), only among rows with solvent DMF and z at least 2.",
        "(method “sample”, aiming at the precision of x), only among rows with",
        "solvent MeOH or water",
        "Batch 2 was abandoned with",
        "Batch 3 had not been finished (7 still waiting).",
        "3 measured rows were picked by hand or imported",
        "1 row failed, 1 row was unmeasurable and 2 rows were excluded (1 of them measured).",
        "Reasons for exclusion: Wet solvent (2).",
        "1 result was corrected",
        "1 row was left with several readings",
        "of the natural logarithm of yield on x and z.",
        "After 34 rows were measured, the model was changed: z was added, solvent was dropped and the scale",
        "default estimator became “weighted”",
        ESTIMATORS["weighted"].account,
        "design-based",
        *(
            f"{one['term']} {figure(one['estimate'], 4)} {figure(one['std_error'])}"
            for one in fit["coefficients"]
        ),
        *(f"{one['group']} {figure(one['estimate'])}" for one in study.get("/mean", by="solvent")["items"]),
        *(one["message"][:40] for one in fit["warnings"]),
    )
    assert fit["warnings"] and "estimator=" not in words(page)
    assert_says(report(study, estimator="unweighted"), "robust (HC3)", "from t with 30 degrees of freedom")
    problem(lab.http.get(f"{study.path}/report?by=colour"), 422, "invalid_request")


def test_an_undone_file_is_not_counted_as_measured(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    pilot = ids_of(study.draw(size=30, seed=1))
    wrong = answer(study.send(*({"row_id": one, "value": 1} for one in pilot)), 200)
    answer(study.post("/retractions", submission_id=wrong["submission_id"], reason="Another rack"), 200)
    study.measure(pilot[:28])
    answer(sqlite_lab.http.patch(study.path, json={"covariates": ["x"]}), 200)
    assert_says(
        report(study),
        "After 28 rows were measured, the model was changed",
        "30 results were withdrawn (30 by undoing all that was sent with them).",
    )


def test_a_mean_of_part_of_the_pool_is_not_called_the_whole(sqlite_lab):
    study = sqlite_lab.synthetic_study(estimator="weighted")
    study.measure(study.draw(size=30, where={"solvent": ["DMF"]}, seed=1))
    before = report(study)
    study.ask("mean")
    for page in before, sqlite_lab.http.get(f"/studies/{study.id}").text:
        assert "Rows that could be drawn" in page and "Whole pool" not in page and "30 of 300" not in page
    assert sqlite_lab.http.delete(f"{study.path}/questions/mean").status_code == 204
    assert_says(
        report(study), "Nothing stands for those", "This is about the rows that the batches could reach"
    )
    study.measure(study.draw(size=30, seed=2))
    assert_says(report(study), "Whole pool", "60 of 300", "This is about the pool's 300 rows")


@pytest.mark.parametrize("family", ["linear", "multinomial"])
def test_an_effect_that_takes_in_another_is_marked(sqlite_lab, family):
    """Water is used only on rig b, and that rig for nothing else."""
    table = synthetic_table()
    table["rig"] = table["solvent"].map({"water": "b"}).fillna("a")
    model = {"classes": [*"abc"]} if family == "multinomial" else {}
    dataset = sqlite_lab.upload(table[["x", "solvent", "rig"]])
    study = sqlite_lab.study(dataset, family, covariates=["x", "solvent", "rig"], **model)
    rows = table.loc[ids_of(study.draw(size=90, seed=2))].itertuples()
    study.send(
        *({"row_id": row.Index, "value": "abc"[row.poisson % 3] if model else row.linear} for row in rows)
    )
    for page in report(study), sqlite_lab.http.get(f"/studies/{study.id}").text:
        lines = re.findall(r'<tr class="effect[^>]*data-name="([^"]+)"(.*?)</tr>', page, re.DOTALL)
        marked = [name for name, line in lines if "mixed" in line]
        assert len(marked) == 1 + bool(model) and all("solvent[water]" in name for name in marked)
        assert "A line marked “mixed”" in page


def test_a_tidy_history_claims_nothing_that_did_not_happen(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    for kind in ("pilot", "optimal", "optimal"):
        study.measure(study.draw(kind, 20, seed=1))
    text = words(report(study))
    assert (
        "Batches 2 and 3 (20 and 20 rows) were" in text and "not changed after the first measurement" in text
    )
    assert not re.search(
        "abandoned|by hand|Firth|censored|only among|cluster|corrected|added|been finished|mixed", text
    )


@pytest.mark.parametrize(
    ("family", "model", "reading", "said"),
    [
        ("linear", {"cluster": "solvent"}, lambda row: row.linear, "(CR2), clustered by solvent"),
        ("linear", {}, lambda row: row.linear if row.linear > 9 else "<9", "as in Tobit regression"),
        ("logistic", {}, lambda row: int(row.x > 0), "Firth's penalty was applied, since the responses were"),
        ("logistic", {"trials": "sown"}, lambda row: min(row.poisson, 9), "of value out of sown on"),
        ("poisson", {"exposure": "z"}, lambda row: row.poisson, "the logarithm of z as an offset"),
        ("negative_binomial", {}, lambda row: row.poisson**2, "The shape θ was estimated as"),
        ("gamma", {}, lambda row: row.linear, "gamma model (log link)"),
        (
            "multinomial",
            {"classes": [*"abc"]},
            lambda row: "abc"[row.poisson % 3],
            "(b and c, each against a)",
        ),
    ],
)
def test_every_family_under_every_estimator(sqlite_lab, family, model, reading, said):
    table = synthetic_table().assign(sown=9)
    dataset = sqlite_lab.upload(table[["x", "z", "solvent", "sown"]])
    study = sqlite_lab.study(dataset, family, covariates=["x", "solvent"], **model)
    rows = table.loc[ids_of(study.draw(size=90, seed=2))].itertuples()
    answer(study.send(*({"row_id": row.Index, "value": reading(row)} for row in rows)), 200)
    assert_says(report(study), said, CATALOGUE[family].model)
    for name, estimator in ESTIMATORS.items():
        page, coefficients = report(study, estimator=name), study.fit(estimator=name)["coefficients"]
        assert_says(page, estimator.account, *(figure(one["estimate"], 4) for one in coefficients))
        assert page.count('<tr class="effect') == sum(one["term"] != "(Intercept)" for one in coefficients)
    panels = {name: sqlite_lab.http.get(f"/studies/{study.id}/{name}") for name in ("comparison", "ranking")}
    assert [panel.status_code for panel in panels.values()] == [200] * 2
    # The second level against the first is a coefficient, for each class.
    second = [one for one in study.fit()["coefficients"] if one["term"] == "solvent[MeOH]"]
    shown = re.findall(r'class="big">([^<]+)', panels["comparison"].text)
    assert shown == [figure(one["ratio"] or one["estimate"]) for one in second]


def test_each_response_has_its_chapter(sqlite_lab):
    study, table = sqlite_lab.synthetic_study(response="yield"), synthetic_table()
    answer(study.post("/responses", name="colonies", family="poisson", covariates=["x"]), 201)
    row_ids = ids_of(study.draw(size=30, responses=["yield", "colonies"]))
    study.measure(row_ids)
    counts = (
        {"row_id": one, "response": "colonies", "value": int(table.poisson[one])} for one in row_ids[:20]
    )
    answer(study.send(*counts), 200)
    first, second = words(report(study)).split("How does")[1:]
    assert "In the fit 30" in first and "linear model" in first and "been finished" not in first
    assert "In the fit 20" in second and "Poisson model" in second and "(10 still waiting)" in second
    assert words(report(study, response="colonies")).split("How does")[1:] == [second]


def test_it_needs_no_other_file_and_users_text_stays_text(sqlite_lab):
    mark, table = "<img src=x>\"'</style>", synthetic_table()
    table = table.assign(solvent=table.solvent + mark).rename(
        columns={"solvent": f"s{mark}"}, index=lambda one: one + mark
    )
    dataset = sqlite_lab.upload(table[["x", f"s{mark}"]], name=mark)
    study = sqlite_lab.study(dataset, truth=table.linear, name=mark, response=mark)
    row_ids = ids_of(study.draw(stratify_by=f"s{mark}", where={f"s{mark}": [f"DMF{mark}", f"water{mark}"]}))
    study.measure(row_ids)
    answer(study.post("/exclusions", row_ids=row_ids[:1], reason=mark), 200)
    page = report(study, by=f"s{mark}")
    assert page.count("&lt;img") > 20 and page.count("</style>") == 1 and "<svg" in page
    assert not re.search(r"<(img|script|link|a|iframe)\b|url\(|@import", page)


def test_the_plot_also_gives_the_name_by_which_a_warning_calls_an_interaction(sqlite_lab):
    table = synthetic_table().assign(base=lambda rows: (rows.z > 2).map({True: "KOH", False: "CsF"}))
    covariates = ["x", {"power": "x", "degree": 2}, "base", "solvent", {"interaction": ["base", "solvent"]}]
    study = sqlite_lab.study(
        sqlite_lab.upload(table), truth=table.linear, covariates=covariates, estimator="unweighted"
    )
    study.measure(list(table.query("base == 'CsF' or solvent != 'water'").index[:60]))
    assert_says(
        report(study),
        "base[KOH]:solvent[water] cannot be estimated, being 0",
        "KOH × water base[KOH]:solvent[water]",
        "x when x is 0",
        "base: KOH against CsF, when solvent is DMF",
    )
