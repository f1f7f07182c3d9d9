"""The sheet that a technician fills in and sends back."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple

import polars as pl

from fewlabels.measures.measure import Measure
from fewlabels.tables.columns import name_key
from fewlabels.tables.writers.blocks import append_csv, as_frame, with_typed_numbers
from fewlabels.tables.writers.sheets import Rows, fill_csv, fill_sheet, new_sheet

TO_FILL = ("value", "status", "note")
# A last column in CSV, and a property of the document in a workbook.
STAMP_NAME = "worksheet"
HOLDER_NAME = "claimed by"
_STATUSES = ["failed", "unmeasurable"]
_LARGEST = 1e307
_LONGEST_LIST = 255  # characters in a validation list
_ONE_OF_SEVERAL = {
    "error_type": "warning",
    "input_message": "A reading; or failed or unmeasurable, for this response alone.",
}


class Box(NamedTuple):
    """The column in which one response is filled in."""

    response: str
    measure: Measure
    # The lab's words for a no and a yes.
    labels: tuple[str, str] | None = None
    # What stands in it already, by the row's place.
    filled: Mapping[int, str] = {}
    # What a workbook says when one of its cells is chosen.
    hint: str | None = None


class Stamp(NamedTuple):
    dataset_id: str
    study_id: str
    batch_id: str

    def __str__(self) -> str:
        return "/".join(self)


def covariate_header(name: str) -> str:
    return f"{name} (covariate)"


def response_header(name: str) -> str:
    """A response's name, unless a file gives that name another meaning."""
    reserved = (*TO_FILL[1:], "reason", "mode", "corrects", "id", "rowid", STAMP_NAME)
    return f"{name} (response)" if name_key(name) in reserved else name


def write_worksheet(
    format: Literal["csv", "xlsx"],
    file: IO[bytes],
    folder: Path | None = None,
    *,
    id_header: str,
    covariates: Sequence[str],
    blocks: Iterable[Sequence[pl.Series]],
    boxes: Sequence[Box],
    stamp: Stamp,
    holders: Mapping[int, str] | None = None,
    instructions: str | None = None,
    status: str | None = None,
) -> None:
    """A block is some rows by columns, the ids first. Empty columns are added: values, a status and a note.

    `holders` says who has claimed a row, by its place. A `status` is filled in on every line. The file and
    the folder are as for `write_table`.
    """
    values = ["value"] if len(boxes) == 1 else [response_header(box.response) for box in boxes]
    to_fill = [*values, *TO_FILL[1:]]
    reserved = {*TO_FILL, *map(name_key, values), STAMP_NAME}
    if holders:
        reserved.add(name_key(HOLDER_NAME))
    if name_key(id_header) in reserved:
        id_header = "row_id"
    reserved.add(name_key(id_header))
    shown = [covariate_header(name) if name_key(name) in reserved else name for name in covariates]
    header = [id_header, *([HOLDER_NAME] if holders else []), *shown, *to_fill]
    padded = _padded(blocks, boxes, holders, status)
    if format == "csv":
        # Always with a byte-order mark, so that Excel saves the notes as UTF-8 too.
        fill_csv(file, [*header, STAMP_NAME], [])
        for columns in padded:
            append_csv(file, [*columns, _texts([str(stamp)] * len(columns[0]))])
    else:
        with new_sheet(file, "Worksheet", folder) as (workbook, sheet):
            rows = (row for columns in padded for row in as_frame(columns).iter_rows(buffer_size=50))
            _fill_workbook(workbook, sheet, header, rows, boxes, status)
            workbook.set_custom_property(STAMP_NAME, str(stamp))
            if instructions:
                # Beside the table, since a line above it or a second sheet would have to be read back.
                place = {
                    "visible": True,
                    "start_row": 1,
                    "start_col": len(header),
                    "width": 360,
                    "height": 240,
                }
                sheet.write_comment(0, len(header) - 1, instructions, place)
            sheet.set_footer(f"&L{stamp.batch_id}&RPage &P of &N")
    file.seek(0)


