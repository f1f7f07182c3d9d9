"""Files written by other libraries than the ones that read them."""

import io
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from fewlabels.chunks.rows import ChunkRows
from fewlabels.tables import TableError, decode_chunk, write_table

TOOLS = Path(__file__).parent / "inputs" / "tools"
LAB = Path(__file__).parent / "inputs" / "lab"  # synthetic files, each of a kind that labs save


class Shown(NamedTuple):
    """A number under a number format, and the text that it gives."""

    value: float
    format: str
    text: str = ""


def xlsx(rows=None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, content in (sheets or {"Sheet": rows}).items():
        sheet = workbook.create_sheet(name)
        for row in content:
            sheet.append(row)
    return saved(workbook)


def workbook(format, rows, merged=(), hidden=()):
    """Text that starts with = is a formula without a result, and with # an error. Places count from 0."""
    return {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[format](rows, merged, hidden)


def _xlsx(rows, merged, hidden):
    sheet = openpyxl.Workbook().active
    for at, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            if isinstance(cell, Shown):
                sheet.cell(at, column, cell.value).number_format = cell.format
            else:
                sheet.cell(at, column, cell)
        sheet.row_dimensions[at].hidden = at - 1 in hidden
    for top, left, bottom, right in merged:
        sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return saved(sheet.parent)


def _xls(rows, merged, hidden):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    sheet.merged_ranges.extend((top, bottom, left, right) for top, left, bottom, right in merged)
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            if isinstance(cell, Shown):
                sheet.write(at, column, cell.value, xlwt.easyxf(num_format_str=cell.format))
            elif str(cell).startswith("#"):
                sheet.row(at).set_cell_error(column, cell)
            elif cell is not None:
                sheet.write(at, column, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
        sheet.row(at).hidden = at in hidden
    return saved(book)


def _ods(rows, merged, hidden):
    document, table = OpenDocumentSpreadsheet(), Table(name="Sheet")
    document.spreadsheet.addElement(table)
    covered = {
        (r, c) for t, left, b, right in merged for r in range(t, b + 1) for c in range(left, right + 1)
    }
    spans = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merged}
    for at, row in enumerate(rows):
        table.addElement(line := TableRow(visibility="collapse" if at in hidden else "visible"))
        for column, value in enumerate(row):
            cell = CoveredTableCell() if (at, column) in covered - spans.keys() else _ods_cell(value)
            for side, count in zip(("rows", "columns"), spans.get((at, column), ()), strict=False):
                cell.setAttribute(f"number{side}spanned", count)
            line.addElement(cell)
    return saved(document)


def _ods_cell(value):
    if value is None or str(value).startswith("="):
        return TableCell(**{"formula": f"of:{value}"} if value else {})
    if isinstance(value, Shown):
        cell = TableCell(valuetype="percentage" if "%" in value.format else "float", value=value.value)
    elif str(value).startswith("#"):
        cell = TableCell(valuetype="string", stringvalue="", formula="of:=1/0")
    else:
        cell = (
            TableCell(valuetype="string")
            if isinstance(value, str)
            else TableCell(valuetype="float", value=value)
        )
    cell.addElement(P(text=value.text if isinstance(value, Shown) else str(value)))
    return cell


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def write_xlsx(header, rows):
    """As an export does."""
    write_table("xlsx", header, rows, file := io.BytesIO())
    return file.read()


def parquet(columns, **options):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file, **options)
    return file.getvalue()


@contextmanager
def refused(code, *phrases):
    with pytest.raises(TableError) as caught:
        yield caught
    assert caught.value.code == code, caught.value.detail
    for phrase in phrases:
        assert phrase in caught.value.detail


def decoded(data):
    rows = ChunkRows(decode_chunk(data))
    return rows.select(rows.names)
