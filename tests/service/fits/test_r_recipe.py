"""The example in R, run as it is written on real exports."""

import subprocess

import numpy as np
import pytest

from tests.doc_examples import ROOT
from tests.lab import answer, ids_of, synthetic_table
from tests.r import require_r

FAMILIES = {
    "linear": {},
    "logistic": {},
    "poisson": {"exposure": "hours"},
    "gamma": {},
    "negative_binomial": {},
}
REPORT = """
for (name in c({names})) {{
  fit <- get(name)
  figures <- cbind(coef(fit), SE(fit), corrected_errors(fit))
  write.table(figures, paste0(name, ".txt"), row.names = FALSE, col.names = FALSE)
}}
"""


def untidy_study(lab, dataset, family, truth):
    """With unequal weights, a failure, an exclusion and a row picked by hand."""
    study = lab.study(dataset, family, truth, covariates=["dose", "solvent"], **FAMILIES[family])
    failed, excluded, *others = ids_of(study.draw("pilot", 80, seed=1))
    study.measure([excluded, *others])
    study.record(failed, status="failed")
    answer(study.post("/exclusions", row_ids=[excluded]), 200)
    drawn = study.draw("optimal", 120, seed=2)
    study.measure(drawn)
    study.measure(
        [next(one for one in truth.index if one not in {failed, excluded, *others, *ids_of(drawn)})]
    )
    return study


def test_the_recipe_reproduces_each_familys_weighted_fit(sqlite_lab, tmp_path):
    require_r()
    table = synthetic_table(1000).rename(columns={"x": "dose", "z": "hours"})
    random, mean = np.random.default_rng(0), np.exp(1 + 0.5 * table["dose"])
    table["gamma"] = random.gamma(3, mean / 3)
    table["negative_binomial"] = random.poisson(table["gamma"])
    dataset, fits = sqlite_lab.upload(table[["dose", "hours", "solvent"]]), {}
    for family in FAMILIES:
        study = untidy_study(sqlite_lab, dataset, family, table[family])
        (tmp_path / f"{family}.csv").write_bytes(sqlite_lab.http.get(f"{study.path}/export").content)
        fits[family] = study.fit(estimator="weighted")["coefficients"]

    recipe = (ROOT / "examples/refit.R").read_text(encoding="utf-8")
    script = "options(warn = 2)\n" + recipe + REPORT.format(names=", ".join(map(repr, FAMILIES)))
    (tmp_path / "recipe.R").write_text(script, encoding="utf-8")
    ran = subprocess.run(["Rscript", "recipe.R"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    for family, coefficients in fits.items():
        estimates, errors, corrected = np.loadtxt(tmp_path / f"{family}.txt").T
        ours = np.array([one["std_error"] for one in coefficients])
        assert estimates == pytest.approx([one["estimate"] for one in coefficients], rel=1e-6), family
        assert corrected == pytest.approx(ours, rel=0.05 if family == "negative_binomial" else 1e-5), family
        assert errors == pytest.approx(ours, rel=0.05), family
