"""From a table that holds every response to a lab that hides them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.errors import PoolError
from fewlabels.inference.warnings import listed
from fewlabels.pool.model import Model
from fewlabels.pool.pool import build_pool, default_covariates
from fewlabels.replay.lab import Lab
from fewlabels.replay.simulation import CASE_COLUMN
from fewlabels.stats.arrays import Floats
from fewlabels.stats.families import FAMILIES
from fewlabels.tables import ROW_ID, Column, Limits

MOST_TERMS = 500


def hide_responses(
    table: pa.Table, columns: Sequence[Column], response: str, model: Model, workspace: Workspace
) -> tuple[Lab, list[str]]:
    """The lab, and notices. A model with no covariates is given every usable column."""
    names = [column.name for column in columns]
    if response not in names:
        raise PoolError(
            "invalid_request", f"There is no column '{response}'. The columns are {listed(names)}."
        )
    if response in model.used_columns:
        raise PoolError(
            "invalid_request", f"'{response}' is the response, so it cannot also be in the model."
        )
    notices = []
    if missing := table[response].null_count:
        notices.append(f"Rows with no '{response}' are left out: {missing:,}.")
        table = table.filter(table[response].is_valid())
    if not table.num_rows:
        raise PoolError("invalid_request", f"'{response}' is empty. A replay needs known responses.")
    responses = _read_responses(table, response, model.family, notices)
    table = table.drop_columns([response]).append_column(CASE_COLUMN, pa.array(responses > 0))
    source, others = Source.in_memory(table, workspace), [c for c in columns if c.name != response]
    if not model.covariates:
        covariates, left_out = default_covariates(source, others, model.used_columns)
        model, notices = replace(model, covariates=covariates), notices + left_out
    pool = build_pool(source, others, model, max_terms=MOST_TERMS, max_levels=Limits().max_levels)
    return Lab(pool, source, responses), notices + pool.notices


def _read_responses(table: pa.Table, response: str, family: str, notices: list[str]) -> Floats:
    column = table[response]
    if not (pa.types.is_floating(column.type) or pa.types.is_boolean(column.type)):
        labels = sorted(column.unique().to_pylist())
        has_classes = FAMILIES[family].has_classes
        if not has_classes or len(labels) != 2:
            wanted = "two distinct values" if has_classes else "numbers"
            found = listed([f"'{label}'" for label in labels])
            raise PoolError(
                "invalid_request", f"A {family} response needs {wanted}, but '{response}' holds {found}."
            )
        notices.append(f"'{labels[1]}' counts as 1 and '{labels[0]}' as 0.")
        return np.array([label == labels[1] for label in column.to_pylist()], dtype=np.float64)
    values = column.cast(pa.float64()).to_numpy()
    for value, row in zip(*np.unique(values, return_index=True), strict=True):
        if fault := FAMILIES[family].fault(value):
            name = table[ROW_ID][row].as_py() if ROW_ID in table.column_names else row + 1
            raise PoolError("invalid_request", f"Row {name}: {fault}. Mend it, or choose another family.")
    if np.ptp(values) == 0:
        raise PoolError(
            "invalid_request", f"'{response}' is {values[0]:g} in every row. Choose another response."
        )
    return values
