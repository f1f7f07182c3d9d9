"""Which columns of a measurement file hold the id, the value and the remarks."""

from collections.abc import Sequence, Set

from fewlabels.tables.blocks import Reading
from fewlabels.tables.columns import find_column, name_key, require_column
from fewlabels.tables.errors import TableError, listing, quote
from fewlabels.tables.writers.worksheet import TO_FILL, covariate_header

REMARKS = ("status", "note", "reason", "mode", "corrects")


def find_roles(
    names: Sequence[str],
    reading: Reading,
    id_names: Sequence[str],
    value_names: Sequence[str],
    covariates: Sequence[str],
) -> dict[str, int]:
    """The position of "id", of "value" and of each remark that the file has."""
    keys = [name_key(name) for name in names]
    taken = set(map(name_key, covariates))
    if _is_worksheet(keys, taken):
        taken -= set(TO_FILL)
    if reading.options.id_column is not None:
        id_at = require_column(names, reading.options.id_column, "id_column")
    else:
        fallbacks = [name for name in id_names[1:] if name_key(name) not in taken]
        id_at = _first_of(names, [*id_names[:1], *fallbacks], "id", ", or set id_column")
    others = ["" if at == id_at else name for at, name in enumerate(names)]
    ranked = sorted(value_names, key=lambda name: name_key(name) in taken)
    value_at = _first_of(others, ranked, "value")
    others[value_at] = ""
    value_keys = set(map(name_key, value_names)) - taken
    if rivals := [name for name in others if name and name_key(name) in value_keys]:
        reading.notice(f"Values were read from {quote(names[value_at])}, not from {listing(rivals)}.")
    if keys[value_at] in taken:
        reading.notice(f"Values were read from {quote(names[value_at])}, which also names a covariate.")
    positions = {"id": id_at, "value": value_at}
    for role in REMARKS:
        if role in taken and role in keys:
            reading.notice(f"Column {quote(role)} was not read, as the dataset has a column of that name.")
        elif (at := find_column(others, role)) is not None:
            positions[role] = at
    return positions


def _is_worksheet(keys: Sequence[str], covariates: Set[str]) -> bool:
    """In a worksheet, value, status and note are its own: it renames covariates that clash, or omits them."""
    if any(name_key(covariate_header(name)) in keys for name in covariates):
        return True
    has_own_columns = any(tuple(keys[at : at + len(TO_FILL)]) == TO_FILL for at in range(len(keys)))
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
    )
