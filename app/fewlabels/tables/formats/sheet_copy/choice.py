"""Which sheet of a workbook holds the table."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from python_calamine import CalamineSheet

_ABOUT_DATA = re.compile(r"codebook|dictionary|readme|legend|metadata|instructions|^(notes|variables|key)$")
_Head = list[list[Any]]


def named_sheet(names: list[str], wanted: str) -> str | None:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    by_key = {_key(name): name for name in names}
    return wanted if wanted in names else (by_number | by_key).get(_key(wanted))


def best_sheet(
    names: list[str], load: Callable[[str], CalamineSheet], landmarks: list[list[str]]
) -> tuple[str | None, list[str]]:
    """The first sheet with the expected column names, else the largest; and all that hold anything.

    A codebook loses: it has those names too, but down its first column.
    """
    heads, sizes = {}, {}
    for name in reversed(names):
        sheet = load(name)
        heads[name] = sheet.to_python(nrows=50) if sheet.height > 1 else []
        sizes[name] = sheet.height * sheet.width

    def rank(name: str) -> tuple[bool, bool, int]:
        head = heads[name]
        is_codebook = any(_lists_columns(head, other) for key, other in heads.items() if key != name)
        is_about = is_codebook or bool(_ABOUT_DATA.search(_key(name)))
        for at, row in enumerate(head):
            keys = set(map(_key, row))
            if all(keys.intersection(map(_key, group)) for group in landmarks) and (
                len(landmarks) > 1 or not _continues_a_list(head, at, is_about)
            ):
                return True, True, 0
        return False, not is_about, sizes[name]

    filled = [name for name in names if sizes[name]]
    return max(filled, key=rank, default=None), filled


def _key(name: object) -> str:
    return re.sub(r"[\s_]+", "", str(name).casefold())


def _filled(row: Sequence[object]) -> list[object]:
    return [cell for cell in row if cell != ""]


def _continues_a_list(head: _Head, at: int, is_about: bool) -> bool:
    if not at:
        return False
    has_values = any(not isinstance(cell, str) for row in head[at + 1 :] for cell in row)
    return is_about or (len(_filled(head[at - 1])) >= len(_filled(head[at])) and not has_values)


def _lists_columns(head: _Head, other: _Head) -> bool:
    listed = {_key(row[0]) for row in head[1:] if isinstance(row[0], str)}
    header = max(map(_filled, other[:5]), key=len, default=[])
    return len(header) > 1 and all(_key(name) in listed for name in header[:20])
