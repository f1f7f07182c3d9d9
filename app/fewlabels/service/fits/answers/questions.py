"""A question's answer, and what its target would take. One at a given revision never changes."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from fewlabels.pool.catalogue import entry_of
from fewlabels.questions.aiming import Ask, Outlay
from fewlabels.questions.kinds.regression import Regression
from fewlabels.questions.question import Answer, Question
from fewlabels.questions.targets import reach
from fewlabels.regression.estimation import NO_FIT_YET
from fewlabels.regression.forecast import Target
from fewlabels.schemas.fits import FitOptions
from fewlabels.schemas.questions import AnswerOptions, QuestionAnswer, QuestionForecast, TargetOptions
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, passing_over
from fewlabels.service.fits.fits import fitted
from fewlabels.service.fits.row_warnings import answer_warnings
from fewlabels.service.models.questions import describe_question, pool_for
from fewlabels.service.records.questions import StoredQuestion, find_question, questions_now
from fewlabels.service.records.studies import StoredStudy, pool_of, study_now
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.snapshots.snapshots import Snapshot, snapshot_at, snapshots_now
from fewlabels.service.studies.progress import progress_now

RATIO_NAMES = {"logistic": "Odds ratio", "poisson": "Rate ratio", "cox": "Hazard ratio"}


def get_answer(
    context: Context, caller: Caller, study_id: str, name: str, options: AnswerOptions
) -> QuestionAnswer:
    study = study_now(context, study_id)
    return answer_for(context, caller, study, find_question(questions_now(context, study), name), options)


def answer_for(
    context: Context, caller: Caller, study: StoredStudy, stored: StoredQuestion, options: AnswerOptions
) -> QuestionAnswer:
    _require_columns(context, caller, study, stored)
    if options.estimator == "unweighted" and stored.kind != "regression":
        raise Refusal(
            "invalid_request",
            "Only a regression can be `unweighted`. Use `weighted` or `assisted`.",
            fields=["estimator"],
        )
    question = stored.asked(study, **options.model_dump(exclude={"revision"}))
    revision = study.revision if options.revision is None else options.revision
    answer = _answer(context, study, stored, question, revision)
    return QuestionAnswer.model_validate(
        vars(answer)
        | {
            "question": describe_question(study, stored),
            "rows_measured": _rows_measured(answer),
            "stands_for": answer.subject.name,
            "about": answer.subject.about(question.scope),
            "revision": revision,
        }
        | _units(context, study, stored, revision)
        | {name: getattr(question, name) for name in ("estimator", "scope", "level")}
    )


def get_question_forecast(
    context: Context, caller: Caller, study_id: str, name: str, options: TargetOptions
) -> QuestionForecast:
    study = study_now(context, study_id)
    stored = find_question(questions_now(context, study), name)
    _require_columns(context, caller, study, stored)
    if not (margin := options.target_margin or stored.target_margin):
        raise Refusal(
            "invalid_request", "The question has no target. Give a `target_margin`.", fields=["target_margin"]
        )
    answer, view = (
        _answer(context, study, stored, stored.asked(study), study.revision),
        study.turned_to(stored.response),
    )
    margins = [item.margin for item in answer.items if item.is_main]
    return QuestionForecast.model_validate(
        {
            "target_margin": margin,
            "margin": max(filter(None, margins), default=0.0) if margins and None not in margins else None,
            "rows_measured": _rows_measured(answer),
            "rows_pending": progress_now(context, view, pool_of(context, view)).pending,
            "target": target_of(context, view, [replace(stored, target_margin=margin)]),
        }
    )


def target_of(context: Context, study: StoredStudy, served: Sequence[StoredQuestion]) -> Target | None:
    """Of those that have a target, with batches that serve them all."""
    if not any(one.target_margin for one in served):
        return None

    def compute() -> Target:
        asks = asks_of(context, study, served)
        outlay = cache(
            lambda: outlay_of(
                asks, snapshots_now(context, study.id, [study.response.name], reads_pending=False)[0]
            )
        )
        if len(targeted := [ask for ask in asks if ask.target]) < sum(
            bool(one.target_margin) for one in served
        ):
            return Target(False, None, "A question with a target cannot be answered. Its answer says why.")
        return reach(targeted, outlay)

    key = (
        "target",
        study.id,
        study.last_event,
        study.response.number,
        json.dumps([vars(one) for one in served]),
    )
    return context.fits.get(key, compute, pool_job(context, study))


def asks_of(context: Context, study: StoredStudy, served: Sequence[StoredQuestion]) -> list[Ask]:
    """Call this from a place in the queue. A question that appended rows have spoilt holds up no other."""
    asks = []
    for stored in served:
        question = stored.asked(study)
        snapshot = _snapshot(context, study, stored, question, study.revision)
        with passing_over(("invalid_request", "limit_exceeded")):
            question.check(snapshot.pool, snapshot.history)
            answer = (
                _answer(context, study, stored, question, study.revision) if stored.target_margin else None
            )
            asks.append(Ask(question, snapshot.pool, snapshot.history, stored.target_margin, answer))
    return asks


def outlay_of(asks: Sequence[Ask], lead: Snapshot) -> Outlay:
    return Outlay(asks, lead.pool, lead.history)


def _require_columns(context: Context, caller: Caller, study: StoredStudy, stored: StoredQuestion) -> None:
    """An answer's groups and terms would give a hidden column's values away."""
    named = [*stored.fields.get("by", ()), *stored.fields.get("where", ()), *stored.fields.get("adjust", ())]
    sight_of(context, caller, study).require_columns(named)


def _snapshot(
    context: Context, study: StoredStudy, stored: StoredQuestion, question: Question, revision: int
) -> Snapshot:
    """A response's questions share it."""
    view = study.turned_to(stored.response)
    key = "snapshot", study.id, stored.response, revision, question.is_whole, json.dumps(stored.own_model)
    if (snapshot := context.memo.peek(key)) is None:
        own = pool_for(context, view, pool_of(context, view, revision), stored) if stored.own_model else None
        context.memo.offer(
            key, snapshot := snapshot_at(context, view, revision, trial=own, whole=question.is_whole)
        )
    return snapshot


