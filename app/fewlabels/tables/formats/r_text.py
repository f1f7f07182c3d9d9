"""Text as R's `write.table` leaves it: unnamed row labels, spaces between cells, and escaped quotes."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.formats.csv_rows import may_be_shifted, text_lines
from fewlabels.tables.layout.looks_like import id_likeness, is_value, is_word
from fewlabels.tables.layout.table_start import Layout

_QUOTED_NAMES = re.compile(r'"[^"]*"(?:([,;|\t ])"[^"]*"(?:\1"[^"]*")*)?\n')


def quoted_header_mark(line: str) -> str | None:
    """What separates the names if all are quoted, as R has them; "" if there is only one."""
    found = _QUOTED_NAMES.fullmatch(line)
    return found and (found[1] or "")


def has_bare_na(sample: Sequence[str], delimiter: str) -> bool:
    """Under quoted names, an NA without quotes is R's missing value."""
    pattern = re.compile(rf"{re.escape(delimiter)}NA({re.escape(delimiter)}|$)")
    return bool(sample) and quoted_header_mark(sample[0]) is not None and any(map(pattern.search, sample))


def as_plain_csv(path: Path, sample: Sequence[str], delimiter: str, reading: OpenFile) -> tuple[Path, str]:
    """The file to parse and its delimiter. R's single spaces become tabs: two stand around a blank cell."""
    if delimiter != " " or not sample or quoted_header_mark(sample[0]) not in ("", " "):
        return path, delimiter
    has_escapes = not _is_even(sample)
    if has_escapes and not _is_even([_doubled(line) for line in sample]):
        return path, delimiter
    target, inside = reading.scratch / "plain", 0
    with path.open("rb") as file, target.open("wb") as plain:
        for line in text_lines(file, reading.limits):
            parts = (_doubled(line) if has_escapes else line).split('"')
            parts[inside::2] = [part.replace(" ", "\t") for part in parts[inside::2]]
            inside = (inside + len(parts) - 1) % 2
            plain.write('"'.join(parts).encode())
    return target, "\t"


def _doubled(line: str) -> str:
    return line.replace('\\"', '""')


def _is_even(lines: Sequence[str]) -> bool:
    """Whether the lines are strict CSV, with rows as wide as the header or one cell wider."""
    try:
        header, *rows = map(len, csv.reader(lines, delimiter=" ", strict=True))
    except csv.Error:
        return False
    return set(rows) in ({header}, {header + 1})


def has_row_labels(layout: Layout, sample: Sequence[str], delimiter: str, reading: OpenFile) -> bool:
    """Whether each row starts with a label that has no name. The header might instead lack its last name."""
    if reading.options.row_labels is not None:
        return reading.options.row_labels and bool(layout.headings)
    rows, names = [cells for _, cells in layout.body], layout.names
    labels = [cells[0] for cells in rows]
    if any(len(cells) != len(names) + 1 for cells in rows) or not all([*names, *labels]):
        return False
    if len(set(labels)) < len(labels):
        return False
    are_counted = labels == [str(number) for number in range(1, len(rows) + 1)]
    if len(sample) > 1 and quoted_header_mark(sample[0]) is not None and sample[1].startswith('"'):
        return any(cells[-1] for cells in rows) or (are_counted and not sample[1].endswith(f'"{delimiter}\n'))
    if not any(cells[-1] for cells in rows):
        return False
    if delimiter == ",":
        # An unquoted decimal comma, or a comma in prose, also makes each row one cell longer.
        may_be_split = all(may_be_shifted(cells, ",", reading) for cells in rows)
        if any(", " in line for line in sample) or (may_be_split and not (are_counted and len(names) > 3)):
            return False
    if id_likeness(names[0]):
        return are_counted and (len(names) > 3 or all(is_word(cells[1]) for cells in rows))
    return are_counted or not any(map(is_value, labels))
