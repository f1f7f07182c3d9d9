"""A study's fits, made again by statsmodels from nothing but its export."""

import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from tests.lab import answer, synthetic_table

ORACLES = {"linear": sm.families.Gaussian, "logistic": sm.families.Binomial, "poisson": sm.families.Poisson}


def untidy_table(rows=600):
    """`purity` is missing wherever x is high, so a model that uses it has another pool."""
    table, random = synthetic_table(rows), np.random.default_rng(1)
    return table.assign(
        purity=random.uniform(0.5, 1, rows).round(3) * np.where(table["x"] > 0.8, np.nan, 1),
        plate=[f"p{number}" for number in random.integers(40, size=rows)],
        hours=random.uniform(1, 4, rows).round(2),
    )


def untidy_study(lab, family="linear", covariates=("x", "z", "solvent"), truth=None, **fields):
    table = untidy_table()
    dataset = lab.upload(table.drop(columns=list(ORACLES)))
    return lab.study(dataset, family, table[truth or family], covariates=list(covariates), **fields)


def patch(study, **fields):
    return study.lab.http.patch(study.path, json=fields)


def change(study, **fields):
    return answer(patch(study, **fields), 200)


def exported(study):
    return pd.read_csv(io.BytesIO(study.lab.http.get(f"{study.path}/export").content), index_col="row_id")


def fitted_rows(study):
    return exported(study).query("status == 'measured'")


def figures(fit, name):
    return np.array([one[name] for one in fit["coefficients"]])


def codes(fit):
    return {warning["code"] for warning in fit["warnings"]}


def assert_refits(study, formula, family="linear", exposure=None):
    """Patsy orders its terms differently, so the figures are compared in the order of their estimates."""
    rows = fitted_rows(study)
    options = {"family": ORACLES[family](), "exposure": exposure and rows[exposure]}
    plain = smf.glm(formula, rows, **options).fit(tol=1e-13)
    weighted = smf.glm(formula, rows, var_weights=rows["weight"], **options).fit(tol=1e-13)
    fit = study.fit(estimator="unweighted", variance="model")
    ours, theirs = np.argsort(figures(fit, "estimate")), np.argsort(plain.params.to_numpy())
    assert fit["rows_measured"] == len(rows)
    assert figures(fit, "estimate")[ours] == pytest.approx(plain.params.iloc[theirs].to_numpy(), rel=1e-6)
    assert figures(fit, "std_error")[ours] == pytest.approx(plain.bse.iloc[theirs].to_numpy(), rel=1e-6)
    assert figures(study.fit(estimator="weighted"), "estimate")[ours] == pytest.approx(
        weighted.params.iloc[theirs].to_numpy(), rel=1e-6
    )
