"""All of a study's answers at once. One that cannot be given holds up no other."""

from typing import NamedTuple

from fewlabels.errors import PoolError
from fewlabels.schemas.questions import AnswerOptions, Question, QuestionAnswer
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.fits.answers.questions import answer_for
from fewlabels.service.models.questions import describe_question
from fewlabels.service.records.questions import StoredQuestion, questions_now
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.sight.withholding import withheld

# Appended rows can spoil a question, and it may name a column that the caller is not shown.
OF_ONE_QUESTION = ("invalid_request", "limit_exceeded", "forbidden")


class Unanswered(NamedTuple):
    question: Question
    reason: str


def answers_to(
    context: Context, caller: Caller, study: StoredStudy, asked: list[StoredQuestion], options: AnswerOptions
) -> list[QuestionAnswer | Unanswered]:
    """As the caller may see them. Only a regression can be `unweighted`; the others are then `weighted`."""
    sight, found = sight_of(context, caller, study), list[QuestionAnswer | Unanswered]()
    for stored in asked:
        own = options
        if options.estimator == "unweighted" and stored.kind != "regression":
            own = options.model_copy(update={"estimator": "weighted"})
        try:
            found.append(withheld(context, caller, sight, answer_for(context, caller, study, stored, own)))
        except (PoolError, Refusal) as error:
            if error.code not in OF_ONE_QUESTION:
                raise
            told = {"question": describe_question(study, stored), "reason": error.detail}
            found.append(Unanswered(**withheld(context, caller, sight, told)))
    return found


def has_regression(context: Context, study: StoredStudy) -> bool:
    """Every response has a model, but nobody has asked about the one that comes with a bare measure."""
    return bool(pool_of(context, study).model.covariates) or any(
        one.kind == "regression" and one.response == study.response.number and not one.own_model
        for one in questions_now(context, study)
    )