def _answer(
    context: Context, study: StoredStudy, stored: StoredQuestion, question: Question, revision: int
) -> Answer:
    view = study.turned_to(stored.response)

    def compute() -> Answer:
        snapshot = _snapshot(context, study, stored, question, revision)
        pool, history = snapshot.pool, snapshot.history
        if stored.is_the_fit and isinstance(question, Regression):
            with passing_over(NO_FIT_YET):
                which = {name: getattr(question, name) for name in ("estimator", "scope", "level")}
                found = fitted(context, view, FitOptions(**which, revision=revision))
                return replace(question.answer(pool, history, found.estimate), warnings=tuple(found.warnings))  # type: ignore[arg-type]
        answer = question.answer(pool, history)
        return replace(answer, warnings=answer_warnings(context, snapshot, revision, answer))

    key = "answer", study.id, stored.response, revision, question, json.dumps(stored.own_model)
    return context.fits.get(key, compute, pool_job(context, view))


def _units(
    context: Context, study: StoredStudy, stored: StoredQuestion, revision: int
) -> dict[str, str | None]:
    view = study.turned_to(stored.response)
    pool = pool_for(context, view, pool_of(context, view, revision), stored)
    ratio = RATIO_NAMES.get(stored.fields.get("model", ""))
    if stored.kind == "regression":
        ratio = "Ratio" if pool.model.transform else entry_of(pool.model).ratio
    return {"measures": pool.measure.kind, "unit": view.response.unit, "ratio_name": ratio}


def _rows_measured(answer: Answer) -> int:
    return sum({json.dumps(item.group): item.rows_measured for item in answer.items}.values())
