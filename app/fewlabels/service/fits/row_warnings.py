"""The warnings that need more than a fit's arrays: the rows' outcomes, and their ids."""

import numpy as np

from fewlabels.measures.readings import written
from fewlabels.regression.result import Estimate
from fewlabels.service.fits.suspect_warnings import suspect_warnings
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.solving.warnings import FitWarning

# Failures are worth a warning from this many rows, and this share of the rows attempted.
MANY_FAILURES = 3
FAILURE_SHARE = 0.1
# A row dominates when its standardised residual is far, and holds this share of their sum of squares.
FAR_RESIDUAL = 3
DOMINANT_SHARE = 1 / 3


def row_warnings(snapshot: Snapshot, found: Estimate, row_ids: list[str]) -> list[FitWarning]:
    """`row_ids` are in the order of `found.rows`."""
    return [
        *suspect_warnings(snapshot, found, row_ids),
        *outcome_warnings(snapshot),
        *_dominance_warnings(snapshot, found, row_ids),
    ]


def outcome_warnings(snapshot: Snapshot) -> list[FitWarning]:
    """These need no fit."""
    return [*_failure_warnings(snapshot), *_exclusion_warnings(snapshot)]


def _failure_warnings(snapshot: Snapshot) -> list[FitWarning]:
    failures = sum(1 for result in snapshot.results.values() if result.outcome and not result.excluded)
    attempted = failures + len(snapshot.history.responses)
    if failures < max(MANY_FAILURES, FAILURE_SHARE * attempted):
        return []
    message = (
        f"{failures:,} of the {attempted:,} rows attempted failed or were unmeasurable. If failing goes with "
        "the response (too little to detect, say), the coefficients are biased. Read their notes, and try "
        "the failed ones again."
    )
    return [FitWarning(code="many_failures", message=message)]


def _exclusion_warnings(snapshot: Snapshot) -> list[FitWarning]:
    excluded = sum(1 for result in snapshot.results.values() if result.readings and result.excluded)
    measured = excluded + len(snapshot.history.responses)
    if excluded < max(MANY_FAILURES, FAILURE_SHARE * measured):
        return []
    message = (
        f"{excluded:,} of the {measured:,} measured rows are excluded. If that was for their results, the "
        "coefficients are biased under every estimator and their errors too small. Restore those whose "
        "readings are sound."
    )
    return [FitWarning(code="excluded_results", message=message)]


def _dominance_warnings(snapshot: Snapshot, found: Estimate, row_ids: list[str]) -> list[FitWarning]:
    """One mistyped number can swamp every effect, unseen by the model check. A yes or no cannot."""
    squares = np.square(found.rows.residuals)
    worst = int(squares.argmax())
    if found.solution.family.has_classes or squares[worst] <= max(
        FAR_RESIDUAL**2, DOMINANT_SHARE * squares.sum()
    ):
        return []
    value = snapshot.results[found.rows.positions[worst]].response or 0
    message = (
        f"The row {row_ids[worst]!r}, with the value {written(value)}, holds over a "
        "third of the scatter about the fit. If that is a slip, correct it: it distorts every figure."
    )
    return [FitWarning(code="dominant_row", message=message)]
