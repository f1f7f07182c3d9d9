"""Routes of a study's questions, and of their answers."""

from typing import Annotated

from fastapi import Path, Query, Request

from fewlabels.api.dependencies import Paging, RetryingCaller, StudyId, TheCaller, TheContext, linked
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.base import Page
from fewlabels.schemas.questions import (
    AnswerOptions,
    NewQuestion,
    Question,
    QuestionAnswer,
    QuestionChange,
    QuestionForecast,
    TargetOptions,
)
from fewlabels.service.fits.answers import questions as answers
from fewlabels.service.studies import questions

router = new_router("questions")

ALL, ONE = "/studies/{study_id}/questions", "/studies/{study_id}/questions/{name}"
QuestionName = Annotated[str, Path(description="The question's name.", examples=["regression"])]
WRITER, READER = needs("admin", "interrupted", *READS_ROWS), needs("viewer", *READS_ROWS)


@router.post(ALL, status_code=201, openapi_extra=WRITER)
def add_question(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, question: NewQuestion
) -> Question:
    """Ask something more. The rows measured so far answer it at once, and later batches aim at it too."""
    return questions.add_question(context, caller, study_id, question)


@router.get(ALL, openapi_extra=needs("viewer", blind=True))
def list_questions(
    request: Request, context: TheContext, study_id: StudyId, window: Paging
) -> Page[Question]:
    """In the order in which they were asked."""
    return linked(request, window, questions.list_questions(context, study_id, window))


@router.get(ONE, openapi_extra=needs("viewer", blind=True))
def get_question(context: TheContext, study_id: StudyId, name: QuestionName) -> Question:
    """One question, without its answer."""
    return questions.get_question(context, study_id, name)


@router.patch(ONE, openapi_extra=WRITER)
def change_question(
    context: TheContext, caller: TheCaller, study_id: StudyId, name: QuestionName, change: QuestionChange
) -> Question:
    """Change its target, or any other part. Every measurement still counts."""
    return questions.change_question(context, caller, study_id, name, change)


@router.delete(ONE, status_code=204, openapi_extra=needs("admin"))
def delete_question(context: TheContext, caller: TheCaller, study_id: StudyId, name: QuestionName) -> None:
    """Batches no longer aim at it. No measurement is lost."""
    questions.delete_question(context, caller, study_id, name)


@router.get(f"{ONE}/answer", openapi_extra=READER)
def get_answer(
    context: TheContext,
    caller: TheCaller,
    study_id: StudyId,
    name: QuestionName,
    options: Annotated[AnswerOptions, Query()],
) -> QuestionAnswer:
    """Its estimates and their intervals. An item that has none yet says why."""
    return answers.get_answer(context, caller, study_id, name, options)


@router.get(f"{ONE}/forecast", openapi_extra=READER)
def get_question_forecast(
    context: TheContext,
    caller: TheCaller,
    study_id: StudyId,
    name: QuestionName,
    options: Annotated[TargetOptions, Query()],
) -> QuestionForecast:
    """How many more rows its target takes. For a yes or no, or a class, that can be told before any label."""
    return answers.get_question_forecast(context, caller, study_id, name, options)
