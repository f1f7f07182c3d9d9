"""A file is called damaged only if it is."""

import gzip
import io
import pickle
import zipfile

import pyarrow as pa
import pytest

from fewlabels.tables import Limits
from tests.tables.files import LAB, parquet, refused, workbook

ROWS = [["id", "x"], ["a", 1]]


def archive(**parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return file.getvalue()


def locked_xls():
    """The record that announces encryption, in place of the one after the first."""
    return workbook("xls", ROWS).replace(b"\xe1\0\x02\0\xb0\x04", b"\x2f\0\x02\0\x01\0", 1)


SOUND = {
    "password": [
        LAB / "password.xlsx",
        locked_xls(),
        archive(**{"content.xml": "?", "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
    ],
    "Stata": [LAB / "table.dta", b"<stata_dta><header><release>118"],
    "SPSS": [b"$FL2@(#) IBM SPSS STATISTICS" + bytes(99)],
    "SAS": [bytes(12) + b"\xc2\xea\x81\x60" + bytes(99), b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!"],
    "format of R": [gzip.compress(b"X\n\0\0\0\x03\0\x04" + bytes(99))],
    "pickle": [pickle.dumps(ROWS)],
    "Word": [archive(**{"word/document.xml": "<a/>"})],
    "neither text nor": [bytes(range(1, 30)) * 9],
}


@pytest.mark.parametrize("cause", SOUND)
def test_a_sound_file_is_refused_with_its_cause(read, cause):
    for data in SOUND[cause]:
        with refused("unreadable_file", cause) as caught:
            read(data)
        assert "damaged" not in caught.value.detail


@pytest.mark.parametrize("format", ["xlsx", "xls"])
def test_a_file_that_is_cut_short_is_damaged(read, format):
    with refused("unreadable_file", "damaged"):
        read(workbook(format, ROWS)[:1500])


def test_a_memory_limit_is_not_damage(read):
    with refused("limit_exceeded", "FEWLABELS_MAX_WORKBOOK_MEMORY"):
        read(
            workbook("xls", [[f"cell {at}"] * 9 for at in range(3000)]),
            limits=Limits(max_workbook_memory=2**20),
        )


def test_bytes_are_left_out_unless_they_are_text(read):
    table = read(LAB / "bytes_column.parquet")
    assert (table.ids, table.cells) == (["S1", "S2"], {"dose": [1, 2]})
    assert "'digest'" in table.notices
    columns = {"id": [b"a", b"b"], "hash": pa.array([b"ab", b"\xff\xfe"], pa.binary(2)), "x": [1, 2]}
    table = read(parquet(columns))
    assert (table.ids, table.cells) == (["a", "b"], {"x": [1, 2]})
