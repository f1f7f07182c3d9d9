"""Headers of more than one row: group headings above the names, and units or labels below them."""

import re
from collections.abc import Sequence, Set

from fewlabels.tables.blocks import Row, Span
from fewlabels.tables.columns import name_key
from fewlabels.tables.layout.looks_like import (
    above_values,
    cell_at,
    filled,
    has_digit,
    is_reading,
    is_word,
    names_columns,
)

_BRACKETED = re.compile(r"\(.*\)|\[.*\]")
_UNIT = re.compile(
    r"(?i)[%‰°].{0,6}|deg.{0,8}|[kcdmµμunp]?(?:[gmlsvaw]|mol|pa|hz|bar)[23²³]?|[kchd]|min|sec|hrs?|pp[mbt]|rpm"
    r"|psi|ntu|psu|rfu|rlu|a\.?u\.?|od|mmhg|(?:second|minute|hour|day|week|month|year|met(?:er|re)|count)s?"
    r"|[\w%]{1,5} ?/ ?[\w/]{1,8}|\(.*\)|\[.*\]"
)


def is_lower_header(upper: Sequence[str], lower: Sequence[str], below: Sequence[Row]) -> bool:
    """Whether the upper row names groups of columns, and the lower one tells them apart."""
    if not below or not names_columns(lower, below) or not any(above_values(lower, below)):
        return False
    first = next(at for at, cell in enumerate(upper) if cell)
    over = [cell_at(upper, at) for at, cell in enumerate(lower) if at >= first and is_word(cell)]
    has_repeats = len(set(over)) < len(over) and not all(map(_UNIT.fullmatch, filled(lower)))
    stands_apart = not cell_at(lower, first) or cell_at(lower, first) == upper[first] or _repeats(lower)
    return ("" in over or has_repeats) and stands_apart


def is_upper_header(upper: Row, lower: Row, merged: Sequence[Span]) -> bool:
    """Whether names need the row above them. Where they do not, it is a title."""
    if upper[0] + 1 != lower[0]:
        return False
    if any(span.top == upper[0] and span.bottom == lower[0] for span in merged):
        return True
    return _repeats(lower[1]) and not _repeats(joined_names([upper, lower], merged, set()))


def _repeats(cells: Sequence[str]) -> bool:
    return len(set(filled(cells))) < len(filled(cells))


def joined_names(rows: Sequence[Row], merged: Sequence[Span], landmarks: Set[str]) -> list[str]:
    """A heading reaches as far as its merged cell, else to the next. An expected name stands alone."""
    width = max(len(cells) for _, cells in rows)
    names = [cell_at(rows[-1][1], at) for at in range(width)]
    for line, cells in reversed(rows[:-1]):
        ends = {span.left: span.right for span in merged if span.top == line and span.left < span.right}
        heading, end = "", -1
        for at, name in enumerate(names):
            if own := cell_at(cells, at):
                heading, end = own, ends.get(at, at) if ends else width
            if at > end or not (own or name) or name == heading or name_key(name) in landmarks:
                continue
            stands_alone = own and name_key(own) in landmarks and _UNIT.fullmatch(name)
            names[at] = own if stands_alone else f"{heading} {name}".strip()
    return names


def describes_columns(cells: Sequence[str], names: Sequence[str], below: Sequence[Row]) -> str | None:
    """What a row under the header holds in place of data: "units" or "labels"."""
    if any(is_reading(cell) or cell[0] in "<>" for cell in filled(cells)):
        return None
    above = above_values(cells, below)
    if not any(above):
        return None
    first, ids = cells[0], [row[0] for _, row in below[:20]]
    has_no_id = first.lower() in ("", "unit", "units") and all(ids)
    if has_no_id or all(map(_BRACKETED.fullmatch, filled(cells))):
        return "units"
    if all(cell.startswith('{"') for cell in cells):
        return "labels"  # as survey tools write them
    words = list(filter(is_word, above))
    if len(set(words)) > 1 and all(map(_UNIT.fullmatch, words)) and not has_digit(first):
        return "units"
    own, name = name_key(first), name_key(names[0])
    echoes_name = len(min(own, name, key=len)) > 1 and (own in name or name in own)
    is_unlike_ids = not has_digit(first) and 2 * sum(map(has_digit, ids)) > len(ids)
    if not words or not (is_unlike_ids or not is_word(first) or (echoes_name and not has_digit(first))):
        return None
    if all(map(_UNIT.fullmatch, words)):
        return "units"
    are_distinct = len(set(words)) == len(above) and (len(words) > 1 or echoes_name)
    return "labels" if are_distinct and all(cells[: len(names)]) else None
