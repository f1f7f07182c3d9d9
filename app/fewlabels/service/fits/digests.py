"""Every study at a glance, with no fit: its counts as they are, and its figures as they were last computed.

Looking has old figures refreshed afterwards. They are stored, so all workers and restarts show the same.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from pydantic import BaseModel
from sqlalchemy import Connection, Text, delete, insert, select, type_coerce

from fewlabels.release import RELEASE
from fewlabels.schemas.questions import AnswerOptions, QuestionAnswer
from fewlabels.schemas.studies import Progress
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import passing_over
from fewlabels.service.base.lookup import fetch
from fewlabels.service.base.memo import PASSING_FAILURES
from fewlabels.service.fits.answers.every_answer import answers_to, has_regression
from fewlabels.service.fits.past_fits import latest_fit
from fewlabels.service.records.questions import questions_now
from fewlabels.service.records.studies import StoredStudy, fetch_studies, pool_of, study_now
from fewlabels.service.sight.sight import is_restricted, sight_of
from fewlabels.service.studies.history import last_change
from fewlabels.service.studies.progress import progress_now
from fewlabels.store.schema import digests, studies

# Of one answer, the main ones first. Each is several series to whoever scrapes.
MOST_ITEMS = 50


class FitDigest(BaseModel):
    # Each one's labels, estimate and standard error.
    coefficients: list[tuple[dict[str, str], float | None, float | None]]
    warnings: list[str]
    check_p_value: float | None
    check_fired: bool


class ItemDigest(BaseModel):
    group: str
    term: str
    estimate: float | None
    ci_low: float | None
    ci_high: float | None
    margin: float | None


class AnswerDigest(BaseModel):
    question: str
    # Those whose values its labels or figures would give away.
    columns: list[str]
    items: list[ItemDigest]
    widest_margin: float | None
    target_margin: float | None
    equivalent_random_rows: int | None
    warnings: int


class Digest(BaseModel):
    last_event: int
    revision: int
    # By response.
    fits: dict[str, FitDigest] = {}
    answers: list[AnswerDigest] = []
    # False if the dataset's files, or the cluster, could not be reached.
    is_complete: bool = False


@dataclass(frozen=True)
class Overview:
    study: StoredStudy
    changed_at: datetime
    # For each response, its family and its rows.
    responses: list[tuple[str, Progress]]
    digest: Digest | None


def overviews(context: Context, caller: Caller) -> list[Overview]:
    with context.database.connect() as connection:
        records = fetch_studies(connection, *([studies.c.id == caller.study_id] if caller.study_id else []))
        stored = dict(_stored(connection, caller.study_id))
    found = []
    for study in records:
        # A study may be deleted meanwhile.
        with passing_over(["not_found"]):
            views = [(view, pool_of(context, view)) for view in study.for_each_response()]
            counts = [(pool.model.family, progress_now(context, view, pool)) for view, pool in views]
            digest = _as_seen(context, caller, study, stored.get(study.id))
            found.append(Overview(study, last_change(context, study.id).changed_at, counts, digest))
    # Only now, so that the work does not slow this answer.
    for study in records:
        if not _is_fresh(stored.get(study.id), study):
            context.refreshes.add(study.id, partial(_refresh, context, study.id))
    return found


def _as_seen(context: Context, caller: Caller, study: StoredStudy, digest: Digest | None) -> Digest | None:
    if not (digest and is_restricted(caller)):
        return digest
    sight = sight_of(context, caller, study)
    answers = [one for one in digest.answers if not any(map(sight.hides, one.columns))]
    return None if sight.is_blind else digest.model_copy(update={"answers": answers})


def _stored(connection: Connection, study_id: str | None) -> Iterator[tuple[str, Digest]]:
    """Another release's count as none: their shape or their arithmetic may differ."""
    query = select(digests.c.study_id, type_coerce(digests.c.figures, Text)).where(
        digests.c.release == RELEASE
    )
    for its_id, text in connection.execute(
        query.where(digests.c.study_id == study_id) if study_id else query
    ).all():
        yield its_id, Digest.model_validate_json(text)


def _is_fresh(digest: Digest | None, study: StoredStudy) -> bool:
    return digest is not None and digest.is_complete and digest.last_event >= study.last_event


def _refresh(context: Context, study_id: str) -> None:
    """Each fit and answer takes its own place in the work queue. Another worker may have come first."""
    study = study_now(context, study_id)
    with context.database.connect() as connection:
        before = dict(_stored(connection, study_id)).get(study_id)
    if _is_fresh(before, study) or (digest := _digest(context, study)) == before:
        return
    with context.writing_to(study_id) as connection:
        fetch(connection, studies, study_id, lock=True)
        if all(other.last_event <= digest.last_event for _, other in _stored(connection, study_id)):
            connection.execute(delete(digests).where(digests.c.study_id == study_id))
            row = {"study_id": study_id, "release": RELEASE, "figures": digest.model_dump()}
            connection.execute(insert(digests), row)


def _digest(context: Context, study: StoredStudy) -> Digest:
    digest = Digest(last_event=study.last_event, revision=study.revision)
    with passing_over(PASSING_FAILURES):
        # A response at a time, while the cache still holds the fit that its regression is answered from.
        for view in study.for_each_response():
            if has_regression(context, view) and (fit := latest_fit(context, view)):
                digest.fits[view.response.name] = FitDigest(
                    coefficients=[
                        (one.model_dump(include={"term", "class_"}), one.estimate, one.std_error)
                        for one in fit.coefficients
                    ],
                    warnings=sorted({warning.code for warning in fit.warnings}),
                    check_p_value=fit.model_check.p_value,
                    check_fired=fit.model_check.fired,
                )
            asked = [one for one in questions_now(context, study) if one.response == view.response.number]
            answers = answers_to(context, LOCAL, study, asked, AnswerOptions())
            digest.answers += [_of_answer(one) for one in answers if isinstance(one, QuestionAnswer)]
        digest.is_complete = True
    return digest


def _of_answer(answer: QuestionAnswer) -> AnswerDigest:
    question, items = answer.question, sorted(answer.items, key=lambda item: not item.is_main)[:MOST_ITEMS]
    return AnswerDigest(
        question=question.name,
        columns=[*question.by, *(question.where or ()), *(question.adjust or ())],
        items=[
            ItemDigest(
                group=answer.group_label(item),
                term=answer.term_label(item),
                margin=item.margin,
                **item.model_dump(include={"estimate", "ci_low", "ci_high"}),
            )
            for item in items
        ],
        widest_margin=answer.margin,
        target_margin=question.target_margin,
        equivalent_random_rows=answer.equivalent_random_rows,
        warnings=len({warning.code for warning in answer.warnings}),
    )
