"""Pydantic's errors as faults: in plain words, and placed by the request's own names."""

from collections.abc import Mapping
from typing import Any

from fastapi.exceptions import RequestValidationError

from fewlabels.schemas.problems import MOST_FAULTS, Fault

VALUE_SHOWN = 200
PLAIN_WORDS = {
    "extra_forbidden": "This is not a known field",
    "too_short": "Give at least {min_length}, not {actual_length}",
    "int_parsing": "Input should be a whole number",
    "float_parsing": "Input should be a number",
}

Place = tuple[str | int, ...]


def faults_of(invalid: RequestValidationError) -> list[Fault]:
    """A field of several shapes has an error for each. Those of the shape that was sent say what is wrong."""
    placed = [(_place(error, invalid.body), error) for error in invalid.errors()[:MOST_FAULTS]]
    of_sent_shape = {
        place[:length]
        for place, error in placed
        for length in range(len(place) + (not error["type"].endswith("_type")))
    }
    return [
        _fault(place, error)
        for place, error in placed
        if not (error["type"].endswith("_type") and place in of_sent_shape)
    ]


def _place(error: Mapping[str, Any], body: Any) -> Place:
    """Without the names that pydantic gives to a union's members: no such key is in the body."""
    part, *steps = error["loc"]
    if part != "body" or not isinstance(body, dict):
        return tuple(steps)
    place, within = [], body
    for step in steps:
        if step in within if isinstance(within, dict) else isinstance(within, list) and isinstance(step, int):
            place.append(step)
            within = within[step]
    return (*place, *steps[-1:]) if error["type"] == "missing" else tuple(place)


def _fault(place: Place, error: Mapping[str, Any]) -> Fault:
    sent, words = error.get("input"), PLAIN_WORDS.get(error["type"])
    return Fault(
        line=next((step + 1 for step in place if isinstance(step, int)), None),
        column=".".join(step for step in place if isinstance(step, str)) or None,
        value=str(sent)[:VALUE_SHOWN] if isinstance(sent, str | int | float) else None,
        message=words.format(**error.get("ctx", {})) if words else error["msg"].removeprefix("Value error, "),
    )
