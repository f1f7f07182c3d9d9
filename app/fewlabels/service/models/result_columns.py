"""The dataset's columns that hold results. They stay out of default models, helpers and worksheets."""

import re
from collections.abc import Iterator, Sequence

from fewlabels.schemas.models import InteractionTerm, LogTerm, PowerTerm
from fewlabels.schemas.studies import NewStudy
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import match_column
from fewlabels.solving.warnings import listed
from fewlabels.tables import Column
from fewlabels.tables.columns import name_key

GUESSED = "Taken for results, being named after the response"
# The fields of a study or a question that put a column to use.
USES = (
    *("covariates", "helpers", "shown_columns", "cost", "exposure", "trials", "cluster", "where"),
    *("prediction", "versus", "outcome", "time", "adjust", "by"),
)


def settled_results(asked: Sequence[str], columns: Sequence[Column]) -> list[str]:
    names, known = [match_column(name, columns) for name in asked], {column.name for column in columns}
    if unknown := [name for name in names if name not in known]:
        detail = f"The dataset has no column {unknown[0]!r} to count as a result."
        raise Refusal("invalid_request", detail, fields=["result_columns"])
    return list(dict.fromkeys(names))


def first_results(request: NewStudy, columns: Sequence[Column]) -> tuple[list[str], list[str]]:
    """Those that a new study names, or else those that are named after its response; and a notice."""
    if request.result_columns is not None:
        return settled_results(request.result_columns, columns), []
    # A response that was given no name says nothing of `book_value`.
    if name_key(request.response) == "value" or not (response := _words(request.response)).strip():
        return [], []
    spared = {name_key(name) for name in (request.response, *_used_columns(request))}
    names = [one.name for one in columns if response in _words(one.name) and name_key(one.name) not in spared]
    if not names:
        return [], []
    return names, [
        f"{GUESSED}: {listed([repr(name) for name in names])}. Models, "
        "helpers and worksheets leave them out. If they are known beforehand, change `result_columns`."
    ]


def _words(name: str) -> str:
    """With a space on each side of each word. model.js does the same, to show the guess beforehand."""
    return " {} ".format(" ".join(re.findall(r"[^\W_]+", name.lower())))


def _used_columns(request: NewStudy) -> Iterator[str]:
    for given in (getattr(part, field, None) for part in (request, *request.questions) for field in USES):
        for one in [given] if isinstance(given, str) else given or ():
            match one:
                case InteractionTerm(interaction=names):
                    yield from names
                case PowerTerm(power=name) | LogTerm(log=name) | str(name):
                    yield name
