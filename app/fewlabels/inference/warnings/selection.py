"""Where the way that rows came to be measured can bias a fit."""

from collections.abc import Iterator

import numpy as np

from fewlabels.inference.coverage import BY_HAND
from fewlabels.inference.result import FitWarning
from fewlabels.inference.rows import Rows
from fewlabels.inference.skipping import items_reached
from fewlabels.inference.warnings import count_rows, listed
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags, Integers
from fewlabels.stats.diagnostics.model_check import ModelCheck
from fewlabels.tables import ROW_ID

# Fewer rows picked by hand than this share of those measured can do little harm.
HAND_PICKED_SHARE = 0.1
# Benches that share a batch leave a few gaps for a while. So many rows, and this share, are more.
MANY_GAPS, GAP_SHARE = 3, 0.1
NARROW = "keep the study to the rows that you can measure, with its filter"


def lacks_random_rows(pool: Pool, history: History, owners: Integers, random: Flags) -> bool:
    """Whether hand-picked rows carry the fit, with too few random ones to check them against."""
    is_whole_pool = len(owners) >= pool.rows - len(history.barred_positions)
    by_hand = int(np.sum(owners == BY_HAND))
    is_checked = random.sum() >= min(by_hand, len(pool.terms) + 2)
    return by_hand >= HAND_PICKED_SHARE * len(owners) and not is_checked and not is_whole_pool


def origin_warnings(pool: Pool, history: History, rows: Rows) -> Iterator[FitWarning]:
    """These hold under every estimator."""
    owners = rows.coverage.owners
    if lacks_random_rows(pool, history, owners, rows.coverage.random):
        drawn = int(rows.coverage.random.sum())
        yield FitWarning(
            "no_random_rows",
            f"{np.sum(owners == BY_HAND):,} of the {len(owners):,} results came from no batch, and "
            f"{f'only {drawn:,}' if drawn else 'none'} from a random one. If those rows were picked or kept "
            "for their results (the promising, the published), every figure here is biased, and nothing in "
            "them can show it. Draw a pilot and measure it.",
        )
    tried = np.concatenate([history.barred_positions, history.failed_positions])
    supplying = (rows.batches[number] for number in np.unique(owners[owners != BY_HAND]))
    reached = [items_reached(batch, history.measured_positions, tried)[1] for batch in supplying]
    if gaps := sum(
        count for one in reached if (count := int(np.sum(~one))) >= max(MANY_GAPS, GAP_SHARE * len(one))
    ):
        yield FitWarning(
            "incomplete_batch",
            f"{gaps:,} rows were passed over, while later rows of their batch were measured. "
            "If that was for how they looked or came out (low, hard to read), every estimate is biased. "
            "Then measure the rest; a cancelled batch still takes results.",
        )


def reach_warnings(history: History, rows: Rows) -> Iterator[FitWarning]:
    """Where an estimate for the whole pool is not simply that."""
    unreached = rows.unreached
    causes = {
        "were excluded, or waiting in another batch, at the time": unreached.withheld,
        "were outside their filters, their budget or the model of the time": unreached.unadmitted,
    }
    for cause, count in causes.items():
        if count:
            yield FitWarning(
                "unreached_rows",
                f"The measured random batches could not reach {count_rows(count)} of the pool, which "
                f"{cause}. Nothing stands for those, so this estimate is biased if they differ from the "
                f"rest. Draw and measure a batch that can reach them, or {NARROW}.",
            )
    if skipping := rows.coverage.skipping:
        outcome = "The weights allow for that, as far as those columns explain it."
        if unreached.skipped:
            outcome = (
                f"Nothing stands for the {count_rows(unreached.skipped)} like the skipped ones, so this "
                f"estimate leaves them out. Measure the skipped rows, or {NARROW}."
            )
        columns = listed([repr(name) for name in skipping.features.columns])
        yield FitWarning(
            "skipped_rows",
            f"The drawn rows that have no result differ from the measured ones in {columns}. {outcome}",
        )
    if unreached.appended:
        yield FitWarning(
            "appended_rows",
            f"No measured random batch could reach the {count_rows(unreached.appended)} appended last, so "
            "this estimate describes the pool without them. Draw and measure another batch to take them in.",
        )
    if idle := int(np.sum(rows.weights == 0)):
        yield FitWarning(
            "chosen_rows",
            f"The random rows already stand for the {count_rows(idle)} since chosen by design or by hand, "
            "which so far only teach the helpers. They gain weight with each random batch that follows.",
        )
    if barred := len(history.barred_positions):
        yield FitWarning(
            "barred_rows",
            f"This estimate describes the pool without its {count_rows(barred)} excluded, unmeasurable or "
            "with a value that the model cannot fit. If such rows come to light only when they are drawn, "
            "the pool has more like them, and the estimate leaves those out too.",
        )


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
            f"its intercept. {'Use estimator=weighted.' if _weights_are_sound(rows) else remedy}",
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
            + ("Use estimator=weighted." if _weights_are_sound(rows) else "Add it to the model."),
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
        advice = f". Keep to estimator={estimator}, which still estimates the fit to the whole pool."
    else:
        advice = (
            " and their intervals may mislead. Use estimator=weighted, which estimates the fit to the whole "
            "pool whether or not the model is right, or add the terms that are missing."
        )
    return FitWarning("model_check", finding + advice)


def _weights_are_sound(rows: Rows) -> bool:
    return bool(rows.coverage.measured_stages) and not rows.unreached.total
