"""Put another model in the place of a response's present one: what that would do, and storing it."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

import pyarrow as pa
from sqlalchemy import Connection, insert

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.frame.faults import LARGEST_TERM
from fewlabels.pool.model import covariate_from_json
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import covariate_name
from fewlabels.schemas.models import ModelChange
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.models.filters import shown_where
from fewlabels.service.models.models import ResponseModel, changed_model, check_shared_fields
from fewlabels.service.records.datasets import dataset_now, source_of
from fewlabels.service.records.ledger import Facts, Ledger
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.decoded_rows import COPIES
from fewlabels.service.rows.outside_rows import unfit_values
from fewlabels.service.rows.row_results import results_at
from fewlabels.service.rows.touched_rows import POOL_ROWS, set_states
from fewlabels.store.schema import pools
from fewlabels.tables import ROW_ID

VALUES_SHOWN = 5


def present_model(study: StoredStudy, pool: Pool) -> ResponseModel:
    beside = [name for name in study.response_names if name != study.response.name]
    return ResponseModel(
        study.response.name,
        pool,
        study.response.labels,
        study.response.notices,
        beside,
        study.shown_columns,
        study.result_columns,
    )


def propose(
    context: Context, study: StoredStudy, present: ResponseModel, change: ModelChange
) -> ResponseModel:
    """The model that the change asks for, with notices of what it does to the pool. It reads the dataset."""
    dataset = dataset_now(context, study.dataset_id)
    if study.response.number:
        check_shared_fields(present.pool, change, dataset)
    proposed = changed_model(context, dataset, present, change)
    return replace(
        proposed, notices=[*proposed.notices, *_moved_rows(context, study, present.pool, proposed.pool)]
    )


def check_stored_values(
    connection: Connection, study: StoredStudy, present: ResponseModel, proposed: ResponseModel
) -> None:
    """Refuse a model that would set aside a measured row of its pool, or give a reading another meaning."""
    results = results_at(connection, study.id, study.revision, study.response.number)
    if any(result.readings for result in results.values()):
        _check_labels(present, proposed)

    def cells_of(column: str, positions: list[int]) -> dict[int, Any]:
        copies = COPIES.fetch(connection, positions, study=study.id)
        return {copy.position: copy.covariates.get(column) for copy in copies}

    unfit = unfit_values(proposed.pool, results, cells_of)
    if proposed.pool.model.family == present.pool.model.family:
        # A zero that came after the logarithm is set aside already, and need not hold up other changes.
        unfit = {at: unfit[at] for at in unfit.keys() - unfit_values(present.pool, results, cells_of).keys()}
    copies = sorted(COPIES.fetch(connection, list(unfit), study=study.id), key=lambda copy: copy.position)
    if named := [copy for copy in copies if _is_in(proposed.pool, copy)]:
        reasons = [f"row {copy.row_id!r}: {unfit[copy.position]}" for copy in named]
        more = f"; and {len(named) - VALUES_SHOWN:,} more" if len(named) > VALUES_SHOWN else ""
        raise Refusal(
            "invalid_request",
            f"This model does not suit the stored values of {_rows(len(named))} "
            f"({'; '.join(reasons[:VALUES_SHOWN])}{more}). Keep a model that suits them. If they are "
            "slips, correct them or exclude their rows first; leaving out true values biases the fit.",
            [
                Fault(column="row_id", value=copy.row_id, message=f"The {reason}.")
                for copy, reason in zip(named, reasons, strict=True)
            ],
        )


def _is_in(pool: Pool, copy: Record) -> bool:
    cells = {ROW_ID: copy.row_id, **copy.covariates}
    if any(cells.get(name) is None for name in pool.used_columns if name != ROW_ID):
        return False
    return not pool.faults_in(pa.table({name: [cells.get(name)] for name in (ROW_ID, *pool.used_columns)}))[1]


def store_model(ledger: Ledger, present: ResponseModel, proposed: ResponseModel) -> None:
    """As a new revision, so that the earlier ones keep their own model."""
    ledger.revise()
    for name, value in proposed.fields.items():
        if value != (before := present.fields[name]):
            note = f"{name}: {_shown(name, value)} (was {_shown(name, before)})"
            ledger.add("changed", note=note, facts=Facts(setting=name))
    study, connection = ledger.study, ledger.connection
    ledger.change_response(
        labels=proposed.labels, model_revision=ledger.revision, notices=list(proposed.notices)
    )
    store_pool(ledger, proposed.pool)
    if (cost := proposed.pool.frame.cost) != present.pool.frame.cost:
        copies = connection.execute(POOL_ROWS, {"study": study.id}).all()
        prices = {copy.position: {"cost": _price(copy.covariates.get(cost))} for copy in copies}
        set_states(connection, study.id, prices)


def store_pool(ledger: Ledger, pool: Pool) -> None:
    """For the response that the ledger is turned to, from the revision that it is making."""
    ledger.change_response(pool_revision=ledger.revision)
    place = {
        "study_id": ledger.study.id,
        "response": ledger.study.response.number,
        "revision": ledger.revision,
    }
    ledger.connection.execute(insert(pools), place | {"summary": pool.to_json()})


def _price(cell: float | None) -> float | None:
    return cell if cell is not None and 0 < cell <= LARGEST_TERM else None


def _check_labels(present: ResponseModel, proposed: ResponseModel) -> None:
    before = {label.strip().casefold(): side for side, label in (present.labels or {}).items()}
    for side, label in (proposed.labels or {}).items():
        if before.get(label.strip().casefold(), side) != side:
            raise Refusal(
                "invalid_request",
                f"Making {label!r} the {side} label would turn the stored results into their opposites. "
                "Labels can be reworded, but each keeps its side.",
            )


def _moved_rows(context: Context, study: StoredStudy, before: Pool, after: Pool) -> list[str]:
    leaving = after.left_out
    if before.left_out and after.left_out:
        source = source_of(context, study.dataset_id, after.dataset_rows)
        leaving = sum(source.scan(partial(_leaving, before, after)))
    notices = []
    if leaving:
        notices.append(
            f"This model takes {_rows(leaving)} out of the fit, which describes the rest. "
            "Any measurements of them are kept, and count again under a model that can use them."
        )
    if entering := after.size - before.size + leaving:
        notices.append(
            f"This model brings {_rows(entering)} into the fit. Earlier batches gave them less chance, or "
            "none; a weighted fit warns for as long as no random batch has reached them."
        )
    return notices


def _leaving(before: Pool, after: Pool, chunk: OpenChunk) -> int:
    table = chunk.select({*before.used_columns, *after.used_columns})
    was, stays = (pool.faults_in(table)[0] for pool in (before, after))
    return int((was & ~stays).sum())


def _shown(name: str, value: Any) -> str:
    if name == "covariates":
        value = [covariate_name(covariate_from_json(one)) for one in value]
    if name == "where" and value:
        return json.dumps(shown_where(value), ensure_ascii=False)
    if isinstance(value, dict):
        value = [f"{key} = {entry}" for key, entry in value.items()]
    if isinstance(value, list | tuple):
        value = ", ".join(map(str, value)) or None
    return "none" if value is None else value if isinstance(value, str) else json.dumps(value)


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"
