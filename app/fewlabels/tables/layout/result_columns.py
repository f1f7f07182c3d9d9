"""Which columns of a measurement file hold the id, the value and the remarks."""

import re
from collections.abc import Iterable, Sequence, Set

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.columns import find_column, name_key, require_column
from fewlabels.tables.errors import TableError, listing, quote
from fewlabels.tables.writers.worksheet import TO_FILL, covariate_header, response_header

REMARKS = ("status", "note", "reason", "mode", "corrects", "response")

# What is left of a byte-order mark, by R's version and locale.
_MARK = re.compile(r"^(X\.U\.FEFF\.|ï\.\.|ï»¿|X\.\.\.|X\.)")


def value_role(response: str | None) -> str:
    """None is the response that a column called `value` holds."""
    return "value" if response is None else f"value of {response}"


def find_roles(
    names: Sequence[str],
    reading: OpenFile,
    id_names: Sequence[str],
    value_names: Sequence[str],
    covariates: Sequence[str],
    further: Sequence[str] = (),
) -> dict[str, int]:
    """The position of "id", and of each value and remark that the file has.

    `further` names a study's other responses. One of them is enough: there is then no role "value".
    """
    keys = [name_key(name) for name in names]
    taken = set(map(name_key, covariates))
    if _is_worksheet(keys, taken, [*value_names, *further] if further else []):
        taken -= set(TO_FILL)
    if reading.options.id_column is not None:
        id_at = require_column(names, reading.options.id_column, "id_column")
    else:
        fallbacks = [name for name in id_names[1:] if name_key(name) not in taken]
        id_at = _first_of(names, [*id_names[:1], *fallbacks], "id", ", or set id_column")
    others = ["" if at == id_at else name for at, name in enumerate(names)]
    positions = {"id": id_at} | _further_values(others, further, value_names)
    others = ["" if at in positions.values() else name for at, name in enumerate(names)]
    if further:
        value_names = [*value_names, *(response_header(name) for name in value_names[1:])]
    has_own = any(name_key(name) in set(map(name_key, others)) - taken for name in value_names)
    if has_own or len(positions) == 1 or reading.options.value_column is not None:
        positions["value"] = _find_value(others, reading, value_names, taken)
        others[positions["value"]] = ""
    # Only beside a single column of values can a column say which response each of them is.
    names_responses = further and positions.keys() == {"id", "value"}
    for role in REMARKS if names_responses else REMARKS[:-1]:
        if role in taken and role in keys:
            reading.notice(f"Column {quote(role)} was not read, as the dataset has a column of that name.")
        elif (at := find_column(others, role)) is not None:
            positions[role] = at
    return positions


def _find_value(names: Sequence[str], reading: OpenFile, value_names: Sequence[str], taken: Set[str]) -> int:
    if reading.options.value_column is not None:
        return require_column(names, reading.options.value_column, "value_column")
    ranked = sorted(value_names, key=lambda name: name_key(name) in taken)
    value_at = _first_of(names, ranked, "value", ", or set value_column")
    value_keys = set(map(name_key, value_names)) - taken
    if rivals := [name for at, name in enumerate(names) if at != value_at and name_key(name) in value_keys]:
        reading.notice(f"Values were read from {quote(names[value_at])}, not from {listing(rivals)}.")
    if name_key(names[value_at]) in taken:
        reading.notice(f"Values were read from {quote(names[value_at])}, which also names a covariate.")
    return value_at


def _further_values(names: Sequence[str], further: Sequence[str], own: Sequence[str]) -> dict[str, int]:
    keys = [name_key(name) for name in names]
    # A worksheet or an export from before a response was added may show its column as a covariate.
    first = _start_of(TO_FILL, keys) or 0
    names = [name if at >= first else "" for at, name in enumerate(names)]
    positions = {}
    for response in further:
        headers = [response_header(response)] + [response] * (name_key(response) not in map(name_key, own))
        if found := [at for header in headers if (at := find_column(names, header)) is not None]:
            positions[value_role(response)] = found[0]
    return positions


def _start_of(run: Sequence[str], keys: Sequence[str]) -> int | None:
    return next((at for at in range(len(keys)) if tuple(keys[at : at + len(run)]) == tuple(run)), None)


def _is_worksheet(keys: Sequence[str], covariates: Set[str], responses: Sequence[str]) -> bool:
    """In a worksheet, value, status and note are its own: it renames covariates that clash, or omits them."""
    if any(name_key(covariate_header(name)) in keys for name in covariates):
        return True
    runs = [TO_FILL, *((name_key(response_header(name)), *TO_FILL[1:]) for name in responses)]
    has_own_columns = any(_start_of(run, keys) is not None for run in runs)
    return has_own_columns and not {"status", "note"} <= covariates


def _first_of(names: Sequence[str], candidates: Sequence[str], role: str, remedy: str = "") -> int:
    for candidate in candidates:
        if (at := find_column(names, candidate)) is not None:
            return at
    wanted = " or ".join(map(quote, dict.fromkeys(candidates)))
    found = f" among {listing([name for name in names if name], 30)}" if any(names) else ""
    raise TableError(
        "invalid_table",
        f"The file has no {role} column{found}. Call one {wanted}{remedy}.",
        fields=[f"{role}_column"],
    )


def names_before_r(names: Sequence[str], known: Iterable[str]) -> list[str]:
    """R's `read.csv` turns `Sample ID` into `Sample.ID`. Undo that for `known` names that the file lacks."""
    known, keys = list(known), set(map(name_key, names))
    lost = [name for name in known if name_key(name) not in keys]
    by_form = {name_key(form): name for name in lost for form in _forms(name)}
    taken = set(map(name_key, known))
    return [
        name
        if name_key(name) in taken
        else by_form.get(name_key(name)) or by_form.get(name_key(_MARK.sub("", name)), name)
        for name in names
    ]


def _forms(name: str) -> list[str]:
    dotted = re.sub(r"[^\w.]", ".", name)
    return [dotted] if re.match(r"[^\W\d_]|\.(?!\d)", name) else [f"X{dotted}", dotted]
