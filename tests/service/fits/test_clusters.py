"""Clustered errors, against R's clubSandwich and survey on the same rows."""

import io
import subprocess

import numpy as np
import pandas as pd
import pytest

from tests.lab import synthetic_table
from tests.r import require_r


def plated_study(lab, family, plates, *batches):
    """Plates differ in size, and share noise."""
    table, random = synthetic_table(1500), np.random.default_rng(1)
    plate = random.choice(plates, 1500, p=random.dirichlet(np.full(plates, 2)))
    truth = table[family] + (family == "linear") * random.normal(size=plates)[plate]
    dataset = lab.upload(table[["x", "z"]].assign(plate=[f"p{one}" for one in plate]))
    study = lab.study(dataset, family, truth, covariates=["x", "z"], cluster="plate")
    for size in batches:
        study.measure(study.draw(None, size, seed=1))
    return study


def from_r(study, folder, script):
    require_r()
    (folder / "rows.csv").write_bytes(study.lab.http.get(f"{study.path}/export").content)
    reading = 'rows <- read.csv("rows.csv", fileEncoding = "UTF-8-BOM")'
    code = f"{reading}; write.table({{{script}}}, row.names = FALSE, col.names = FALSE)"
    return np.loadtxt(io.StringIO(subprocess.check_output(["Rscript", "-e", code], cwd=folder, text=True))).T


def figures(fit, *names):
    return pd.DataFrame(fit["coefficients"])[list(names)].to_numpy().T


def test_few_unequal_clusters_get_the_errors_and_intervals_of_clubsandwich(sqlite_lab, tmp_path):
    study = plated_study(sqlite_lab, "linear", 8, 200)
    script = 'clubSandwich::conf_int(lm(value ~ x + z, rows), "CR2", cluster = rows$plate)[c(3, 5, 6)]'
    theirs = from_r(study, tmp_path, script)
    assert figures(study.fit(estimator="unweighted"), "std_error", "ci_low", "ci_high") == pytest.approx(
        theirs
    )
    weighted = study.fit(estimator="weighted")
    assert (weighted["cluster"], figures(weighted, "std_error")[0]) == ("plate", pytest.approx(theirs[0]))
    # Whatever the rows share, the pool's own fit is uncertain only by which of them were drawn.
    assert study.fit(scope="pool")["cluster"] is None

    script = 'clubSandwich::conf_int(lm(value ~ 1, rows), "CR2", cluster = rows$plate)["SE"]'
    [mean] = study.get("/mean", estimator="weighted", scope="population")["items"]
    assert mean["std_error"] == pytest.approx(from_r(study, tmp_path, script))


@pytest.mark.parametrize(("family", "in_r"), [("linear", "gaussian"), ("logistic", "quasibinomial")])
def test_weighted_errors_are_those_of_survey_but_for_the_leverage(sqlite_lab, tmp_path, family, in_r):
    study = plated_study(sqlite_lab, family, 80, 150, 250)
    script = f"""
        design <- survey::svydesign(~plate, weights = ~weight, data = rows)
        survey::SE(survey::svyglm(value ~ x + z, design, family = {in_r}()))
    """
    [ours], theirs = figures(study.fit(estimator="weighted"), "std_error"), from_r(study, tmp_path, script)
    assert ours == pytest.approx(theirs, rel=0.04)
    assert figures(study.fit(), "std_error")[0] == pytest.approx(theirs, rel=0.25)
