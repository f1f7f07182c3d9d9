"""Any table in any dialect reads back equal, and no bytes raise anything but a TableError."""

import csv
import gzip
import io
import json
import unicodedata

from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from fewlabels.tables import TableError
from tests.tables.files import parquet, write_xlsx, xlsx


def examples(count):
    return settings(
        max_examples=count,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


ALPHABET = "abXY01 ,;|\t\n\"'=-.#{[éß€"
TEXTS = st.text(ALPHABET, max_size=8).map(lambda text: unicodedata.normalize("NFC", f"w{text}z"))
IDS = st.text(ALPHABET, min_size=1, max_size=6).filter(lambda text: text == text.strip())
CELLS = {
    "number": st.floats(allow_nan=False, allow_infinity=False),
    "boolean": st.booleans(),
    "date": st.dates().filter(lambda day: day.year > 1000).map(str),
    "words": TEXTS,
}


@st.composite
def tables(draw):
    ids = draw(st.lists(IDS, min_size=1, max_size=6, unique=True))
    columns = {"id": ids}
    for at, kind in enumerate(draw(st.lists(st.sampled_from(list(CELLS)), min_size=1, max_size=4))):
        cells = st.lists(st.none() | CELLS[kind], min_size=len(ids), max_size=len(ids))
        columns[f"{kind} {at}"] = draw(cells)
    return columns


def rows_of(columns):
    return list(zip(*columns.values(), strict=True))


def as_read(table):
    return {"id": table.ids} | table.cells


@examples(100)
@given(
    columns=tables(),
    delimiter=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    packed=st.booleans(),
)
def test_csv_round_trip(read, columns, delimiter, decimal, encoding, line_end, quoting, packed):
    # Byte for byte, such a cell can also be two rows with stray quotation marks.
    texts = [cell for cells in columns.values() for cell in cells if isinstance(cell, str)]
    assume(delimiter in ",;" or not any(delimiter in cell and "\n" in cell for cell in texts))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerow(columns)
    for row in rows_of(columns):
        writer.writerow(repr(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row)
    data = text.getvalue().replace("\n", line_end).encode(encoding)
    data = gzip.compress(data) if packed else data
    try:
        table = read(data)
    except TableError as error:
        assert error.code == "ambiguous_file" or "set encoding" in error.detail
        table = read(data, decimal=decimal, encoding=encoding)
    assert as_read(table) == columns


@examples(40)
@given(columns=tables(), format=st.sampled_from(["array", "lines", "parquet"]))
def test_typed_round_trip(read, columns, format):
    records = [dict(zip(columns, row, strict=True)) for row in rows_of(columns)]
    files = {"array": json.dumps(records), "lines": "\n".join(map(json.dumps, records))}
    assert as_read(read(files.get(format) or parquet(columns))) == columns


@examples(10)
@given(columns=tables().filter(lambda columns: not any(row_id[0] == "'" for row_id in columns["id"])))
def test_xlsx_round_trip(read, columns):
    assert as_read(read(write_xlsx(list(columns), rows_of(columns)))) == columns


SAMPLES = [
    b'id;value;note\r\na;1,5;"x\r\ny"\r\nb;2;03.04.2026\r\n',
    b'{"rows": [{"id": "a", "value": 1.5, "note": ["x"]}]}',
    "id\tvalue\na\t1\n".encode("utf-16"),
    gzip.compress(b"id,value\na,1\n", mtime=0),
    parquet({"id": ["a", "b"], "value": [1.5, None]}),
    xlsx([["id", "value"], ["a", 1.5]]),
]


@st.composite
def damaged_files(draw):
    data = bytearray(draw(st.sampled_from(SAMPLES)))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 3))] = draw(st.binary(max_size=3))
    return bytes(data)


@examples(120)
@given(data=st.binary() | st.text(ALPHABET + "\r\0]}:").map(str.encode) | damaged_files())
def test_any_bytes_are_read_or_refused(read, measure, data):
    for reader in (read, measure):
        try:
            reader(data)
        except TableError as error:
            assert error.detail.encode().endswith(b".")
