"""Create, read and delete studies."""

import numpy as np
from sqlalchemy import Connection, delete, insert, select

from fewlabels.pool.pool import Pool
from fewlabels.schemas.bench import BenchSettings
from fewlabels.schemas.models import NewModel
from fewlabels.schemas.questions import MODEL_FIELDS, NewQuestion
from fewlabels.schemas.studies import NewStudy, Progress, Study, SuspectValue, TargetSe
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import fetch
from fewlabels.service.base.retries import (
    Clash,
    delete_receipts,
    idempotent,
    keep_receipt,
    retrying_in_queue,
)
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.base.work import Job
from fewlabels.service.datasets.deletion import confirm_deletion
from fewlabels.service.models.filters import shown_where
from fewlabels.service.models.models import check_measure, make_model, term_places
from fewlabels.service.models.questions import describe_question, settle_question, store_question
from fewlabels.service.models.result_columns import first_results
from fewlabels.service.records.datasets import dataset_now, fetch_dataset
from fewlabels.service.records.questions import fetch_questions
from fewlabels.service.records.studies import StoredResponse, StoredStudy, fetch_study, pool_of, study_now
from fewlabels.service.snapshots.snapshots import helpers_by_default
from fewlabels.service.studies.bench_settings import settled_settings
from fewlabels.service.studies.progress import progress_now, progress_of
from fewlabels.store.schema import pools, responses, studies, study_rows
from fewlabels.tables.columns import name_key

CLEARED_BY_NULL = ("budget", "cost_budget", "target_se", *BenchSettings.model_fields)


@idempotent(Study)
def create_study(context: Context, caller: Caller, request: NewStudy) -> Study:
    return retrying_in_queue(context, Job(request.dataset_id), lambda: _create(context, caller, request))


def _create(context: Context, caller: Caller, request: NewStudy) -> Study:
    dataset = dataset_now(context, request.dataset_id)
    model, asked = _model_and_questions(request)
    results, guessed = first_results(request, dataset.columns)
    made = make_model(context, dataset, request.response, model, shown=request.shown_columns, results=results)
    check_measure(request, pool := made.pool)
    check_limits(pool, request.cost_budget, request.target_se)
    study_id = new_id("st")
    settings = settled_settings(request.model_dump(include={*CLEARED_BY_NULL}), dataset, pool)
    response = StoredResponse(
        number=0,
        name=made.response,
        labels=made.labels,
        notices=[*guessed, *made.notices],
        estimator=request.estimator,
        variance=request.variance,
        **{name: value for name, value in settings.items() if name in responses.c},
    )
    study = StoredStudy(
        id=study_id,
        dataset_id=dataset.id,
        name=request.name or dataset.name,
        revision=0,
        last_event=0,
        created_at=now(),
        archived=False,
        imported_columns=dict.fromkeys(results, 0),
        first_edition=dataset.edition,
        edition=dataset.edition,
        responses=(response,),
        response=response,
        **{name: value for name, value in settings.items() if name in studies.c},
    )
    settled = [
        settle_question(context, study.for_response(one.response, "invalid_request"), pool, one)
        for one in asked
    ]
    with context.database.write() as connection:
        if fetch_dataset(connection, dataset.id, lock=True).extent != dataset.extent:
            raise Clash
        connection.execute(insert(studies), {one.name: getattr(study, one.name) for one in studies.c})
        connection.execute(insert(responses), {"study_id": study_id, **vars(response)})
        connection.execute(insert(pools), {"study_id": study_id, "revision": 0, "summary": pool.to_json()})
        for question in settled:
            store_question(connection, study_id, question, fetch_questions(connection, study_id))
        stored = fetch_study(connection, study_id)
        progress = progress_of(connection, stored, pool)
        return keep_receipt(connection, caller, describe(connection, stored, pool, progress))


