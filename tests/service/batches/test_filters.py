"""Batches among the rows that match a filter, and pilots with given stratum sizes."""

import io

import numpy as np
import pandas as pd
import pytest

from fewlabels.sampling.methods import METHODS
from tests.lab import answer, ids_of, problem, synthetic_table

pytestmark = pytest.mark.usefixtures("trusted_model")

TABLE = synthetic_table(400)


def weights_of(study):
    export = study.lab.http.get(f"{study.path}/export").content
    return pd.read_csv(io.BytesIO(export), index_col="row_id")["weight"]


def codes_of(fit):
    return {warning["code"] for warning in fit["warnings"]}


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_to_the_filter(sqlite_lab, method):
    study = sqlite_lab.synthetic_study(rows=400)
    study.measure(study.draw(size=60))
    where = {"Solvent": ["water", "DMF"], "z": {"min": 1.5, "max": 2}}
    batch = study.draw("optimal", 15, method=method, where=where)
    rows = TABLE.loc[ids_of(batch)]
    assert rows["solvent"].isin(["water", "DMF"]).all() and rows["z"].between(1.5, 2).all()
    assert sqlite_lab.get(f"/v1/batches/{batch['id']}")["where"] == where


def test_rows_outside_the_filter_had_no_chance(lab):
    study = lab.synthetic_study(rows=400, covariates=["x", "z"])
    wet = (TABLE["solvent"] == "water").sum()
    study.measure(study.draw(size=40, where={"solvent": ["water"]}))
    assert weights_of(study).to_numpy() == pytest.approx(wet / 40)
    unreached = next(one for one in study.fit(estimator="weighted")["warnings"])
    assert unreached["code"] == "unreached_rows" and f"{400 - wet} rows" in unreached["message"]
    filtered = next(one for one in study.fit()["warnings"] if one["code"] == "filtered_batch")
    assert "Add it to the model" in filtered["message"]

    study.measure(study.draw(size=90))
    weights = weights_of(study)
    chances = np.where(TABLE["solvent"][weights.index] == "water", 1 - (1 - 40 / wet) * 0.75, 0.25)
    assert weights.to_numpy() == pytest.approx(1 / chances)
    assert "unreached_rows" not in codes_of(study.fit(estimator="weighted"))


def test_bounds_are_included_and_ids_can_be_listed(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=400)
    x = TABLE["x"]["r7"]
    assert ids_of(study.draw(size=1, where={"x": {"min": x, "max": x}})) == ["r7"]
    assert set(ids_of(study.draw(size=2, where={"id": ["r7", "r8", "r9"]}))) == {"r8", "r9"}


def test_strata_have_the_sizes_asked_for(sqlite_lab):
    study, sizes = sqlite_lab.synthetic_study(rows=400), TABLE["solvent"].value_counts()
    strata = {"water": 30, "DMF": 5, "MeOH": 0}
    batch = answer(study.post("/batches", kind="pilot", stratify_by="solvent", strata=strata), 201)
    study.measure(batch)
    weights = weights_of(study).groupby(TABLE["solvent"])
    assert weights.count().to_dict() == {"water": 30, "DMF": 5}
    assert weights.sum().to_dict() == pytest.approx({"water": sizes["water"], "DMF": sizes["DMF"]})
    assert "unreached_rows" in codes_of(study.fit(estimator="weighted"))


@pytest.mark.parametrize(
    ("fields", "code", "words"),
    [
        ({"where": {"solvent": ["watr"]}}, "invalid_request", "Did you mean 'water'"),
        ({"where": {"solvnt": ["water"]}}, "invalid_request", "Did you mean 'solvent'"),
        ({"where": {"solvent": {"min": 1}}}, "invalid_request", "number column"),
        ({"where": {"x": ["high"]}}, "invalid_request", "cannot be 'high'"),
        ({"where": {"linear": {"min": 10}}}, "invalid_request", "is a response"),
        ({"where": {"x": {"min": 99}}}, "pool_exhausted", "match the filter"),
        ({"strata": {"water": 5}}, "invalid_request", "needs stratify_by"),
        ({"stratify_by": "solvent", "strata": {"water": 4}}, "invalid_request", "add up to 4"),
        ({"stratify_by": "solvent", "strata": {"water": 300}, "size": None}, "pool_exhausted", "'water'"),
    ],
)
def test_a_filter_that_cannot_be_meant_is_refused(sqlite_lab, fields, code, words):
    study = sqlite_lab.study(sqlite_lab.upload(TABLE[["x", "solvent", "linear"]]), response="linear")
    response = study.post("/batches", **{"kind": "pilot", "size": 5} | fields)
    assert words in problem(response, 422 if code == "invalid_request" else 409, code)["detail"]
