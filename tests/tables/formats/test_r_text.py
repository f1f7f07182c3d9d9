"""Tables as R writes them."""

import io
import os
import shutil
import subprocess
from itertools import product

import polars as pl
import pytest

from fewlabels.tables import write_worksheet
from fewlabels.tables.writers.worksheet import Box, Stamp
from tests.tables.files import LAB, refused

STAMP = Stamp("ds_5f0c2a9e41b7d386", "st_9b1e77c0d2a45f18", "ba_3c8d10f6e97a2b54")
SEPARATORS = {"space": " ", "tab": "\\t", "comma": ",", "semicolon": ";", "pipe": "|"}
DIALECTS = list(product(SEPARATORS, ["TRUE", "FALSE"], ["TRUE", "FALSE"]))
SCRIPT = """
pool <- data.frame(dose = c(1.5, NA, 3.5), n = c(20L, 25L, 30L), site = c("north", "south", "north"))
rownames(pool) <- c("S1", "S2", "S3")
write.table(data.frame(x = c(1.5, NA), size = c('5" pipe, long', "a b")), "escaped", na = "")
write.table(pool, "decimal commas", dec = ",")
write.csv2(pool, "csv2")
sheet <- read.csv("worksheet.csv")
sheet$value[1] <- 2.5
write.csv(sheet, "filled.csv")
"""


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    if not shutil.which("Rscript") and not os.environ.get("CI"):
        pytest.skip("Rscript is not on PATH")
    folder = tmp_path_factory.mktemp("r")
    columns = list(map(pl.Series, (["17", "4"], [0.5, None], ["u", "v"])))
    write_worksheet(
        "csv",
        sheet := io.BytesIO(),
        id_header="Sample ID",
        covariates=["dose", "status"],
        blocks=[columns],
        boxes=[Box("y", "linear", None)],
        stamp=STAMP,
    )
    (folder / "worksheet.csv").write_bytes(sheet.read())
    calls = [
        f'write.table({table}, "{table} {name} {quote} {labels}", sep = "{SEPARATORS[name]}", '
        f"quote = {quote}, row.names = {labels})"
        for table in ("pool", "sheet")
        for name, quote, labels in DIALECTS
    ]
    (folder / "write.R").write_text(SCRIPT + "\n".join(calls))
    subprocess.run(["Rscript", "write.R"], cwd=folder, check=True)
    return folder


POOL = {"dose": [1.5, None, 3.5], "n": [20, 25, 30], "site": ["north", "south", "north"]}
LABELS = {"column_1": ["S1", "S2", "S3"]}


def test_write_table(read, from_r):
    for name, quote, labels in DIALECTS:
        expected = LABELS | POOL if labels == "TRUE" else POOL
        assert read(from_r / f"pool {name} {quote} {labels}").cells == expected, (name, quote, labels)
    assert read(from_r / "decimal commas").cells == read(from_r / "csv2").cells == LABELS | POOL
    assert read(from_r / "escaped").cells == {
        "column_1": ["1", "2"],
        "x": [1.5, None],
        "size": ['5" pipe, long', "a b"],
    }


def test_a_worksheet_comes_back_from_r(measure, from_r):
    for name in ["filled.csv", *(f"sheet {' '.join(dialect)}" for dialect in DIALECTS)]:
        file = measure(from_r / name, id_column="Sample ID", covariates=["dose", "status"])
        assert file.provenance.stamps == {STAMP}, name
        found = [(entry.row_id, entry.value, entry.status, entry.note) for entry in file.entries]
        assert found == [("17", 2.5, None, None), ("4", None, None, None)], name


def test_row_labels(read):
    table = read(LAB / "r_row_names.tsv", id_column="column_1")
    assert (table.ids, table.cells["dose"]) == (["S1", "S2", "S3", "S4"], [1.5, 2.5, 3.5, 4.5])
    with refused("invalid_table", "it has 4 cells"):
        read(LAB / "r_row_names.tsv", row_labels=False)


@pytest.mark.parametrize(
    "text", ["id\tvalue\n1\t5\t6\n2\t7\t8\n", "x,y\n1,1,5\n2,2,5\n", "n,who\n1,Doe, J\n2,Roe, K\n"]
)
def test_a_header_may_as_well_lack_its_last_name(read, text):
    with refused("invalid_table", "row_labels=true"):
        read(text)
    assert read(text, row_labels=True).cells["column_1"] == ["1", "2"]
