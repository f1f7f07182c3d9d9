"""Fits. One at a given revision never changes, so each is computed once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypedDict

import numpy as np
from pydantic_core import to_json

from fewlabels.pool.pool import Pool
from fewlabels.regression.comparison import term_tests
from fewlabels.regression.estimation import estimate
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.result import Estimate
from fewlabels.schemas.base import Estimator, Page, Scope, Variance, Window
from fewlabels.schemas.fits import EstimatorOptions, Fit, FitOptions, FitWarning, Residual
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.base.lookup import page_of
from fewlabels.service.fits.row_warnings import row_warnings, study_warnings, telling_of_unused_rows
from fewlabels.service.records.ledger import as_fields
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.rows.decoded_rows import table_of_copies
from fewlabels.service.snapshots.jobs import fit_job, pool_job
from fewlabels.service.snapshots.snapshots import Snapshot, snapshot_at
from fewlabels.solving.warnings import worst_first
from fewlabels.tables import ROW_ID


class Settled(TypedDict):
    estimator: Estimator
    variance: Variance
    scope: Scope


@dataclass(frozen=True)
class Fitted:
    pool: Pool
    estimate: Estimate
    revision: int
    warnings: list[FitWarning]
    # In the order of `estimate.rows`.
    row_ids: list[str]
    response: str

    @cached_property
    def fit(self) -> Fit:
        tests = term_tests(self.pool, self.estimate.solution)
        own = {
            "response": self.response,
            "revision": self.revision,
            "warnings": self.warnings,
            "term_tests": tests,
        }
        of_estimate = {name: getattr(self.estimate, name) for name in Fit.model_fields if name not in own}
        return Fit.model_validate(of_estimate | own)

    @cached_property
    def json(self) -> bytes:
        return to_json(self.fit)

    @property
    def origin(self) -> dict[str, Any]:
        """What an answer that follows from this fit says of it."""
        chosen = {
            name: getattr(self.estimate, name)
            for name in ("estimator", "variance", "scope", "about", "level")
        }
        return chosen | {"revision": self.revision, "warnings": self.warnings}

    def in_full(self) -> Self:
        """With what is made on demand, so that it is made in the queue and weighed by the cache."""
        _ = self.json
        return self


def get_fit(context: Context, study_id: str, options: FitOptions) -> Fit:
    return fitted(context, study_now(context, study_id), options).fit


def list_residuals(context: Context, study_id: str, options: FitOptions, window: Window) -> Page[Residual]:
    found = fitted(context, study_now(context, study_id), options)
    rows = found.estimate.rows

    def residual(at: int) -> Residual:
        reading = as_fields(found.pool.measure.reading_of(rows.responses[at]))
        return Residual(
            row_id=found.row_ids[at], **reading, fitted=rows.fitted[at], residual=rows.residuals[at]
        )

    return page_of(range(len(found.row_ids)), window, residual)


def fitted(context: Context, study: StoredStudy, options: FitOptions) -> Fitted:
    """Unless a revision is named, a request that has to wait may get a later one than the study's."""
    study = study.for_response(options.response)
    revision, settled = _revision(study, options), settled_options(study, options)
    which = (
        study.id,
        study.response.number,
        study.response.name,
        *settled.values(),
        options.level,
        options.batch,
    )
    job = (pool_job if ESTIMATORS[settled["estimator"]].learns else fit_job)(context, study)

    def at(revision: int) -> Fitted:
        asked = options.model_copy(update={**settled, "revision": revision})
        return context.fits.get((*which, revision), lambda: fit_afresh(context, study, asked).in_full(), job)

    def begin() -> tuple[int, Callable[[], int]]:
        latest = study_now(context, study.id).revision
        return latest, lambda: at(latest).revision

    if options.revision is None and not context.work.is_inside and not context.fits.peek((*which, revision)):
        revision = context.fits.newest(("fitted up to", *which), revision, begin, job)
    return at(revision)


def fit_afresh(context: Context, study: StoredStudy, options: FitOptions) -> Fitted:
    """For a caller that keeps what it needs itself, and should not fill the cache."""
    snapshot = snapshot_at(context, study, options.revision, options.batch)
    return fit_snapshot(context, study, snapshot, options)


def fit_snapshot(context: Context, study: StoredStudy, snapshot: Snapshot, options: FitOptions) -> Fitted:
    if options.batch and not any(one.part(options.batch) for one in snapshot.history.batches):
        raise not_found("batch", options.batch)
    with telling_of_unused_rows(context, snapshot):
        found = estimate(
            snapshot.pool,
            snapshot.history,
            **settled_options(study, options),
            level=options.level,
            batch=options.batch,
        )
    row_ids = table_of_copies(context, study, found.rows.positions)[ROW_ID].to_pylist()
    revision = _revision(study, options)
    of_study = study_warnings(context, snapshot, revision, found.rows.positions)
    ordered = worst_first([*found.warnings, *row_warnings(snapshot, found, row_ids), *of_study])
    warnings = [FitWarning.model_validate(warning) for warning in ordered]
    return Fitted(snapshot.pool, found, revision, warnings, row_ids, study.response.name)


def settled_options(study: StoredStudy, options: EstimatorOptions) -> Settled:
    """With the defaults of a fit."""
    return Settled(
        estimator=options.estimator or study.response.estimator,
        variance=options.variance or study.response.variance,
        scope=options.scope or "population",
    )


def _revision(study: StoredStudy, options: FitOptions) -> int:
    return study.revision if options.revision is None else options.revision


def typical_steps(
    context: Context, study_id: str, revision: int, response: str | None = None
) -> dict[str, float]:
    """For each term, the power of ten nearest to its standard deviation in the measured rows.

    A coefficient times its step keeps its digits, and is the effect of a change that does occur.
    A term that is constant, or only 0 or 1, has the step 1.
    """

    def compute() -> dict[str, float]:
        snapshot = snapshot_at(context, study, revision)
        x = snapshot.pool.encode(snapshot.history.measured).x
        return {term: _step(column) for term, column in zip(snapshot.pool.terms, x.T, strict=True)}

    study = study_now(context, study_id, response)
    return context.fits.get(
        ("steps", study_id, study.response.number, revision), compute, fit_job(context, study)
    )


def _step(column: np.ndarray) -> float:
    if np.isin(column, (0, 1)).all() or column.min() == column.max():
        return 1.0
    largest = np.abs(column).max()
    return 10.0 ** round(np.log10(largest) + np.log10(np.std(column / largest)))
