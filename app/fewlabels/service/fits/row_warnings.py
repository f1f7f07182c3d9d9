"""The warnings that need more than a fit's arrays: the rows' outcomes, and their ids."""

import numpy as np

from fewlabels.inference.estimation import Estimate
from fewlabels.schemas.fits import FitWarning
from fewlabels.service.studies.snapshots import Snapshot
from fewlabels.stats.families import FAMILIES

# Failures are worth a warning from this many rows, and this share of the rows attempted.
MANY_FAILURES = 3
FAILURE_SHARE = 0.1
# A row dominates when its standardised residual is far, and holds this share of their sum of squares.
FAR_RESIDUAL = 3
DOMINANT_SHARE = 1 / 3


def failure_warnings(snapshot: Snapshot) -> list[FitWarning]:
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


def dominance_warnings(found: Estimate, row_ids: list[str]) -> list[FitWarning]:
    """One mistyped number can swamp every effect, unseen by the model check. A yes or no cannot."""
    squares = np.square(found.rows.residuals)
    worst = int(squares.argmax())
    if FAMILIES[found.family].has_classes or squares[worst] <= max(
        FAR_RESIDUAL**2, DOMINANT_SHARE * squares.sum()
    ):
        return []
    message = (
        f"The row {row_ids[worst]!r}, with the value {found.rows.responses[worst]:.15g}, holds over a "
        "third of the scatter about the fit. If that is a slip, correct it: it distorts every figure."
    )
    return [FitWarning(code="dominant_row", message=message)]
