"""Which of a dataset's columns a page puts forward."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from fewlabels.schemas.models import InteractionTerm, LogTerm, PowerTerm
from fewlabels.schemas.studies import Study

MOST_IN_SIGHT = 8
COUNTER_ROWS = 20


def columns_in_sight(names: Iterable[str], study: Study) -> list[str]:
    """Those that the lead chose come first. Else all of a few, and of many the model's own."""
    names = list(names)
    if study.shown_columns is not None:
        names = [
            *(name for name in study.shown_columns if name in names),
            *(name for name in names if name not in study.shown_columns),
        ]
        return names[:MOST_IN_SIGHT]
    if len(names) <= MOST_IN_SIGHT:
        return names
    used = {*_model_columns(study), study.exposure}
    return ([name for name in names if name in used] or names)[:MOST_IN_SIGHT]


def row_counters(first_rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """The columns that begin 1, 2, 3, and so on for `COUNTER_ROWS` rows."""
    if len(first_rows) < COUNTER_ROWS:
        return []
    return [name for name in first_rows[0] if all(row[name] == n for n, row in enumerate(first_rows, 1))]


def _model_columns(study: Study) -> Iterator[str]:
    for covariate in study.covariates:
        match covariate:
            case InteractionTerm(interaction=names):
                yield from names
            case PowerTerm(power=name) | LogTerm(log=name) | str(name):
                yield name
