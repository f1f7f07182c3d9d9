"""Add, change, list and delete a study's questions. None of that changes a measurement or a revision."""

from dataclasses import replace
from typing import Any

from sqlalchemy import delete

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.questions import MODEL_FIELDS, NewQuestion, Question, QuestionChange
from fewlabels.schemas.responses import ResponseChange
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import page_of
from fewlabels.service.base.retries import Clash, idempotent, retrying_in_queue
from fewlabels.service.base.work import Job
from fewlabels.service.models.questions import (
    OF_A_KIND,
    as_request,
    check_room,
    describe_question,
    settle_question,
    store_question,
    taken_by,
)
from fewlabels.service.records.ledger import Ledger, open_ledger
from fewlabels.service.records.questions import StoredQuestion, fetch_questions, find_question, questions_now
from fewlabels.service.records.studies import pool_of, study_now
from fewlabels.service.studies.changes import change_study
from fewlabels.store.schema import questions


def list_questions(context: Context, study_id: str, window: Window) -> Page[Question]:
    study = study_now(context, study_id)
    return page_of(questions_now(context, study), window, lambda one: describe_question(study, one))


def get_question(context: Context, study_id: str, name: str) -> Question:
    study = study_now(context, study_id)
    return describe_question(study, find_question(questions_now(context, study), name))


@idempotent(Question)
def add_question(context: Context, caller: Caller, study_id: str, request: NewQuestion) -> Question:
    return retrying_in_queue(context, Job(study_id), lambda: _put(context, caller, study_id, request, None))


def change_question(
    context: Context, caller: Caller, study_id: str, name: str, change: QuestionChange
) -> Question:
    def attempt() -> Question:
        study = study_now(context, study_id)
        before = find_question(questions_now(context, study), name)
        kept, kind = as_request(study, before), change.kind or before.kind
        fields = {
            name: value for name, value in kept.items() if name in taken_by(kind) or name not in OF_A_KIND
        }
        fields |= {
            name: value
            for name, value in change.model_dump(exclude_unset=True).items()
            if value is not None or name != "name"
        }
        return _put(context, caller, study_id, NewQuestion.model_validate(fields | {"kind": kind}), before)

    return retrying_in_queue(context, Job(study_id), attempt)


def delete_question(context: Context, caller: Caller, study_id: str, name: str) -> None:
    with open_ledger(context, caller, study_id) as ledger:
        _remove(ledger, question := find_question(fetch_questions(ledger.connection, study_id), name))
        ledger.add("changed", note=f"Question deleted: {question.name}")


def _put(
    context: Context, caller: Caller, study_id: str, request: NewQuestion, before: StoredQuestion | None
) -> Question:
    study = study_now(context, study_id).for_response(request.response, "invalid_request")
    question = settle_question(context, study, pool_of(context, study), request)
    others = [one for one in questions_now(context, study) if one != before]
    has_model = any(
        one.kind == "regression" and one.response == question.response and not one.own_model for one in others
    )
    if question.kind == "regression" and not has_model:
        # A name that is taken must leave the model as it was.
        check_room(question, others)
        model: dict[str, Any] = question.own_model
        if not (before and before.kind == "regression") and not pool_of(context, study).model.covariates:
            model.setdefault("covariates", None)
        if model:
            change_study(context, caller, study_id, ResponseChange(**model), study.response.name)
        question = replace(
            question, fields={name: one for name, one in question.fields.items() if name not in MODEL_FIELDS}
        )
    with open_ledger(context, caller, study_id) as ledger:
        if ledger.study.responses[question.response].removed_at:
            raise Clash
        shown = describe_question(ledger.study, _replace(ledger, before, question))
        ledger.turn_to(question.response)
        ledger.add(
            "changed",
            note=f"Question {'changed' if before else 'added'}: {shown.name} ({shown.title})",
            facts={"setting": "question", "choice": shown.name},
        )
        return shown if before else ledger.keep_receipt(shown)


def _replace(ledger: Ledger, before: StoredQuestion | None, question: StoredQuestion) -> StoredQuestion:
    others = fetch_questions(ledger.connection, ledger.study.id)
    if before:
        if before not in others:
            raise Clash
        others.remove(before)
        _remove(ledger, before)
    return store_question(
        ledger.connection,
        ledger.study.id,
        replace(question, number=before.number) if before else question,
        others,
    )


def _remove(ledger: Ledger, question: StoredQuestion) -> None:
    its_row = questions.c.study_id == ledger.study.id, questions.c.number == question.number
    ledger.connection.execute(delete(questions).where(*its_row))
