"""One table reads the same however spreadsheets and pandas separate, quote and end its lines."""

import csv
from itertools import product

import pandas as pd
import pytest

from fewlabels.tables import Limits, ReadOptions, read_dataset

TEXTS = [
    "Arrived late, box dented.\nLid cracked, no refund yet.\nWill not reorder.",
    '"Great kettle, he said',
    "Fine; for the price; really.\n\nA bit loud; at night; sadly.",
    'a 5" lid | a 6" pot\nand then it broke."',
    "Saved in C:\\new\\\nby\tme",
    "# 1 gift\n7, 8, 9",
    "plain",
]
QUOTINGS = {
    "minimal": {},
    "all": {"quoting": csv.QUOTE_ALL},
    "text": {"quoting": csv.QUOTE_NONNUMERIC},
    "escaped": {"doublequote": False, "escapechar": "\\"},
    "all escaped": {"quoting": csv.QUOTE_ALL, "doublequote": False, "escapechar": "\\"},
    "only escaped": {"quoting": csv.QUOTE_NONE, "escapechar": "\\"},
}


def written(frame, quoting):
    """Excel keeps LF within cells. Other programs write the file's own line end there too."""
    for delimiter, end in product(",;\t|", ["\n", "\r\n", "\r", "\r\r\n"]):
        options = {"sep": delimiter, "decimal": "," if delimiter == ";" else ".", **QUOTINGS[quoting]}
        text = frame.to_csv(index=False, lineterminator="\n\v", **options)
        yield text.replace("\n\v", end)
        if end != "\n" and quoting != "only escaped":
            yield text.replace("\v", "").replace("\n", end)


@pytest.mark.parametrize("quoting", QUOTINGS)
def test_a_pool_with_text_of_several_lines(save, quoting):
    pool = {"text": TEXTS, "score": [(at + 1) / 4 for at in range(len(TEXTS))]}
    for text in written(pd.DataFrame({"id": range(1, len(TEXTS) + 1)} | pool), quoting):
        with read_dataset(save(text), ReadOptions(), Limits()) as dataset:
            [chunk] = dataset.chunks()
        assert chunk.to_pydict() == {"__row_id__": list("1234567")} | pool, text


@pytest.mark.parametrize("quoting", QUOTINGS)
def test_results_with_notes_of_several_lines(measure, quoting):
    rows = [(f"r{at}", at + 0.5 if at else None, note) for at, note in enumerate(TEXTS)]
    for text in written(pd.DataFrame(rows, columns=["id", "value", "note"]), quoting):
        assert [(entry.row_id, entry.value, entry.note) for entry in measure(text).entries] == rows, text
