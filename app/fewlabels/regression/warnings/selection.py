"""Where the way that rows came to be measured can bias a fit that trusts its model."""

from collections.abc import Iterator

import numpy as np

from fewlabels.glm.diagnostics.model_check import ModelCheck
from fewlabels.pool.pool import Pool
from fewlabels.regression.rows import Rows
from fewlabels.sampling.chances.coverage import BY_HAND
from fewlabels.solving.warnings import FitWarning, listed
from fewlabels.tables import ROW_ID


def stratum_warnings(pool: Pool, rows: Rows) -> Iterator[FitWarning]:
    """An unweighted fit takes it that selection looked at nothing but the model's covariates."""
    rules = [stage.batch.rule for stage in rows.coverage.measured_stages]
    owners = np.unique(rows.coverage.owners[rows.coverage.owners != BY_HAND])
    filtered = {column for number in owners for column in rows.batches[number].rule.get("where", ())}
    columns = {rule["column"] for rule in rules if rule["scheme"] == "stratified"}
    for column in sorted((columns | filtered) - set(pool.model.covariate_columns)):
        how = "The pilot was balanced on" if column in columns else "A batch kept to some values of"
        cause, remedy = f"{how} '{column}', which is not in the model", "Add it to the model."
        if column == ROW_ID:
            cause, remedy = "A batch kept to a list of rows", "Measure a batch drawn from all rows."
        yield FitWarning(
            "stratified_pilot" if column in columns else "filtered_batch",
            f"{cause}. If that says something about the response, the unweighted fit is biased, most of all "
            f"its intercept. {'Use the weighted estimator.' if _weights_are_sound(rows) else remedy}",
        )


def steering_warnings(pool: Pool, rows: Rows) -> Iterator[FitWarning]:
    """Nor may an optimal batch have looked at a covariate that only an earlier or another model has."""
    owners = rows.coverage.owners
    supplying = [rows.batches[number] for number in np.unique(owners[owners != BY_HAND])]
    steering = {
        name
        for batch in supplying
        if batch.pool and batch.kind == "optimal"
        for name in batch.rule.get("steered_by", batch.pool.model.covariate_columns)
    }
    if dropped := steering - set(pool.model.covariate_columns):
        yield FitWarning(
            "dropped_covariate",
            f"Optimal batches chose rows by {listed([repr(name) for name in sorted(dropped)])}, which this "
            "model leaves out. That is harmless if it says nothing about the response; if it does, the "
            "unweighted fit depends on that choice. "
            + ("Use the weighted estimator." if _weights_are_sound(rows) else "Add it to the model."),
        )


def check_warning(check: ModelCheck, rows: Rows, estimator: str, *, describes_pool: bool) -> FitWarning:
    finding = (
        f"The model does not fit all parts of the pool alike (model check, p = {check.p_value:.2g}), so "
        "unweighted coefficients depend on which rows were chosen"
    )
    if not _weights_are_sound(rows):
        advice = (
            ". Weighting does not yet cure that, since some rows were out of reach. Add the terms "
            "that are missing, or measure a further batch of method sample."
        )
    elif describes_pool:
        advice = f". Keep to the {estimator} estimator, which still estimates the fit to the whole pool."
    else:
        advice = (
            " and their intervals may mislead. Use the weighted estimator, which estimates the fit to the "
            "whole pool whether or not the model is right, or add the terms that are missing."
        )
    return FitWarning("model_check", finding + advice)


def _weights_are_sound(rows: Rows) -> bool:
    return bool(rows.coverage.measured_stages) and not rows.unreached.total
