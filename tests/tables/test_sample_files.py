from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fewlabels.tables import Censored, write_csv
from tests.shared_data import shared_file
from tests.tables.files import refused, write_xlsx

INPUTS = Path(__file__).parent / "inputs"


def test_ids_stay_as_typed(read):
    assert read(INPUTS / "ids_as_typed.csv").ids == ["0123", "123", "1E5", "NA", "12345678901234567890"]


def test_na_is_a_level_among_words_and_missing_among_numbers(read):
    assert read(INPUTS / "na_is_a_level.csv").cells == {
        "region": ["NA", "EU", "NA", "APAC"],
        "ligand": ["None", "XPhos", "XPhos", None],
        "dose": [1, None, 3, 4],
    }


def test_german_excel(read):
    table = read(INPUTS / "german_excel.csv", id_column="Probe")
    assert table.ids == ["P-1", "P-2", "P-3"]
    assert table.cells == {"Temperatur (°C)": [21.5, 1021.25, -0.75], "Lösung": ["Wasser", "Öl", "Wasser"]}
    assert all(guess in table.notices for guess in ("title row", "cp1252", "decimal comma", "semicolon"))


def test_unicode_text(read):
    assert read(INPUTS / "unicode_text.txt").cells == {"µg per L": [0.5, 1.5], "passed": [True, False]}


def test_dashes_are_missing_numbers(read):
    table = read(INPUTS / "dashes_in_numbers.csv")
    assert table.cells == {"yield": [None, 1, 2, None, 3]}
    assert "'-' were read as missing" in table.notices


def test_late_decimal(read):
    counts = read(INPUTS / "late_decimal.csv").cells["count"]
    assert (len(counts), counts[-1]) == (3001, 2.5)


def test_repeated_id(read):
    with refused("invalid_table", "'A1'", "lines 2 and 4") as caught:
        read(INPUTS / "repeated_id.csv")
    assert [(fault.line, fault.value) for fault in caught.value.faults] == [(2, "A1"), (4, "A1")]


def test_below_detection_is_a_limit(measure):
    entries = measure(INPUTS / "below_detection.csv").entries
    assert [(entry.line, entry.value) for entry in entries] == [(2, 0.4), (3, Censored(below=0.05)), (4, 0.9)]


def test_formula_text(read):
    table = read(INPUTS / "formula_text.csv")
    assert table.cells == {"note": ["=1+1", "<b>bold</b>"], "x": [-2.5, 3]}
    rows = list(zip(table.ids, *table.cells.values(), strict=True))
    assert write_csv(["id", "note", "x"], rows) == b"id,note,x\r\na,'=1+1,-2.5\r\nb,<b>bold</b>,3\r\n"
    assert read(write_xlsx(["id", "note", "x"], rows)).cells == table.cells


@pytest.mark.parametrize(
    ("name", "header"),
    [("aqsoldb.csv.gz", 0), ("superconductivity_part.csv.gz", 0), ("susy_1k.csv", None)],
)
def test_real_csv_agrees_with_pandas(read, name, header):
    table = read(shared_file(name))
    expected = pd.read_csv(shared_file(name), header=header)
    numbers = [table.cells[column] for column, kind in table.types.items() if kind == "number"]
    np.testing.assert_allclose(np.transpose(numbers), expected.select_dtypes("number"), rtol=1e-12)
    if "ID" in expected:
        assert table.ids == list(expected["ID"])
        assert (table.types["SMILES"], table.types["Group"]) == ("text", "category")


def test_suzuki(read):
    table = read(shared_file("suzuki.xlsx"))
    assert len(table.ids) == 5760
    assert {"None", "P(Ph)3"} < set(table.cells["Ligand_Short_Hand"])
    assert sum(column.missing for column in table.columns) == 480


def test_concrete(read):
    table = read(shared_file("concrete.xls"))
    assert (len(table.ids), set(table.types.values())) == (1030, {"number"})
    assert table.cells["Concrete compressive strength(MPa, megapascals)"][0] == 79.98611076
