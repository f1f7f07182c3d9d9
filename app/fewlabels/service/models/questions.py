"""From the question that a request asks to one in the dataset's own names, checked against its rows."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, replace
from itertools import count
from typing import Any

from sqlalchemy import Connection, insert

from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.kinds import KINDS
from fewlabels.schemas import questions as shapes
from fewlabels.schemas.models import ModelChange
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.models.filters import Filterable, shown_where
from fewlabels.service.models.model_changes import present_model
from fewlabels.service.models.models import changed_model
from fewlabels.service.records.datasets import dataset_now, source_of
from fewlabels.service.records.questions import StoredQuestion, own_name
from fewlabels.service.records.studies import StoredStudy
from fewlabels.store.schema import questions
from fewlabels.tables import ROW_ID
from fewlabels.tables.columns import name_key

UNNUMBERED = -1
NAME_COLUMNS = ("prediction", "versus", "outcome", "time", "adjust", "by")
OF_A_KIND = [name for name in shapes.QuestionFields.model_fields if name != "target_margin"]


def taken_by(kind: str) -> dict[str, bool]:
    """The fields of a request that a kind takes, and whether it needs each."""
    own = {one.name: one.default is MISSING for one in fields(KINDS[kind])}
    taken = {name: own[own_name(name)] for name in OF_A_KIND if own_name(name) in own}
    return taken | dict.fromkeys(shapes.MODEL_FIELDS if kind == "regression" else (), False)


def settle_question(
    context: Context, study: StoredStudy, pool: Pool, request: shapes.NewQuestion
) -> StoredQuestion:
    """For the response in hand, whose pool is given. It reads the dataset, and has no number yet."""
    dataset = dataset_now(context, study.dataset_id)
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    given = settled_fields(
        request, Filterable(source, dataset.columns, dataset.id_column, study.response_names)
    )
    name = (request.name or "").strip()
    stored = StoredQuestion(
        UNNUMBERED, name, study.response.number, request.kind, given, request.target_margin
    )
    is_share = shapes.is_share(request.kind, of_choices=pool.measure.is_choice)
    if is_share and (margin := request.target_margin or 0) >= 1:
        detail = f"Any share is within a margin of {margin:g}. For {margin:g} points, give {margin / 100:g}."
        raise Refusal("invalid_request", detail, fields=["target_margin"])
    question = stored.asked(study)
    question.check(
        pool_for(context, study, pool, stored), replace(History.empty(source), is_whole=question.is_whole)
    )
    return stored


def settled_fields(request: shapes.NewQuestion, table: Filterable) -> dict[str, Any]:
    """Those that were given, in the table's own names and values."""
    given = request.model_dump(include=set(OF_A_KIND), exclude_none=True, mode="json")
    given = {name: value for name, value in given.items() if value not in ([], {}) or name == "covariates"}
    taken = taken_by(request.kind)
    if foreign := [name for name in given if name not in taken]:
        own = [f"`{name}`" for name in taken if name not in ("by", "where", "scope")]
        detail = f"A question of the kind {request.kind} takes no `{foreign[0]}`. Leave it out."
        raise Refusal(
            "invalid_request", detail + (f" It takes {', '.join(own)}." if own else ""), fields=foreign
        )
    if lacking := [name for name, is_needed in taken.items() if is_needed and name not in given]:
        detail = (
            f"A question of the kind {request.kind} needs {' and '.join(f'`{name}`' for name in lacking)}."
        )
        raise Refusal("invalid_request", detail, fields=lacking)
    for name in given.keys() & NAME_COLUMNS:
        is_list = isinstance(given[name], list)
        found = [_column(table, one, name) for one in (given[name] if is_list else [given[name]])]
        given[name] = list(dict.fromkeys(found)) if is_list else found[0]
    if request.where:
        given["where"] = table.where(request.where)
    return given


def _column(table: Filterable, asked: str, field: str) -> str:
    if name_key(asked) in map(name_key, table.responses):
        detail = f"{asked!r} is what is measured, so it cannot be `{field}` too. Name another column."
        raise Refusal("invalid_request", detail, fields=[field])
    name = table.column(asked)[0]
    if name == ROW_ID:
        raise Refusal(
            "invalid_request", f"{asked!r} is the column of ids, so it cannot be `{field}`.", fields=[field]
        )
    if field != "by" and (
        why := next(one for one in table.columns if one.name == name).why_no_covariate(table.columns)
    ):
        raise Refusal("invalid_request", why, fields=[field])
    return name


def pool_for(context: Context, study: StoredStudy, pool: Pool, question: StoredQuestion) -> Pool:
    """That of its response, which is in hand, unless it is a regression with a model of its own."""
    if not question.own_model:
        return pool

    def make() -> Pool:
        dataset = replace(dataset_now(context, study.dataset_id), rows=pool.dataset_rows)
        made = changed_model(
            context, dataset, present_model(study, pool), ModelChange(**question.own_model)
        ).pool
        if made.measure.kind != pool.measure.kind:
            raise Refusal(
                "invalid_request",
                f"The family {made.model.family} does not suit {pool.measure.noun}.",
                fields=["family"],
            )
        return made

    return context.memo.get(("own model", study.id, pool.key, json.dumps(question.own_model)), make)


def check_room(question: StoredQuestion, others: Sequence[StoredQuestion]) -> None:
    if len(others) >= shapes.MOST_QUESTIONS:
        raise Refusal(
            "invalid_request", f"A study can have {shapes.MOST_QUESTIONS} questions. Delete one first."
        )
    if question.name and name_key(question.name) in [name_key(one.name) for one in others]:
        raise Refusal(
            "invalid_request",
            f"The study has a question {question.name!r} already. Choose another name.",
            fields=["name"],
        )


def store_question(
    connection: Connection, study_id: str, question: StoredQuestion, others: Sequence[StoredQuestion]
) -> StoredQuestion:
    """Under the study's lock. One that has no name is named for its kind."""
    check_room(question, others)
    taken = {name_key(one.name) for one in others}
    names = (question.kind if number == 1 else f"{question.kind}_{number}" for number in count(1))
    question = replace(
        question,
        number=1 + max((one.number for one in others), default=-1)
        if question.number == UNNUMBERED
        else question.number,
        name=question.name or next(name for name in names if name_key(name) not in taken),
    )
    connection.execute(insert(questions), {"study_id": study_id, **vars(question)})
    return question


def the_regression(response: int) -> StoredQuestion:
    return StoredQuestion(UNNUMBERED, "", response, "regression", {})


def as_request(study: StoredStudy, question: StoredQuestion) -> Mapping[str, Any]:
    return question.fields | {
        "name": question.name,
        "kind": question.kind,
        "response": study.responses[question.response].name,
        "where": shown_where(question.fields.get("where")),
        "target_margin": question.target_margin,
    }


def describe_question(study: StoredStudy, question: StoredQuestion) -> shapes.Question:
    asked = question.asked(study)
    return shapes.Question.model_validate(
        {**as_request(study, question), "title": asked.title(), "scope": asked.scope}
    )
