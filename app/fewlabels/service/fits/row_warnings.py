"""The warnings that need more than an answer's arrays: the rows' outcomes, readings and ids."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.measures.readings import gap, written
from fewlabels.questions.question import Answer
from fewlabels.questions.readings import Readings
from fewlabels.regression.result import Estimate
from fewlabels.service.base.context import Context
from fewlabels.service.rows.decoded_rows import table_of_copies
from fewlabels.service.rows.row_results import Result
from fewlabels.service.second_readings.agreement import numbers_in_dispute
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.solving.warnings import FitWarning, count_rows, listed, worst_first
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.stray_values import Ends, stray_values
from fewlabels.tables import ROW_ID

# Failures are worth a warning from this many rows, and this share of the rows attempted.
MANY_FAILURES = 3
FAILURE_SHARE = 0.1
# A row dominates when its standardised residual is far, and holds this share of their sum of squares.
FAR_RESIDUAL = 3
DOMINANT_SHARE = 1 / 3
SETTLE = "A lead settles those that two people read, among the study's disputes."
RETRACT = "To settle one, retract or correct the wrong reading."


def row_warnings(snapshot: Snapshot, found: Estimate, row_ids: list[str]) -> list[FitWarning]:
    """Of a fit. `row_ids` are in the order of `found.rows`."""
    return [*_suspect_warnings(snapshot, found, row_ids), *_dominance_warnings(snapshot, found, row_ids)]


def study_warnings(
    context: Context, snapshot: Snapshot, revision: int, positions: Integers
) -> list[FitWarning]:
    """Of any answer. `positions` are the rows that it rests on."""
    return [
        *_outcome_warnings(snapshot),
        *_dispute_warnings(context, snapshot, revision, positions),
        *_unused_warnings(context, snapshot),
    ]


def answer_warnings(
    context: Context, snapshot: Snapshot, revision: int, answer: Answer
) -> tuple[FitWarning, ...]:
    """All of them, for an answer that is not the study's own fit."""
    of_study = study_warnings(context, snapshot, revision, snapshot.history.measured_positions)
    return worst_first([*answer.warnings, *_stray_reading_warnings(snapshot), *of_study])


def _stray_reading_warnings(snapshot: Snapshot) -> list[FitWarning]:
    """For an answer with no fit to judge the readings by: a code such as -9999, or a misplaced point."""
    history = snapshot.history
    if snapshot.pool.measure.is_choice or len(history.responses) < 2:
        return []
    y = Readings.of(snapshot.pool, history).middles[:, 0]
    ends, squares = Ends.of(y), np.square(y - y.mean())
    stray = np.isin(y, ends.values[stray_values(ends)])
    stray |= _dominate(squares, squares.mean())
    if not stray.any():
        return []
    ids = history.measured[ROW_ID].filter(stray).to_pylist()
    names = [f"{name!r} ({written(value)})" for name, value in zip(ids, y[stray].tolist(), strict=True)]
    message = (
        f"Far from all the other readings: {listed(names)}. "
        "A real value should stay, but correct any slip or code for a missing value."
    )
    return [FitWarning(code="dominant_row", message=message)]


def _dominate(squares: Floats, variance: float) -> Flags:
    return squares > max(FAR_RESIDUAL**2 * variance, DOMINANT_SHARE * squares.sum())


def _outcome_warnings(snapshot: Snapshot) -> Iterator[FitWarning]:
    results, used = snapshot.results.values(), len(snapshot.history.responses)
    failures = sum(1 for result in results if result.outcome and not result.excluded)
    if failures >= max(MANY_FAILURES, FAILURE_SHARE * (attempted := failures + used)):
        yield FitWarning(
            "many_failures",
            f"{failures:,} of the {attempted:,} rows attempted failed or were unmeasurable. If failing goes "
            "with the response (too little to detect, say), the estimates are biased. Read their notes, "
            "and try the failed ones again.",
        )
    excluded = sum(1 for result in results if result.readings and result.excluded)
    if excluded >= max(MANY_FAILURES, FAILURE_SHARE * (measured := excluded + used)):
        yield FitWarning(
            "excluded_results",
            f"{excluded:,} of the {measured:,} measured rows are excluded. If that was for their results, "
            "the estimates are biased under every estimator and their errors too small. Restore those "
            "whose readings are sound.",
        )


