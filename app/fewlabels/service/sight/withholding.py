"""Take from an answer whatever would give a hidden column away.

The guard passes every JSON answer through here, and `render` every page's content. Fields are known by their
names, so a new route or shape that has one of them needs nothing more.
"""

import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from pydantic import BaseModel

from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.records.studies import study_now
from fewlabels.service.sight.sight import Sight, sight_of

WITHHELD = "This concerns a column that the study does not show to you. The study's lead can read it."
SURPRISE = "The value is far from what the fit expects."
# Their keys are the user's own words, which may be any field's name.
USERS_KEYS = {"covariates", "real_values", "reference_levels", "responses", "strata", "target_se", "where"}


def withheld(context: Context, caller: Caller, sight: Sight | None, answer: Any) -> Any:
    """`answer` is parsed JSON, or shapes. Without a `sight`, each study that it lists is seen by its own."""

    @cache
    def sight_in(study_id: str) -> Sight:
        return sight_of(context, caller, study_now(context, study_id))

    return _walk(answer, sight, sight_in)


def _walk(value: Any, sight: Sight | None, sight_in: Callable[[str], Sight]) -> Any:
    if type(value) in (list, tuple):
        is_flat = not value or isinstance(value[0], str | float | int)
        return value if is_flat else [_walk(one, sight, sight_in) for one in value]
    if not (type(value) is dict or isinstance(value, BaseModel)):
        return value
    fields = dict(value)
    if sight is None and isinstance(fields.get("suspect_values"), list):
        sight = sight_in(fields["id"])
    fields |= {name: _walk(one, sight, sight_in) for name, one in fields.items() if name not in USERS_KEYS}
    if sight and sight.hidden:
        fields |= _cut(fields, sight)
    return fields if isinstance(value, dict) else value.model_copy(update=fields)


def _cut(fields: Mapping[str, Any], sight: Sight) -> dict[str, Any]:
    def tells(text: Any) -> bool:
        return isinstance(text, str) and bool(_mention(sight.hidden).search(text))

    cut: dict[str, Any] = {}
    if isinstance(fields.get("probability"), float):
        # It can follow from any column: the model's, a helper, or the strata.
        cut["probability"] = None
    for field in ("where", "real_values"):
        if isinstance(by_column := fields.get(field), dict):
            cut[field] = {name: one for name, one in by_column.items() if not sight.hides(name)} or None
    if isinstance(column := fields.get("stratify_by"), str) and sight.hides(column):
        cut |= {"stratify_by": None, "strata": None}
    if isinstance(suspects := fields.get("suspect_values"), list):
        cut["suspect_values"] = [one for one in suspects if dict(one)["column"] not in sight.hidden]
    if isinstance(fields.get("notices"), list) and "doubts" not in fields:
        cut["notices"] = [text for text in fields["notices"] if not tells(text)]
    cut |= {name: WITHHELD for name in ("message", "reason") if tells(fields.get(name))}
    if not sight.sees_fitted_rows:
        if isinstance(flag := fields.get("flag"), str) and "plausible range" not in flag:
            cut["flag"] = SURPRISE
        if isinstance(fields.get("expected"), float):
            cut |= {"expected": None, "message": SURPRISE}
    return cut


def _mention(columns: frozenset[str]) -> re.Pattern[str]:
    """As messages name a column: in quotes, in a term such as `ward[A]`, or as a suspect value."""
    names = "|".join(map(re.escape, sorted(columns)))
    return re.compile(rf"'(?:{names})'|(?<!\w)(?:{names})\[|^Suspect value: (?:{names}) is ")
