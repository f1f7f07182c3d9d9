"""The commands that ask a study something, and show its answers."""

from typing import Annotated, Any

import typer

from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.showing import note, say
from fewlabels.client import AccessDenied, Client, InvalidRequest, LimitExceeded
from fewlabels.schemas.questions import AnswerOptions, Kind, NewQuestion

# A response's model is `change-model`'s to set.
LEFT_OUT = ("family", "intercept", "exposure", "transform", "reference_levels")


@remote(NewQuestion, *LEFT_OUT)
def ask(
    client: Client,
    study: StudyId,
    kind: Annotated[Kind | None, typer.Argument(metavar="[KIND]", help="What to know.")] = None,
    change: Annotated[
        str | None, typer.Option(metavar="NAME", help="Change this question. What is not named stays.")
    ] = None,
    clear: Annotated[
        list[str] | None, typer.Option(metavar="FIELD", help="With --change: a field to empty, such as by.")
    ] = None,
    **fields: Any,
) -> Steps:
    """Add a question or change one, and print its name. The rows measured so far answer it at once."""
    if change:
        cleared = dict.fromkeys(name.replace("-", "_") for name in clear or ())
        asked = client.change_question(study, change, **cleared | fields | ({"kind": kind} if kind else {}))
    elif clear or not kind:
        raise ValueError("Give the kind of a new question, such as mean, or name an old one with --change.")
    else:
        asked = client.ask(study, kind, **fields)
    yield asked
    note(f"{'Changed' if change else 'Asked'}: {asked.title}.")
    say(asked.name)


@remote(AnswerOptions)
def answer(
    client: Client,
    study: StudyId,
    question: Annotated[str | None, typer.Argument(help="Its name. Default: all, in JSON as a list.")] = None,
    **fields: Any,
) -> Steps:
    """Show the answers, with their intervals and any warnings."""
    names = [question] if question else [one.name for one in client.questions(study)]
    answers = []
    for name in names:
        try:
            answers.append(client.answer(study, name, **fields))
        except (InvalidRequest, AccessDenied, LimitExceeded) as error:
            if question:
                raise
            note(f"No answer to {name}: {error}")
    if names and not answers:
        raise ValueError("None of the study's questions can be answered.")
    yield answers[0] if question else answers
    if not names:
        note(f"The study has no questions. Add one, as in: fewlabels ask {study} mean")
    for place, found in enumerate(answers):
        title, *rest = found.lines()
        for line in [*[""] * bool(place), f"[{found.question.name}] {title}", *rest]:
            say(line)