def _dominance_warnings(snapshot: Snapshot, found: Estimate, row_ids: list[str]) -> list[FitWarning]:
    """One mistyped number can swamp every effect, unseen by the model check. A yes or no cannot."""
    squares = np.square(found.rows.residuals)
    worst = int(squares.argmax())
    if found.solution.family.has_classes or not _dominate(squares, 1)[worst]:
        return []
    value = snapshot.results[found.rows.positions[worst]].response or 0
    message = (
        f"The row {row_ids[worst]!r}, with the value {written(value)}, holds over a "
        "third of the scatter about the fit. If that is a slip, correct it: it distorts every figure."
    )
    return [FitWarning(code="dominant_row", message=message)]


def _suspect_warnings(snapshot: Snapshot, found: Estimate, row_ids: list[str]) -> Iterator[FitWarning]:
    """For suspect values whose rows are not excluded."""
    for suspect in snapshot.pool.suspects_in_use(snapshot.history.excluded_positions):
        fitted = np.flatnonzero(np.isin(found.rows.positions, suspect.positions))
        if len(fitted):
            own = suspect.only(np.isin(suspect.positions, found.rows.positions))
            finding = f"In this fit, {own.statement([row_ids[at] for at in fitted])}"
            effect = "it distorts every coefficient and its error"
        else:
            finding = f"{suspect.statement()} This fit has no such row."
            effect = "it distorts forecasts and the next optimal batch"
        advice = f"If the value is a slip or stands for a missing one, {effect}: exclude the suspect rows."
        yield FitWarning("suspect_value", f"{finding} {advice}")


def _dispute_warnings(
    context: Context, snapshot: Snapshot, revision: int, positions: Integers
) -> list[FitWarning]:
    """Such rows count by their mean: where noise grows with the value, leaving them out drops large ones."""
    study, results, has_classes = snapshot.study, snapshot.results, snapshot.pool.family.has_classes
    disputed = [at for at in positions.tolist() if len(set(results[at].readings.values())) > 1]
    if disputed and not has_classes:
        excluded = {at for at, result in results.items() if result.excluded}
        disputed = sorted(
            numbers_in_dispute(context, study, revision, excluded).intersection(disputed),
            key=lambda at: (-gap(results[at].readings.values()), at),
        )
    if not disputed:
        return []
    names = list(map(repr, table_of_copies(context, study, np.array(disputed))[ROW_ID].to_pylist()))
    if has_classes:
        remedy = RETRACT if study.second_share is None else SETTLE
        effect = f"Each counts in part for each answer, by its share of the readings. {remedy}"
    else:
        names = [f"{name} ({_as_counted(results[at])})" for name, at in zip(names, disputed, strict=True)]
        effect = f"Each counts by the mean of its readings, which is wrong if one is a slip. {SETTLE}"
    message = f"The readings of {count_rows(len(disputed))} disagree: {listed(names)}. {effect}"
    return [FitWarning(code="disputed_rows", message=message)]


def _as_counted(result: Result) -> str:
    readings = " and ".join(map(written, result.readings.values()))
    return readings if result.response is None else f"{readings}, taken as {written(result.response)}"


@contextmanager
def telling_of_unused_rows(context: Context, snapshot: Snapshot) -> Iterator[None]:
    """Or a study with many results would be told that it has only a few."""
    try:
        yield
    except PoolError as error:
        if error.code != "too_few_measurements":
            raise
        reasons = [warning.message for warning in _unused_warnings(context, snapshot)]
        raise PoolError(error.code, " ".join([error.detail, *reasons])) from error


def _unused_warnings(context: Context, snapshot: Snapshot) -> Iterator[FitWarning]:
    """For measured rows that are stored, and that the model cannot use."""

    def named(reasons: Mapping[int, str]) -> str:
        ids = table_of_copies(context, snapshot.study, np.array(list(reasons)))[ROW_ID].to_pylist()
        causes = list(dict.fromkeys(reasons.values()))
        return (
            f"This model leaves out the results of {count_rows(len(ids))} ({listed(list(map(repr, ids)))}), "
            f"because {' or '.join(causes[:3])}{' or the like' if causes[3:] else ''}."
        )

    if snapshot.unfit:
        yield FitWarning(
            code="unfit_values",
            message=f"{named(snapshot.unfit)} Leaving rows out for their values biases the fit. If these are "
            "slips, correct them; if not, change to a model that suits them.",
        )
    results = snapshot.results
    if outside := {
        at: reason
        for at, reason in snapshot.outside.items()
        if at in results and results[at].readings and not results[at].excluded
    }:
        yield FitWarning(
            code="rows_outside_pool",
            message=f"{named(outside)} The values are kept, and count in any answer that can use them.",
        )