def _model_and_questions(request: NewStudy) -> tuple[NewModel, list[NewQuestion]]:
    """The first regression is the response's model, and a model that the study gives is a regression."""
    model, asked = request.as_model().model_dump(exclude_unset=True), list(request.questions)
    first = next((one for one in asked if one.kind == "regression"), None)
    if first and not request.has_regression:
        model |= {"covariates": None} | first.model_dump(include=set(MODEL_FIELDS), exclude_none=True)
        asked[asked.index(first)] = first.model_copy(update=dict.fromkeys(MODEL_FIELDS))
    elif request.has_regression and not any(
        one.kind == "regression" and not one.model_fields_set & MODEL_FIELDS for one in asked
    ):
        is_taken = any(name_key(one.name or "") == "regression" for one in asked)
        asked.insert(len(asked) if is_taken else 0, NewQuestion(kind="regression"))
    return NewModel.model_validate(model), asked


def get_study(context: Context, study_id: str, response: str | None = None) -> Study:
    return study_as_now(context, study_now(context, study_id, response))


def delete_study(context: Context, study_id: str, *, confirm: bool | str) -> None:
    study = study_now(context, study_id)
    its_pools = [pool_of(context, study.turned_to(one.number)) for one in study.responses]
    with context.database.write() as connection:
        fetch(connection, studies, study_id, lock=True)
        confirm_deletion(connection, [study_id], confirm)
        delete_receipts(connection, [study_id])
        connection.execute(delete(studies).where(studies.c.id == study_id))
    context.database.erase_deleted()
    for pool in its_pools:
        context.workspace.forget(pool.key)
        context.workspace.forget(pool.frame.key)


def check_limits(pool: Pool, cost_budget: float | None, target_se: TargetSe | None) -> None:
    if cost_budget and not pool.frame.cost:
        raise Refusal(
            "invalid_request",
            "A budget of cost (cost_budget) needs a column of costs. Choose one, or give the budget in rows.",
        )
    if isinstance(target_se, dict):
        term_places(pool, list(target_se))


def study_as_now(context: Context, study: StoredStudy) -> Study:
    pool = pool_of(context, study)
    progress = progress_now(context, study, pool)
    with context.database.connect() as connection:
        return describe(connection, study, pool, progress)


def describe(connection: Connection, study: StoredStudy, pool: Pool, progress: Progress) -> Study:
    suspects = standing_suspects(connection, study.id, pool)
    of_pool = {
        "response": study.response.name,
        "responses": study.response_names,
        "questions": [
            describe_question(study, one)
            for one in fetch_questions(connection, study.id)
            if one.response < len(study.responses)
        ],
        "result_columns": study.result_columns,
        "measures": pool.measure.kind,
        "terms": pool.terms,
        "where": shown_where(pool.frame.where),
        "reference_levels": pool.reference_levels,
        "pool_rows": pool.frame.size,
        "rows_left_out": pool.frame.left_out,
        "rows_outside_model": pool.frame.size - pool.size,
        "notices": study.response.notices + pool.notices + [suspect.message for suspect in suspects],
        "suspect_values": suspects,
        "progress": progress,
    }
    if pool.frame.helpers is None:
        of_pool["helpers"] = helpers_by_default(
            fetch_dataset(connection, study.dataset_id), study, study.revision
        )
    return Study.model_validate({**vars(study.response), **vars(study), **pool.fields, **of_pool})


def standing_suspects(connection: Connection, study_id: str, pool: Pool) -> list[SuspectValue]:
    """Without the rows that are excluded now."""
    if not pool.findings.suspects:
        return []
    query = select(study_rows.c.position).where(study_rows.c.study_id == study_id, study_rows.c.excluded)
    return [
        SuspectValue(
            column=one.column,
            value=one.value,
            rows=len(one.positions),
            row_ids=list(one.row_ids),
            blank=(is_blank := one.value in pool.encoding.blanks.get(one.column, ())),
            message=one.study_notice(is_blank),
        )
        for one in pool.findings.suspects_but(np.array(connection.scalars(query).all(), dtype=np.int64))
    ]
