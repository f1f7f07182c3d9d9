"""Readings as a page shows them, and the answers that the bench offers."""

from typing import Any, NamedTuple

from fewlabels.measures.readings import Censored, written
from fewlabels.pool.catalogue import measure_of
from fewlabels.schemas.studies import Study

KEYS = "123456789abcdefghijklmnopqrstuvwxyz"


class Choice(NamedTuple):
    label: str
    key: str | None = None


def as_read(found: Any, study: Study) -> str:
    """Of anything that has a `value`, a `below` and an `above`. Empty if they are all null."""
    if found.below is not None or found.above is not None:
        return str(Censored(found.below, found.above))
    if found.value is None:
        return ""
    if measure_of(study).kind == "yes_no" and found.value in (0, 1):
        return choices(study)[0 if found.value else 1].label
    return written(found.value)


def choices(study: Study) -> list[Choice]:
    """All that a reading can be, where that is a short list. A yes comes before a no."""
    measure = measure_of(study)
    if measure.classes:
        return list(map(Choice, measure.classes, _keys(measure.classes)))
    if not measure.is_choice:
        return []
    return list(
        map(Choice, (study.labels.positive, study.labels.negative) if study.labels else ("yes", "no"))
    )


def _keys(labels: tuple[str, ...]) -> list[str | None]:
    """No key begins a longer label, which must still be safe to type in full."""
    if all(len(label) == 1 for label in labels):
        return [label.lower() for label in labels]
    free = [key for key in KEYS if not any(label.lower().startswith(key) for label in labels)]
    return [*free, *[None] * len(labels)][: len(labels)]
