"""A reading, as the columns of an event and as the fields of an answer."""

from typing import Any

from fewlabels.measures.readings import Censored, Reading


def reading_of(event: Any) -> Reading | None:
    if event.below is not None or event.above is not None:
        return Censored(event.below, event.above)
    return event.value if event.label is None else event.label


def as_columns(reading: Reading | None) -> dict[str, Any]:
    return {"label": reading} if isinstance(reading, str) else as_fields(reading)


def as_fields(reading: Reading | None) -> dict[str, Any]:
    if isinstance(reading, Censored):
        return {"value": None, "below": reading.below, "above": reading.above}
    return {"value": reading}
