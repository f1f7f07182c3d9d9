"""The sheet that a technician fills in and sends back."""

import io
from collections.abc import Sequence
from typing import Any, Literal

from fewlabels.stats.families import FAMILIES
from fewlabels.tables.columns import name_key
from fewlabels.tables.writers.sheets import Rows, csv_text, fill_sheet, new_sheet

TO_FILL = ("value", "status", "note")
_STATUSES = ["failed", "unmeasurable"]
_LARGEST = 1e307
_LONGEST_LIST = 255  # characters in a validation list


def covariate_header(name: str) -> str:
    return f"{name} (covariate)"


def write_worksheet(
    format: Literal["csv", "xlsx"],
    *,
    id_header: str,
    covariates: Sequence[str],
    rows: Rows,
    family: str,
    labels: tuple[str, str] | None = None,
) -> bytes:
    """Each row is `(row_id, *covariate values)`. Empty value, status and note columns are added."""
    if name_key(id_header) in TO_FILL:
        id_header = "row_id"
    reserved = {*TO_FILL, name_key(id_header)}
    shown = [covariate_header(name) if name_key(name) in reserved else name for name in covariates]
    header = [id_header, *shown, *TO_FILL]
    padded = ([*row, None, None, None] for row in rows)
    if format == "csv":
        # Always with a byte-order mark, so that Excel saves the notes as UTF-8 too.
        return csv_text(header, padded).encode("utf-8-sig", "replace")
    file = io.BytesIO()
    with new_sheet(file, "Worksheet") as (workbook, sheet):
        count = fill_sheet(workbook, sheet, header, padded)
        _prepare_entry(workbook, sheet, count, len(header) - len(TO_FILL), _value_rule(family, labels))
    return file.getvalue()


def _prepare_entry(workbook: Any, sheet: Any, rows: int, value_at: int, rule: dict[str, Any]) -> None:
    box = {"bg_color": "#FFFBE6", "border": 1, "border_color": "#CCCCCC"}
    open_cell, text_cell = workbook.add_format(box), workbook.add_format(box | {"num_format": "@"})
    for column, (width, style) in enumerate([(14, open_cell), (16, text_cell), (40, text_cell)], value_at):
        sheet.set_column(column, column, width)
        for row in range(1, rows + 1):
            sheet.write_blank(row, column, None, style)
    status = {
        "validate": "list",
        "source": _STATUSES,
        "error_message": "Choose failed (may be tried again) or unmeasurable, or leave it blank.",
    }
    for column, validation in enumerate([rule, status], value_at):
        sheet.data_validation(1, column, max(rows, 1), column, validation)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _value_rule(family: str, labels: tuple[str, str] | None) -> dict[str, Any]:
    reading = FAMILIES[family].reading
    if reading == "count":
        message = "Enter a count: a whole number, 0 or more."
        return {"validate": "integer", "criteria": ">=", "value": 0, "error_message": message}
    if reading == "class":
        # A list is stored as one quoted, comma-separated formula, which some labels cannot be part of.
        fits = labels and len(",".join(labels)) < _LONGEST_LIST and all(map(_fits_list, labels))
        return {
            "validate": "list",
            "source": list(labels) if labels and fits else ["0", "1"],
            "error_type": "warning",  # yes, no, true and false are accepted too
            "error_message": "Choose one of the two outcomes.",
        }
    message = "Enter a number. If there is none, leave this blank and choose a status."
    bounds = {"minimum": -_LARGEST, "maximum": _LARGEST}
    return {"validate": "decimal", "criteria": "between", "error_message": message} | bounds


def _fits_list(label: str) -> bool:
    return label.isprintable() and not set(label) & set('",') and not label.startswith(("=", "+", "-", "@"))
