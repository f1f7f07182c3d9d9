"""The form of a question, which the study's page loads into a dialog."""

from fastapi import Response

from fewlabels.service.datasets.datasets import get_dataset
from fewlabels.service.studies.questions import get_question
from fewlabels.service.studies.studies import get_study
from fewlabels.web.questions.form import ASKS, GOALS, offered_columns
from fewlabels.web.shared.pages import TheVisit, page


@page("/studies/{study_id}/question", "admin")
def question_form(
    visit: TheVisit, study_id: str, name: str | None = None, response: str | None = None
) -> Response:
    question = None if name is None else get_question(visit.context, study_id, name)
    study = get_study(visit.context, study_id, question.response if question else response)
    return visit.show(
        "questions/dialog.html",
        study=study,
        question=question,
        goals=GOALS,
        asks=ASKS,
        chosen=next((ask for ask in ASKS if question and ask.asks(question, study.measures)), None),
        columns=offered_columns(visit.context, get_dataset(visit.context, study.dataset_id), study.responses),
    )
