"""A study as one of its responses sees it: the same record, with that response's model and settings.

The stored record is the first response's view, so code that is given a study need not know of the others.
"""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import result_tuple

from fewlabels.schemas.bench import ReadingSettings
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.tables.columns import name_key

# The columns of `studies` that each entry of its `further_responses` has too.
OWN_COLUMNS = (
    *("definition", "notices", "estimator", "variance", "target_se", "pool_revision"),
    *ReadingSettings.model_fields,
)


def number_of(study: Record) -> int:
    """The response's place in its study, from 0. It never changes."""
    return study.definition.get("number", 0)


def name_of(study: Record) -> str:
    return study.definition["response"]


def has_several(study: Record) -> bool:
    return bool(study.further_responses)


def view_at(study: Record, number: int) -> Record:
    if number == number_of(study):
        return study
    stored = study.stored if number_of(study) else study
    if number == 0:
        return stored
    own = dict.fromkeys(OWN_COLUMNS) | stored.further_responses[number - 1]
    fields = {**stored._mapping, **own, "stored": stored}
    return result_tuple(list(fields))(tuple(fields.values()))


def views_of(study: Record) -> list[Record]:
    return [view_at(study, number) for number in range(1 + len(study.further_responses or ()))]


def names_of(study: Record) -> list[str]:
    first = study.stored if number_of(study) else study
    return [name_of(first), *(one["definition"]["response"] for one in study.further_responses or ())]


def find_view(study: Record, name: str) -> Record | None:
    """Names match as columns do: whatever their case, spaces and underscores."""
    return next((view for view in views_of(study) if name_key(name_of(view)) == name_key(name)), None)


def view_named(study: Record, name: str | None, code: str = "not_found") -> Record:
    """None keeps the view that is given."""
    if name is None:
        return study
    if (view := find_view(study, name)) is None:
        raise Refusal(code, no_such_response(study, name))
    return view


def no_such_response(study: Record, name: str) -> str:
    return f"The study has no response {name!r}. It has {', '.join(map(repr, names_of(study)))}."


def stored_changes(study: Record, changes: Mapping[int, Mapping[str, Any]]) -> dict[str, Any]:
    """The columns to set, for changes that are given by the response whose view they were made in."""
    columns: dict[str, Any] = {}
    further = [dict(one) for one in study.further_responses or ()]
    for number, its_changes in changes.items():
        for name, value in its_changes.items():
            if number and name in OWN_COLUMNS:
                further[number - 1][name] = value
                columns["further_responses"] = further
            else:
                columns[name] = value
    return columns
