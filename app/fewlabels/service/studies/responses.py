"""Add a response to a study, and list those that it has."""

from typing import Any

from sqlalchemy import select

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.bench import ReadingSettings
from fewlabels.schemas.responses import NewResponse, StudyResponse
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import page_of
from fewlabels.service.base.retries import Clash, idempotent, retrying
from fewlabels.service.base.work import Job
from fewlabels.service.models.model_changes import present_model, store_pool
from fewlabels.service.models.models import ResponseModel, check_measure, further_model
from fewlabels.service.models.questions import store_question, the_regression
from fewlabels.service.records.datasets import StoredDataset, dataset_now, match_column
from fewlabels.service.records.ledger import Ledger, open_ledger
from fewlabels.service.records.questions import fetch_questions
from fewlabels.service.records.studies import StoredResponse, StoredStudy, open_study, study_now
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import set_states
from fewlabels.service.studies.bench_settings import settled_settings
from fewlabels.service.studies.progress import progress_of
from fewlabels.service.studies.studies import check_limits, describe, get_study, study_as_now
from fewlabels.store.schema import study_rows
from fewlabels.tables.columns import name_key

# Each is a column of the worksheet, a box at the bench and a pass of every append.
MOST_RESPONSES = 50


def list_responses(context: Context, study_id: str, window: Window) -> Page[StudyResponse]:
    views = study_now(context, study_id).for_each_response()
    return page_of(views, window, lambda view: StudyResponse.of(study_as_now(context, view)))


def response_views(context: Context, study: Study) -> dict[str, Study]:
    """The study as each of its responses sees it, by name."""
    return {
        name: study if name == study.response else get_study(context, study.id, name)
        for name in study.responses
    }


@idempotent(StudyResponse)
def add_response(context: Context, caller: Caller, study_id: str, request: NewResponse) -> StudyResponse:
    with context.work.place(Job(study_id)):
        return retrying(context, f"change {study_id}", lambda: _add(context, caller, study_id, request))


def _add(context: Context, caller: Caller, study_id: str, request: NewResponse) -> StudyResponse:
    study, pool = open_study(context, study_id)
    dataset = dataset_now(context, study.dataset_id)
    name = match_column(request.name.strip(), dataset.columns)
    _check_name(study, dataset, name)
    made = further_model(context, dataset, present_model(study, pool), name, request.as_model())
    check_measure(request, made.pool)
    check_limits(made.pool, None, request.target_se)
    settings = settled_settings(
        request.model_dump(include={*ReadingSettings.model_fields}), dataset, made.pool
    )
    with open_ledger(context, caller, study_id) as ledger:
        ledger.require_model_of(study)
        if (
            ledger.study.response.pool_revision != study.response.pool_revision
            or dataset.rows != pool.dataset_rows
        ):
            raise Clash
        _store(ledger, made, request, settings)
        progress = progress_of(ledger.connection, ledger.study, made.pool)
        added = describe(ledger.connection, ledger.study, made.pool, progress)
        return ledger.keep_receipt(StudyResponse.of(added))


def _check_name(study: StoredStudy, dataset: StoredDataset, name: str) -> None:
    fault = None
    if not name_key(name):
        fault = "A response's name needs more than spaces and underscores."
    elif twin := study.find_response(name):
        fault = f"The study has a response {twin.name!r} already. Change that one, or choose another name."
    elif name_key(name) == "value":
        fault = "In a file, the column 'value' holds the first response. Name this one for what is measured."
    elif name_key(name) == name_key(dataset.id_column or "row_id"):
        fault = f"{name!r} is the column of ids. Choose another name."
    elif len(study.responses) >= MOST_RESPONSES:
        fault = f"A study can have {MOST_RESPONSES} responses. Make another study for the rest."
    if fault:
        raise Refusal("invalid_request", fault)


def _store(ledger: Ledger, made: ResponseModel, request: NewResponse, settings: dict[str, Any]) -> None:
    """Leaves the ledger turned to the new response. Rows that are waiting now wait for it too."""
    connection, first, number = ledger.connection, ledger.study.response, len(ledger.study.responses)
    ledger.revise()
    ledger.add_response(
        StoredResponse(
            number=number,
            name=made.response,
            labels=made.labels,
            notices=list(made.notices),
            estimator=request.estimator or first.estimator,
            variance=request.variance or first.variance,
            target_se=request.target_se,
            added_at=ledger.revision,
            pool_revision=ledger.revision,
            **settings,
        )
    )
    ledger.add("changed", note=f"Response added: {made.response} ({made.pool.model.family})")
    store_pool(ledger, made.pool)
    if request.has_regression:
        store_question(
            connection, ledger.study.id, the_regression(number), fetch_questions(connection, ledger.study.id)
        )
    state = (study_rows.c[name] for name in ("position", "status", "statuses", "batch_id"))
    waiting = select(*state).where(study_rows.c.study_id == ledger.study.id, study_rows.c.status == "pending")
    asked = {
        row.position: Statuses.of(ledger.study, row).asking([number]).columns
        for row in connection.execute(waiting).all()
    }
    set_states(connection, ledger.study.id, asked)
