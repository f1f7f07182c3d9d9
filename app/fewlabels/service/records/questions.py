"""A study's questions, as they are stored."""

from dataclasses import dataclass, fields
from typing import Any

from sqlalchemy import Connection, bindparam, select

from fewlabels.questions.kinds import KINDS
from fewlabels.questions.question import Question
from fewlabels.schemas.questions import MODEL_FIELDS
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.studies import StoredStudy
from fewlabels.store.schema import questions
from fewlabels.tables.columns import name_key


@dataclass(frozen=True)
class StoredQuestion:
    number: int
    name: str
    response: int
    kind: str
    fields: dict[str, Any]
    target_margin: float | None = None

    @property
    def own_model(self) -> dict[str, Any]:
        """How a further regression differs from its response's model."""
        return {name: value for name, value in self.fields.items() if name in MODEL_FIELDS}

    @property
    def is_the_fit(self) -> bool:
        """Whether it asks just what `/fit` answers."""
        return self.kind == "regression" and not self.fields.keys() - {"scope"}

    def asked(self, study: StoredStudy, **options: Any) -> Question:
        """`options` that are None are left at the question's own, or the study's."""
        response = study.responses[self.response]
        labels = (response.labels["negative"], response.labels["positive"]) if response.labels else ()
        given: dict[str, Any] = {"response": response.name, "labels": labels, "estimator": response.estimator}
        given |= {name: value for name, value in options.items() if value is not None}
        if self.kind == "regression":
            given["variance"] = response.variance
        elif given["estimator"] == "unweighted":
            given["estimator"] = "weighted"
        return question_of(self.kind, self.fields, **given)


def question_of(kind: str, given: dict[str, Any], **options: Any) -> Question:
    """From a request's settled fields."""
    own: dict[str, Any] = {
        own_name(name): tuple(value) if isinstance(value, list) else value
        for name, value in given.items()
        if name not in MODEL_FIELDS
    }
    return KINDS[kind](**own | options)


def own_name(field: str) -> str:
    """In a request `level` is the quantile's; in a `Question` it is the interval's."""
    return "share" if field == "level" else field


OF_STUDY = (
    select(*(questions.c[field.name] for field in fields(StoredQuestion)))
    .where(questions.c.study_id == bindparam("study"))
    .order_by(questions.c.number)
)


def fetch_questions(connection: Connection, study_id: str) -> list[StoredQuestion]:
    return [StoredQuestion(*record) for record in connection.execute(OF_STUDY, {"study": study_id})]


def questions_now(context: Context, study: StoredStudy) -> list[StoredQuestion]:
    """Without those of a response that was added after `study` was read."""
    with context.database.connect() as connection:
        return [one for one in fetch_questions(connection, study.id) if one.response < len(study.responses)]


def find_question(stored: list[StoredQuestion], name: str, code: str = "not_found") -> StoredQuestion:
    """Names match as columns do."""
    for one in stored:
        if name_key(one.name) == name_key(name):
            return one
    others = f"It has {', '.join(repr(one.name) for one in stored)}." if stored else "It has none yet."
    raise Refusal(code, f"The study has no question {name!r}. {others}")
