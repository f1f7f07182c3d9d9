"""What each column of a dataset's file is for: the ids, a covariate, or a column to match when appending."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from fewlabels.tables.blocks import OpenFile, RawTable
from fewlabels.tables.columns import (
    ROW_ID,
    Column,
    ColumnType,
    Substitute,
    find_column,
    name_key,
    require_column,
)
from fewlabels.tables.errors import TableError, listing, quote

ID_NAMES = ("id", "row_id")


@dataclass(frozen=True)
class Header:
    names: list[str]
    id_at: int | None
    declared: dict[int, ColumnType | None]  # the other columns in their final order; None is "guess"
    unnamed: frozenset[int]  # dropped if they prove empty
    has_row_labels: bool = False
    censored: dict[int, Substitute] = field(default_factory=dict)  # as the sender or the dataset says
    known: dict[int, Column] = field(default_factory=dict)  # the dataset's own, when appending


def read_header(source: RawTable, reading: OpenFile, like: Sequence[Column] | None) -> Header:
    if ROW_ID in source.names:
        raise TableError("invalid_table", f"The column name {ROW_ID} is reserved. Rename that column.")
    given = source.shown_names
    id_at = _find_ids(given, reading, like or ())
    names = _distinct(given, reading)
    unnamed = frozenset(at for at, name in enumerate(source.names) if not name)
    declared: dict[int, ColumnType | None]
    rules = reading.options.censored or {}
    censored = {require_column(names, name, "censored"): rule for name, rule in rules.items()}
    if id_at in censored:
        raise TableError("invalid_request", "censored cannot name the column of ids.", fields=["censored"])
    if like is None:
        types = reading.options.types or {}
        forced = {require_column(names, name, "types"): kind for name, kind in types.items()}
        has_row_labels = unnamed == {0} and len(names) > 1 and 0 not in forced
        declared = {at: forced.get(at, source.stored_types.get(at)) for at in range(len(names))}
        if has_row_labels:
            declared[0] = "text"
        declared |= dict.fromkeys(censored, "number")
        if id_at is not None:
            del declared[id_at]
        return Header(names, id_at, declared, unnamed, has_row_labels, censored)
    own = [column for column in like if column.source is None]
    matches = _match(names, id_at, unnamed, own, reading.options.optional_columns)
    for at, column in matches.items():
        names[at] = column.name
    spare = unnamed - matches.keys() - {id_at}
    declared = {at: "number" if column.censored else column.type for at, column in matches.items()}
    censored = _appended_rules(matches, censored, like)
    return Header(names, id_at, declared | dict.fromkeys(spare), spare, False, censored, matches)


def _appended_rules(
    matches: dict[int, Column], given: dict[int, Substitute], like: Sequence[Column]
) -> dict[int, Substitute]:
    """The dataset's rule holds for new rows too. A column of plain numbers has none until one is given."""
    derived = {column.source: column.substitute for column in like}
    rules = {}
    for at, column in matches.items():
        own = column.substitute or (derived.get(column.name) or "keep" if column.censored else None)
        rule = given.get(at, own)
        if rule != own and (own or rule == "keep" or column.type != "number"):
            raise TableError(
                "invalid_request",
                f"censored={column.name}:{rule} would change how the dataset holds that column. Leave it "
                "out, or upload the whole table as a new dataset.",
                fields=["censored"],
            )
        if rule:
            rules[at] = rule
    return rules


def _find_ids(names: Sequence[str], reading: OpenFile, like: Sequence[Column]) -> int | None:
    if reading.options.id_column is not None:
        return require_column(names, reading.options.id_column, "id_column")
    taken = {name_key(column.name) for column in like}
    for name in ID_NAMES:
        if name_key(name) not in taken and (at := find_column(names, name)) is not None:
            return at
    return None


def _distinct(names: Sequence[str], reading: OpenFile) -> list[str]:
    distinct: list[str] = []
    taken, seen = set(names), set()
    for at, name in enumerate(names):
        fresh = name
        if name in seen:
            while fresh in taken:
                fresh = f"{fresh}_{at + 1}"
            reading.notice(f"Column {at + 1} repeats the name {quote(name)}, and is called {quote(fresh)}.")
        seen.add(name)
        taken.add(fresh)
        distinct.append(fresh)
    return distinct


def _match(
    names: Sequence[str],
    id_at: int | None,
    unnamed: frozenset[int],
    like: Sequence[Column],
    optional: Collection[str],
) -> dict[int, Column]:
    exact = {column.name for column in like}
    matches: dict[int, Column] = {}
    absent = []
    for column in like:
        at = find_column(names, column.name)
        if at is None or at == id_at or at in matches or (names[at] != column.name and names[at] in exact):
            absent += [column.name] * (column.name not in optional)
        else:
            matches[at] = column
    extra = [name for at, name in enumerate(names) if at != id_at and at not in matches and at not in unnamed]
    if absent or extra:
        raise mismatch(absent, extra)
    return matches


def mismatch(absent: Sequence[str], extra: Sequence[str]) -> TableError:
    findings = [f"lacks {listing(absent)}"] * bool(absent) + [f"adds {listing(extra)}"] * bool(extra)
    return TableError(
        "invalid_table",
        f"Appended rows need the dataset's own columns, but the file {' and '.join(findings)}. "
        "A column may be left blank.",
    )
