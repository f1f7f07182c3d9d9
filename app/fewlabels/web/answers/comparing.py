"""Two levels of a category against each other, as a contrast of the fit's coefficients."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import Term
from fewlabels.schemas.fits import Contrast, EstimatorOptions, Fit, FitOptions, NewContrasts
from fewlabels.service.base.context import Context
from fewlabels.service.fits.fits import fitted
from fewlabels.service.fits.predictions import estimate_contrasts
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import StoredStudy, open_study
from fewlabels.service.rows.decoded_rows import table_of_copies

TRUTHS = ("no", "yes")


class ComparisonOptions(EstimatorOptions):
    column: str | None = None
    # The column for which the rest were chosen. They are dropped when another is picked.
    chosen_for: str | None = None
    first: str | None = None
    second: str | None = None
    # A value for each column that it interacts with.
    at: list[str] = []


class Held(NamedTuple):
    """A column on whose value the difference depends."""

    column: str
    value: str
    # None for a number.
    levels: Sequence[str] | None


@dataclass(frozen=True)
class LevelComparison:
    fit: Fit
    columns: list[str]
    column: str
    levels: Sequence[str]
    first: str
    second: str
    held: list[Held]
    # One for each equation, with the classes that it compares.
    results: list[tuple[str, Contrast]]


def compare_levels(context: Context, study_id: str, options: ComparisonOptions) -> LevelComparison | None:
    """None if the model has no category. Raises PoolError while there is no fit."""
    study, _ = open_study(context, study_id, options.response)
    found = fitted(context, study, options.recast(FitOptions))
    pool, classes = found.pool, found.pool.family.classes
    columns = [name for name in pool.model.covariate_columns if len(pool.encoding.levels.get(name, ())) > 1]
    if not columns:
        return None
    column = options.column if options.column in columns else columns[0]
    asked = options if options.chosen_for == column else ComparisonOptions()
    levels = pool.encoding.levels[column]
    first = asked.first if asked.first in levels else levels[1]
    second = asked.second if asked.second in levels else levels[0]
    terms = [term for term in pool.encoding.terms if any(one.column == column for one in term.factors)]
    partners = dict.fromkeys(one.column for term in terms for one in term.factors if one.column != column)
    given = dict(zip(partners, asked.at, strict=False))
    held = [
        _held(context, study, pool, found.estimate.rows.positions, name, given.get(name)) for name in partners
    ]
    one, other = ({column: level} | {name: value for name, value, _ in held} for level in (first, second))
    row = [_value(term, one) - _value(term, other) if term in terms else 0 for term in pool.encoding.terms]
    matrix = np.kron(np.eye(len(pool.coefficients) // len(row)), row).tolist()
    which = options.recast(FitOptions, revision=found.revision)
    answer = estimate_contrasts(context, study_id, NewContrasts(contrasts=matrix), which)
    names = [f"{label} against {classes[0]}" for label in classes[1:]] or [""]
    results = list(zip(names, answer.contrasts, strict=True))
    return LevelComparison(found.fit, columns, column, levels, first, second, held, results)


def _held(
    context: Context, study: StoredStudy, pool: Pool, measured: np.ndarray, column: str, asked: str | None
) -> Held:
    """By default at its first level, or at its mean in the measured rows."""
    is_boolean = any(
        one.name == column and one.type == "boolean" for one in layout_of(context, study).columns
    )
    if levels := pool.encoding.levels.get(column, TRUTHS if is_boolean else None):
        return Held(column, asked if asked in levels else levels[0], levels)
    with suppress(ValueError):
        if asked and math.isfinite(float(asked)):
            return Held(column, asked, None)
    values = table_of_copies(context, study, measured)[column].to_numpy()
    # Enough digits to tell it from the rest of a narrow range, such as years.
    digits = 2 + max(0, math.ceil(math.log10((abs(values.mean()) or 1) / (values.std() or 1))))
    return Held(column, f"{float(f'{values.mean():.{digits}g}'):.15g}", None)


def _value(term: Term, row: Mapping[str, str]) -> float:
    """Of a term with a category in it, whose other factors are levels or plain columns."""
    return math.prod(
        row[one.column] == one.level if one.level is not None else _number(row[one.column])
        for one in term.factors
    )


def _number(text: str) -> float:
    return TRUTHS.index(text) if text in TRUTHS else float(text)
