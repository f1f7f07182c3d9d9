"""Columns that Hive-style folders hold in place of the files, as in `site=Oslo/year=2026/part-0.parquet`."""

import re
from collections.abc import Collection, Sequence
from urllib.parse import unquote

from fewlabels.tables.columns import tidy_name

# The name, the type, and the value that each row of a file has.
Partition = tuple[tuple[str, str, str | None], ...]

MISSING = ("__HIVE_DEFAULT_PARTITION__", "")
# A leading zero or a sixteenth digit marks a code, which a number would alter.
FORMS = {
    "number": r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?",
    "boolean": "(?i)true|false",
    "date": "[0-9]{4}-[0-9]{2}-[0-9]{2}",
}


def partitions_of(paths: Sequence[str], stored: Collection[str]) -> list[Partition]:
    """For each path below the registered folder. A column that the files hold too is read from them."""
    found = [_pairs(path) for path in paths]
    names = dict.fromkeys(name for pairs in found for name in pairs if name not in stored)
    kinds = {name: _kind({value for pairs in found if (value := pairs.get(name))}) for name in names}
    return [tuple((name, kind, pairs.get(name)) for name, kind in kinds.items()) for pairs in found]


def _pairs(path: str) -> dict[str, str | None]:
    pairs = (map(unquote, folder.split("=", 1)) for folder in path.split("/")[:-1] if "=" in folder[1:])
    return {tidy_name(name): None if value in MISSING else value for name, value in pairs}


def _kind(values: Collection[str]) -> str:
    fitting = (kind for kind, form in FORMS.items() if all(re.fullmatch(form, value) for value in values))
    return next(fitting, "text")
