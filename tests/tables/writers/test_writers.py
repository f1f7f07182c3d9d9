import io

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

from fewlabels.pool.catalogue import CATALOGUE
from fewlabels.tables import content_disposition, write_csv, write_worksheet
from fewlabels.tables.writers.worksheet import Box, Stamp
from tests.tables.files import saved, write_xlsx

STAMP = Stamp("ds_5f0c2a9e41b7d386", "st_9b1e77c0d2a45f18", "ba_3c8d10f6e97a2b54")
IDS = [
    "=1+1",
    "-5",
    "'x",
    "0123",
    "'=x",
    "''-2",
    "+1",
    "@a",
    "1E5",
    "NA",
    'a,"b"',
    "Öl;=1",
    "<r>&</r>",
    "_x0041_",
]


def sheet_of(data):
    return openpyxl.load_workbook(io.BytesIO(data)).active


def worksheet(format, family="linear", labels=None, covariates=("dose",)):
    columns = [pl.Series(IDS), *[pl.Series([0.5] * len(IDS))] * len(covariates)]
    write_worksheet(
        format,
        file := io.BytesIO(),
        id_header="id",
        covariates=covariates,
        blocks=[columns],
        boxes=[Box("y", CATALOGUE[family].measure, labels)],
        stamp=STAMP,
    )
    return file.read()


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_ids_come_back_from_a_worksheet(measure, format):
    file = measure(worksheet(format))
    assert [(entry.row_id, entry.value) for entry in file.entries] == [(row_id, None) for row_id in IDS]
    assert file.provenance.stamps == {STAMP}


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_ids_notes_and_every_digit_come_back_from_an_export(measure, write):
    rows = [(row_id, 0.1 + 0.2, row_id) for row_id in IDS]
    entries = measure(write(["id", "value", "note"], rows)).entries
    assert [(entry.row_id, entry.value, entry.note) for entry in entries] == rows


def test_text_is_never_a_formula():
    texts = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", "{=1}", "http://example.org"]
    cells = [row[0] for row in sheet_of(write_xlsx(["=x"], [[text] for text in texts])).rows]
    assert [(cell.data_type, cell.value) for cell in cells] == [("s", text) for text in ["=x", *texts]]
    frame = pd.read_csv(io.BytesIO(write_csv(["=x"], [[text] for text in texts[:5]])))
    assert list(frame["'=x"]) == ["'" + text for text in texts[:5]]


def test_csv_is_plain():
    row = [None, np.True_, np.int64(3), np.float64(-1e-20), float("nan")]
    assert write_csv(list("abcde"), [row]) == b"a,b,c,d,e\r\n,TRUE,3,-1e-20,\r\n"
    assert write_csv(["Öl"], []).startswith(b"\xef\xbb\xbf")


@pytest.mark.parametrize(
    ("family", "labels", "kind", "formula"),
    [
        ("linear", None, "decimal", "-1e+307"),
        ("poisson", None, "whole", "0"),
        ("logistic", None, "list", '"0,1"'),
        ("logistic", ("dead", "alive"), "list", '"dead,alive"'),
        ("logistic", ('a"&B1', "b,c"), "list", '"0,1"'),
    ],
)
def test_excel_worksheet(family, labels, kind, formula):
    sheet = sheet_of(worksheet("xlsx", family, labels))
    assert [cell.value for cell in sheet[1]] == ["id", "dose", "value", "status", "note"]
    assert {(cell.data_type, cell.number_format) for cell in sheet["A"]} == {("s", "@")}
    assert sheet.freeze_panes == "B2"
    value, status = sheet.data_validations.dataValidation
    assert (str(value.sqref), value.type, value.formula1) == (f"C2:C{len(IDS) + 1}", kind, formula)
    assert status.formula1 == '"failed,unmeasurable"'


def test_covariates_named_like_the_sheets_own_columns(measure):
    covariates = ["Value", "status", "note", "mode"]
    sheet = sheet_of(worksheet("xlsx", covariates=covariates))
    sheet["F2"], sheet["G3"], sheet["H3"] = 7.5, "failed", "cracked"
    first, second, *_ = measure(saved(sheet.parent), covariates=covariates).entries
    assert (first.value, first.status, first.mode) == (7.5, None, None)
    assert (second.value, second.status, second.note) == (None, "failed", "cracked")


def test_content_disposition():
    assert content_disposition("batch 1.csv") == 'attachment; filename="batch 1.csv"'
    assert content_disposition('a"\r\nX: y/.csv') == 'attachment; filename="a___X_ y_.csv"'
    assert content_disposition("Öl.csv") == "attachment; filename=\"Ol.csv\"; filename*=UTF-8''%C3%96l.csv"


@pytest.mark.parametrize("omitted", ["status", "note"])
def test_a_covariate_left_out_of_the_worksheet_does_not_hide_its_columns(measure, omitted):
    filled = worksheet("csv").replace(b"0.5,,,", b"0.5,,failed,cracked")
    entry = measure(filled, covariates=["dose", omitted]).entries[0]
    assert (entry.status, entry.note) == ("failed", "cracked")
