"""What the study's page shows of each question."""

from typing import NamedTuple

from fewlabels.errors import PoolError
from fewlabels.schemas.questions import AnswerOptions, Question, QuestionAnswer
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.fits.answers.questions import answer_for
from fewlabels.service.records.questions import questions_now
from fewlabels.service.records.studies import study_now
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.sight.withholding import withheld
from fewlabels.web.plots.answers import Panel, answer_panels

# Those that concern one question, and must not take the whole page with them.
OWN_FAULTS = ("invalid_request", "limit_exceeded", "forbidden")


class Card(NamedTuple):
    question: Question
    answer: QuestionAnswer | None
    panels: list[Panel]
    # Why there is no answer.
    fault: str | None = None


def cards_of(context: Context, caller: Caller, study: Study) -> list[Card]:
    """Of the response in hand. Its own regression has a fuller view, and no card."""
    record = study_now(context, study.id, study.response)
    sight, cards = sight_of(context, caller, record), []
    shown = {one.name: one for one in withheld(context, caller, sight, study.questions)}
    for stored in questions_now(context, record):
        if stored.response != record.response.number or stored.is_the_fit or stored.name not in shown:
            continue
        try:
            answer = withheld(
                context, caller, sight, answer_for(context, caller, record, stored, AnswerOptions())
            )
            cards.append(Card(answer.question, answer, answer_panels(answer)))
        except (PoolError, Refusal) as error:
            if error.code not in OWN_FAULTS:
                raise
            fault = withheld(context, caller, sight, {"reason": error.detail})["reason"]
            cards.append(Card(shown[stored.name], None, [], fault))
    return cards
