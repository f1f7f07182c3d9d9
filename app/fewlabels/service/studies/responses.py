"""Add a response to a study, list those that it has, and remove one."""

from typing import Any

from sqlalchemy import Connection, delete, func, select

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
from fewlabels.service.datasets.deletion import Loss, confirm_losses
from fewlabels.service.models.model_changes import present_model, store_pool
from fewlabels.service.models.models import ResponseModel, check_measure, further_model
from fewlabels.service.models.questions import store_question, the_regression
from fewlabels.service.records.datasets import dataset_now, match_column
from fewlabels.service.records.ledger import Ledger, open_ledger
from fewlabels.service.records.questions import fetch_questions
from fewlabels.service.records.studies import StoredResponse, StoredStudy, open_study, study_now
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import set_states
from fewlabels.service.studies.bench_settings import settled_settings
from fewlabels.service.studies.progress import progress_of
from fewlabels.service.studies.response_names import check_name
from fewlabels.service.studies.studies import check_limits, describe, get_study, study_as_now
from fewlabels.store.schema import HAS_READING, events, questions, study_rows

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
    check_name(study, dataset, name, len(study.responses))
    if len(study.standing_responses) >= MOST_RESPONSES:
        detail = f"A study can have {MOST_RESPONSES} responses. Make another study for the rest."
        raise Refusal("invalid_request", detail)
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


def response_loss(context: Context, study: StoredStudy) -> Loss:
    """What would go with the response in hand."""
    with context.database.connect() as connection:
        return _loss(connection, study)


def _loss(connection: Connection, study: StoredStudy) -> Loss:
    its_own = events.c.study_id == study.id, events.c.response == study.response.number
    held = connection.execute(select(func.count()).where(HAS_READING, *its_own)).scalar_one()
    return Loss(study.id, study.response.name, held)


def remove_response(
    context: Context, caller: Caller, study_id: str, name: str, *, confirm: bool | str
) -> None:
    """Its questions go with it. Its events stay, since which rows each batch could draw follows from them."""
    with open_ledger(context, caller, study_id) as ledger:
        connection, study = ledger.connection, ledger.study.for_response(name)
        if not (number := study.response.number):
            raise Refusal(
                "invalid_request", "A study keeps its first response. Rename it or change its model instead."
            )
        confirm_losses([_loss(connection, study)], confirm)
        ledger.revise()
        ledger.add("changed", note=f"Response removed: {study.response.name}")
        ledger.turn_to(number)
        # As a new model would, this sends back whatever was prepared for it without the lock.
        ledger.change_response(removed_at=ledger.revision, model_revision=ledger.revision)
        connection.execute(
            delete(questions).where(questions.c.study_id == study_id, questions.c.response == number)
        )
        state = (study_rows.c[name] for name in ("position", "status", "statuses", "batch_id", "claim_id"))
        changes = {}
        for row in connection.execute(select(*state).where(study_rows.c.study_id == study_id)).all():
            if number in (before := Statuses.of(study, row)).asked:
                after = before.without(number)
                has_ended = before.overall == "pending" != after.overall
                changes[row.position] = after.columns | {"claim_id": None if has_ended else row.claim_id}
        set_states(connection, study_id, changes)
