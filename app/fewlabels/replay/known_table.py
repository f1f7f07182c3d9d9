"""From a table that holds every response to a lab that hides them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.errors import PoolError
from fewlabels.frame.frame import Frame
from fewlabels.learning.helpers import default_helpers
from fewlabels.measures.readings import Censored, Reading, written
from fewlabels.pool.building import build_pool
from fewlabels.pool.catalogue import CATALOGUE, measure_of
from fewlabels.pool.default_covariates import default_covariates
from fewlabels.pool.model import Model
from fewlabels.pool.pool import Pool
from fewlabels.replay.lab import Lab
from fewlabels.replay.simulation import CASE_COLUMN
from fewlabels.schemas.models import MOST_CLASSES
from fewlabels.solving.warnings import listed
from fewlabels.stats.arrays import Floats
from fewlabels.tables import ROW_ID, Column, Limits, parse_censored

MOST_TERMS = 500


def hide_responses(
    table: pa.Table,
    columns: Sequence[Column],
    response: str,
    model: Model,
    workspace: Workspace,
    helpers: Sequence[str] = (),
    *,
    labels: Sequence[str] = (),
    is_regression: bool = True,
) -> tuple[Lab, list[str]]:
    """The lab, and notices. A regression with no covariates is given every usable column."""
    names = [column.name for column in columns]
    if response not in names:
        raise _invalid(f"There is no column '{response}'. The columns are {listed(names)}.")
    if response in (*model.used_columns, *helpers):
        raise _invalid(f"'{response}' is the response, so it cannot also be in the model.")
    notices = []
    if missing := table[response].null_count:
        notices.append(f"Rows with no '{response}' are left out: {missing:,}.")
        table = table.filter(table[response].is_valid())
    if not table.num_rows:
        raise _invalid(f"'{response}' is empty. A replay needs known responses.")
    cells, others = table[response].to_pylist(), [c for c in columns if c.name != response]
    if "classes" in CATALOGUE[model.family].options:
        model = _with_classes(model, response, cells, notices)
    readings = _readings(model, response, cells, labels, notices)
    table = table.drop_columns([response]).append_column(
        CASE_COLUMN, pa.array([one == 1 for one in readings])
    )
    source = Source.in_memory(table, workspace)
    if is_regression and not model.covariates:
        covariates, left_out = default_covariates(source, others, model.used_columns)
        model, notices = replace(model, covariates=covariates), notices + left_out
    frame = Frame(helpers=tuple(helpers) or default_helpers(others, table.num_rows, ()))
    pool = build_pool(source, others, model, frame, max_terms=MOST_TERMS, max_levels=Limits().max_levels)
    return Lab(pool, source, _responses(pool, table, response, readings)), notices + pool.notices


def _with_classes(model: Model, response: str, cells: Sequence[Any], notices: list[str]) -> Model:
    labels = [label for label, _ in Counter(map(written, cells)).most_common()]
    if not 2 <= len(labels) <= MOST_CLASSES:
        raise _invalid(f"The response needs 2 to {MOST_CLASSES} classes; '{response}' has {len(labels)}.")
    notices.append(f"The classes are {listed(labels)}. The first, being the commonest, is the reference.")
    return replace(model, classes=tuple(labels))


def _readings(
    model: Model, response: str, cells: Sequence[Any], labels: Sequence[str], notices: list[str]
) -> list[Reading]:
    measure, distinct = measure_of(model), sorted(set(cells))
    if measure.classes:
        return list(map(written, cells))
    if labels:
        if not measure.is_choice:
            raise _invalid("Only a yes or no has --labels. Leave them out.")
        if (found := set(map(written, distinct))) != set(labels):
            raise _invalid(
                f"The labels must be the values of '{response}', which holds {listed(sorted(found))}."
            )
        return [float(written(cell) == labels[1]) for cell in cells]
    if isinstance(distinct[0], float | bool):
        return list(map(float, cells))
    if measure.is_choice and len(distinct) == 2:
        notices.append(
            f"'{distinct[1]}' counts as 1 and '{distinct[0]}' as 0. To turn that round, give --labels NO YES."
        )
        return [float(cell == distinct[1]) for cell in cells]
    read = {cell: parse_censored(str(cell), ".") or _number(str(cell)) for cell in distinct}
    if measure.is_choice or not any(isinstance(one, Censored) for one in read.values()):
        wanted = "two distinct values" if measure.is_choice else "numbers"
        held = listed([f"'{label}'" for label in distinct])
        raise _invalid(f"The response needs {wanted} to be {measure.noun}, but '{response}' holds {held}.")
    if Censored() in read.values() and model.detection_limit is None:
        raise _invalid(f"'{response}' holds non-detects without a limit. Give --detection-limit.")
    return [Censored(model.detection_limit) if read[cell] == Censored() else read[cell] for cell in cells]


def _number(text: str) -> Reading:
    try:
        return float(text)
    except ValueError:
        return text


def _responses(pool: Pool, table: pa.Table, response: str, readings: Sequence[Reading]) -> Floats:
    column = pool.model.trials
    trials = table[column].to_pylist() if column else [None] * len(readings)
    for row, (reading, most) in enumerate(zip(readings, trials, strict=True)):
        if fault := pool.value_fault(reading, most):
            name = table[ROW_ID][row].as_py() if ROW_ID in table.column_names else row + 1
            raise _invalid(f"Row {name}: {fault}. Mend it, or choose another family or measure.")
    if len(set(readings)) == 1:
        raise _invalid(f"'{response}' is {written(readings[0])} in every row. Choose another response.")
    return pool.measure.responses([[reading] for reading in readings])


def _invalid(detail: str) -> PoolError:
    return PoolError("invalid_request", detail)
