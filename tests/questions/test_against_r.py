"""The weighted answers of a sample, and their errors, beside those of R's `survey`."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest

from fewlabels.questions.kinds import KINDS
from fewlabels.sampling.chances.weights import study_weights
from tests.questions.pools import ask, census, figures, history_of, lab_of, table_and_readings
from tests.r import require_r

SCRIPT = """
suppressMessages(library(survey))
rows <- read.csv(commandArgs(TRUE)[1])
all <- read.csv(commandArgs(TRUE)[2])
show <- function(name, estimates, errors) cat(name, estimates, errors, "\\n", sep = " ")
options(digits = 12)
design <- svydesign(~1, weights = ~w, data = transform(rows, yes = 1 * (y > 2), said = 1 * (grade >= 2)))
recall <- svyratio(~I(yes * said), ~yes, design)
show("recall", coef(recall), SE(recall))
f1 <- svyratio(~I(2 * yes * said), ~I(yes + said), design)
show("f1", coef(f1), SE(f1))
quantile <- svyquantile(~y, design, 0.7, df = Inf)
show("quantile", coef(quantile), SE(quantile))
cox <- svycoxph(Surv(months, died) ~ y + x + site, design)
show("cox", coef(cox), SE(cox))
odds <- svyglm(ill ~ y + x + site, design, family = quasibinomial(), control = list(epsilon = 1e-12))
show("logistic", coef(odds)[c(2, 1, 3, 4)], SE(odds)[c(2, 1, 3, 4)])
whole <- coxph(Surv(months, died) ~ y + x + site, all, robust = TRUE)
show("census", coef(whole), sqrt(diag(vcov(whole))))
"""
COX = KINDS["effect"](model="cox", outcome="died", time="months", adjust=("x", "site"))
JUDGE = {"prediction": "grade", "threshold": 2}


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    require_r()
    folder, (table, readings), history = (
        tmp_path_factory.mktemp("r"),
        table_and_readings(),
        history_of("number", 0),
    )
    weights, table = study_weights(lab_of("number").pool, history).weights, table.assign(y=readings["number"])
    assert weights.max() > 2 * weights.min()
    table.iloc[history.measured_positions].assign(w=weights).to_csv(folder / "rows.csv")
    table.to_csv(folder / "all.csv")
    (folder / "check.R").write_text(SCRIPT)
    lines = subprocess.check_output(
        ["Rscript", "check.R", "rows.csv", "all.csv"], cwd=folder, text=True
    ).splitlines()
    return {name: np.array(numbers, dtype=float).reshape(2, -1) for name, *numbers in map(str.split, lines)}


@pytest.mark.parametrize(
    ("name", "question", "measure", "within"),
    [
        ("recall", KINDS["recall"](**JUDGE), "yes_no", 0.01),
        ("f1", KINDS["f1"](**JUDGE), "yes_no", 0.01),
        # Its error is read off the steps between readings.
        ("quantile", KINDS["quantile"](share=0.7), "number", 0.1),
        ("cox", COX, "number", 0.01),
        ("logistic", KINDS["effect"](model="logistic", outcome="ill", adjust=("x", "site")), "number", 0.01),
    ],
)
def test_a_weighted_answer_is_that_of_survey(from_r, name, question, measure, within):
    history = history_of("number", 0)
    history = replace(history, responses=lab_of(measure).responses[history.measured_positions])
    answer = ask(question, measure, history, estimator="weighted", scope="population")
    np.testing.assert_allclose(figures(answer, "estimate"), from_r[name][0], rtol=1e-6)
    np.testing.assert_allclose(figures(answer, "std_error"), from_r[name][1], rtol=within)


def test_with_every_row_measured_a_cox_model_is_that_of_survival(from_r):
    answer = ask(COX, "number", census("number"), scope="population")
    np.testing.assert_allclose(figures(answer, "estimate"), from_r["census"][0], rtol=1e-6)
    np.testing.assert_allclose(figures(answer, "std_error"), from_r["census"][1], rtol=1e-3)