def _padded(
    blocks: Iterable[Sequence[pl.Series]],
    boxes: Sequence[Box],
    holders: Mapping[int, str] | None,
    status: str | None,
) -> Iterator[list[pl.Series]]:
    places = range(0)
    for ids, *cells in blocks:
        places = range(places.stop, places.stop + len(ids))
        held = [_texts(map(holders.get, places))] if holders else []
        to_fill = [
            *(map(box.filled.get, places) for box in boxes),
            *([cell] * len(ids) for cell in (status, None)),
        ]
        yield [ids, *held, *with_typed_numbers(cells), *map(_texts, to_fill)]


def _texts(cells: Iterable[str | None]) -> pl.Series:
    return pl.Series(list(cells), dtype=pl.String)


def _fill_workbook(
    workbook: Any,
    sheet: Any,
    header: Sequence[str],
    table: Rows,
    boxes: Sequence[Box],
    filled_status: str | None,
) -> None:
    look = {"bg_color": "#FFFBE6", "border": 1, "border_color": "#CCCCCC"}
    open_cell, text_cell = workbook.add_format(look), workbook.add_format(look | {"num_format": "@"})
    finished = workbook.add_format({"bg_color": "#EEEEEE", "font_color": "#595959"})
    looks = [(14, open_cell)] * len(boxes) + [(16, text_cell), (40, text_cell)]
    value_at = len(header) - len(looks)

    def mark_entry(row: int) -> None:
        for column, (_, style) in enumerate(looks, value_at):
            sheet.write_blank(row, column, None, style)
        for column, box in enumerate(boxes, value_at):
            if word := box.filled.get(row - 1):
                sheet.write_string(row, column, word, finished)
        if filled_status:
            sheet.write_string(row, value_at + len(boxes), filled_status, finished)

    rows = fill_sheet(workbook, sheet, header, table, mark_entry)
    for column, (width, _) in enumerate(looks, value_at):
        sheet.set_column(column, column, width)
    rules = [_value_rule(box.measure, box.labels) for box in boxes]
    for rule, box in zip(rules, boxes, strict=True):
        rule.update(_ONE_OF_SEVERAL if len(boxes) > 1 else {})
        if box.hint:
            rule["input_message"] = f"{box.hint} {rule.get('input_message', '')}".strip()
    status = {
        "validate": "list",
        "source": _STATUSES,
        "error_message": "Choose failed (may be tried again) or unmeasurable, or leave it blank.",
    }
    for column, validation in enumerate([*rules, status], value_at):
        sheet.data_validation(1, column, max(rows, 1), column, validation)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _value_rule(measure: Measure, words: tuple[str, str] | None) -> dict[str, Any]:
    labels = measure.classes or words
    if measure.kind == "count":
        message = "Enter a count: a whole number, 0 or more."
        return {"validate": "integer", "criteria": ">=", "value": 0, "error_message": message}
    if measure.is_choice:
        # A list is stored as one quoted, comma-separated formula, which some labels cannot be part of.
        fits = labels and len(",".join(labels)) < _LONGEST_LIST and all(map(_fits_list, labels))
        if measure.classes and not fits:
            return {"validate": "any"}
        return {
            "validate": "list",
            "source": list(labels) if labels and fits else ["0", "1"],
            "error_type": "warning",  # yes, no, true and false are accepted too
            "error_message": f"Choose one of the {'classes' if measure.classes else 'two outcomes'}.",
        }
    message = "Enter a number. If there is none, leave this blank and choose a status."
    bounds: dict[str, Any] = {"minimum": -_LARGEST, "maximum": _LARGEST}
    if measure.takes_limits:
        # Excel cannot check a limit, so it only asks whether text is meant.
        message = "This is not a number. Keep it if it is a limit, such as <0.05, >200 or ND."
        bounds["error_type"] = "information"
    return {"validate": "decimal", "criteria": "between", "error_message": message} | bounds


def _fits_list(label: str) -> bool:
    return label.isprintable() and not set(label) & set('",') and not label.startswith(("=", "+", "-", "@"))
