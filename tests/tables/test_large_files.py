"""Files of many blocks: late surprises, line numbers and chunk boundaries."""

import json

import numpy as np
import pytest

from fewlabels.tables import Limits, ReadOptions, chunks, encode_chunk, read_dataset
from tests.tables.files import decoded, parquet, refused

ROWS = 9000


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr("fewlabels.tables.formats.delimited.BLOCK_BYTES", 2**14)


def ending_in(last, cell="{}", delimiter=",", rows=ROWS):
    body = "".join(f"r{at}{delimiter}{cell.format(at % 7 + 1)}\n" for at in range(rows))
    return f"id{delimiter}x\n{body}{last}\n"


@pytest.mark.parametrize(
    ("last", "value"),
    [
        ("z,2.5", 2.5),
        ("z,NA", None),
        ("z,nan", None),
        ("z,−2", -2),
        ('z,"2,5"', 2.5),
        ("z, 3 ", 3),
        ("z", None),
    ],
)
def test_a_surprise_in_the_last_block(read, last, value):
    assert read(ending_in(last)).cells["x"] == [at % 7 + 1 for at in range(ROWS)] + [value]


@pytest.mark.parametrize("last", ["z,oops", "z,inf", "z,1,5", ",1", "r0,1", 'z,"1'])
def test_a_fault_in_the_last_block_names_its_line(read, last):
    with refused("invalid_table", str(ROWS + 2)):
        read(ending_in(last))


def test_a_column_that_turns_into_words_keeps_its_spelling(read):
    table = read(ending_in("\n".join(f"s{at},word" for at in range(ROWS + 1)), cell="0{}.0"))
    assert (table.types["x"], table.cells["x"][ROWS - 1]) == ("category", f"0{(ROWS - 1) % 7 + 1}.0")


def test_a_late_decimal_comma_makes_earlier_points_doubtful(read):
    with refused("ambiguous_file", "1.250"):
        read(ending_in("z\t2,5", cell="{}.250", delimiter="\t"))


def test_missing_marks_throughout(read):
    rows = "".join(f"{'NA' if at % 5 == 0 else at},NA\n" for at in range(ROWS))
    assert read("x,site\n" + rows).cells == {
        "x": [None if at % 5 == 0 else at for at in range(ROWS)],
        "site": ["NA"] * ROWS,
    }


def test_lines_are_counted_through_cells_that_span_them(read):
    with refused("invalid_table", f"lines 2 and {2 * ROWS + 3}"):
        read(ending_in("\nr0,u", cell='"one,\n""{}"""'))


def test_chunks_do_not_depend_on_the_format(read, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_ROWS", 4000)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 300_000)
    x = np.random.default_rng(1).normal(size=ROWS).tolist()
    note = ["n" * (1 if at < 5000 else 200) for at in range(ROWS)]
    files = [
        "x,note\n" + "".join(f"{a!r},{b}\n" for a, b in zip(x, note, strict=True)),
        json.dumps([{"x": a, "note": b} for a, b in zip(x, note, strict=True)]),
        parquet({"x": x, "note": note}, row_group_size=777),
    ]
    first, *others = (read(file, first_number=11) for file in files)
    assert first.cells["x"] == x
    assert first.ids == [str(number) for number in range(11, ROWS + 11)]
    assert len(first.chunks[0]) == 4000 > len(first.chunks[1])
    assert all(chunk.nbytes <= 300_000 for chunk in first.chunks)
    assert all(other.chunks == first.chunks for other in others)
    assert [decoded(encode_chunk(chunk)) for chunk in first.chunks] == first.chunks


@pytest.mark.parametrize("first", [1, 95, 99_990])
def test_row_numbers_weigh_what_they_would_as_ids_in_the_file(read, monkeypatch, first):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 1000)
    numbered = read("x\n" + "0.5\n" * 1200, first_number=first)
    named = read("id,x\n" + "".join(f"{first + at},0.5\n" for at in range(1200)))
    assert numbered.chunks == named.chunks and len(named.chunks) > 20


def test_scratch_is_removed(save):
    path = save("x\n1\n")
    with read_dataset(path, ReadOptions(), Limits()):
        assert len(list(path.parent.iterdir())) == 2
    with refused("invalid_table"), read_dataset(path, ReadOptions(id_column="id"), Limits()):
        pass
    assert list(path.parent.iterdir()) == [path]
