"""How a page shows a study: its tabs and links, the columns that it puts forward, and its readings."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import urlencode

from fewlabels.measures.readings import Censored, written
from fewlabels.pool.catalogue import measure_of
from fewlabels.schemas.batches import BatchSummary
from fewlabels.schemas.models import InteractionTerm, LogTerm, PowerTerm
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.web.shared.wording import some_of

MOST_IN_SIGHT = 8
KEYS = "123456789abcdefghijklmnopqrstuvwxyz"


class Choice(NamedTuple):
    label: str
    key: str | None = None


def has_regression(study: Study) -> bool:
    """Of the response in hand. Without one, its model is only a stand-in, and no page shows it."""
    return any(one.kind == "regression" and one.response == study.response for one in study.questions)


def tabs_for(caller: Caller, study: Study) -> list[tuple[str, str]]:
    """The pages of a study that a person is offered: each name with the end of its address."""
    if caller.is_blind_in(study):
        return [("Bench", "/bench")]
    offered = {
        ("Overview", ""): True,
        ("Bench", "/bench"): caller.has_role("technician"),
        ("Agreement", "/agreement"): study.second_share is not None,
        ("Model", "/model"): has_regression(study)
        and (caller.has_role("admin") or not caller.is_limited_in(study)),
        ("History", "/history"): True,
    }
    return [tab for tab, is_offered in offered.items() if is_offered]


def whose(study: Study, lead: str = "?") -> str:
    """What an address needs to be about this response. Nothing for the first."""
    is_first = study.response in study.responses[:1]
    return "" if is_first else lead + urlencode({"response": study.response})


def report_link(study: Study, estimator: str | None, variance: str | None) -> str:
    """Of every response, as the page shows this one. What was not switched stays each response's own."""
    shown = {"estimator": estimator, "variance": variance}
    switched = {name: value for name, value in shown.items() if value != getattr(study, name)}
    query = urlencode({name: value for name, value in switched.items() if value})
    return f"/v1/studies/{study.id}/report{'?' if query else ''}{query}"


def batch_words(batch: BatchSummary, study: Study) -> str:
    """How its rows were chosen."""
    if batch.questions:
        return f"aimed at {some_of(batch.questions)}"
    words = {"pilot": "pilot" if has_regression(study) else "at random", "requeue": "earlier rows"}
    return words.get(batch.kind, f"optimal ({batch.method})")


def columns_in_sight(names: Iterable[str], study: Study) -> list[str]:
    """Those that the lead chose come first. Else all of a few, and of many the model's own."""
    names = list(names)
    if study.shown_columns is not None:
        names = list(dict.fromkeys([*(name for name in study.shown_columns if name in names), *names]))
    elif len(names) > MOST_IN_SIGHT:
        used = {*_model_columns(study), study.exposure}
        names = [name for name in names if name in used] or names
    return names[:MOST_IN_SIGHT]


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
    words = (study.labels.positive, study.labels.negative) if study.labels else ("yes", "no")
    keys = _keys(words) if study.display else [None, None]
    return list(map(Choice, words, keys)) if measure.is_choice else []


def _keys(labels: tuple[str, ...]) -> list[str | None]:
    """No key begins a longer label, which must still be safe to type in full."""
    if all(len(label) == 1 for label in labels):
        return [label.lower() for label in labels]
    free = [key for key in KEYS if not any(label.lower().startswith(key) for label in labels)]
    return [*free, *[None] * len(labels)][: len(labels)]


def _model_columns(study: Study) -> Iterator[str]:
    for covariate in study.covariates:
        match covariate:
            case InteractionTerm(interaction=names):
                yield from names
            case PowerTerm(power=name) | LogTerm(log=name) | str(name):
                yield name
