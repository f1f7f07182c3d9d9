"""Calls about a study's questions, and their answers."""

from typing import Any
from urllib.parse import quote

from fewlabels.client.connection import Connection, study_path, takes
from fewlabels.schemas.questions import (
    AnswerOptions,
    NewQuestion,
    Question,
    QuestionAnswer,
    QuestionChange,
    QuestionForecast,
)
from fewlabels.schemas.studies import Study


class QuestionCalls(Connection):
    @takes(NewQuestion)
    def ask(self, study: Study | str, kind: str, **options: Any) -> Question:
        """Add a question. The rows measured so far answer it at once, and later batches aim at it too."""
        return self._post(Question, study_path(study, "/questions"), {"kind": kind, **options})

    def questions(self, study: Study | str) -> list[Question]:
        """In the order in which they were asked."""
        return self._list(Question, study_path(study, "/questions"))

    def question(self, study: Study | str, question: Question | str) -> Question:
        """One question, without its answer."""
        return self._get(Question, _path(study, question))

    @takes(QuestionChange)
    def change_question(self, study: Study | str, question: Question | str, **options: Any) -> Question:
        """Options left out stay; None clears one."""
        return self._patch(Question, _path(study, question), options)

    def delete_question(self, study: Study | str, question: Question | str) -> None:
        """Batches no longer aim at it. No measurement is lost."""
        self._send("DELETE", _path(study, question))

    @takes(AnswerOptions)
    def answer(self, study: Study | str, question: Question | str, **options: Any) -> QuestionAnswer:
        """Its estimates and their intervals. Read `warnings` before trusting them."""
        return self._get(QuestionAnswer, f"{_path(study, question)}/answer", **options)

    @takes(AnswerOptions)
    def answer_plot(self, study: Study | str, question: Question | str, **options: Any) -> bytes:
        """The same as an SVG file."""
        return self._file(f"{_path(study, question)}/answer.svg", **options)

    def question_forecast(
        self, study: Study | str, question: Question | str, *, target_margin: float | None = None
    ) -> QuestionForecast:
        """How many more rows its target, or this one, takes."""
        return self._get(QuestionForecast, f"{_path(study, question)}/forecast", target_margin=target_margin)


def _path(study: Study | str, question: Question | str) -> str:
    return study_path(
        study, f"/questions/{quote(question if isinstance(question, str) else question.name, safe='')}"
    )
