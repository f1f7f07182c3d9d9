import numpy as np
import pyarrow as pa
import pytest

from fewlabels.tables import ROW_ID, encode_chunk
from tests.tables.files import decoded


def test_a_chunk_is_compressed_only_where_that_pays():
    values = np.random.default_rng(0).normal(size=20_000)
    noise, steps = pa.table({"x": values}), pa.table({"x": values.round()})
    assert len(encode_chunk(steps)) < 0.6 * steps.nbytes
    assert values.tobytes() in encode_chunk(noise)
    assert [decoded(encode_chunk(table)) for table in (noise, steps)] == [noise, steps]


@pytest.mark.parametrize("odd", [1.5, None, -0.0, 0.1 + 0.2, 3e9, 1e-7, 1e308, 5e-324])
def test_typed_decimals_take_half_the_room_and_come_back_bit_for_bit(odd):
    typed = [float(f"{value:.6f}") for value in np.random.default_rng(0).normal(size=5000)]
    table = pa.table({"typed": typed, "odd": [*typed[1:], odd], "blank": pa.nulls(5000, pa.float64())})
    data = encode_chunk(table)
    assert decoded(data).schema.equals(table.schema, check_metadata=True)
    assert repr(decoded(data).to_pydict()) == repr(table.to_pydict())
    assert len(data) < 5000 * (9 if odd in (1.5, None) else 13)


@pytest.mark.parametrize("least", [0, -7, -(2**31) + 1, 2**31 - 2**25])
@pytest.mark.parametrize(
    ("span", "width"), [(255, 1), (256, 2), (2**16 - 1, 2), (2**16, 3), (2**24 - 1, 3), (2**24, 4)]
)
@pytest.mark.parametrize("gaps", [0, 0.3])
def test_numbers_take_the_bytes_that_their_range_needs(least, span, width, gaps):
    random = np.random.default_rng(span)
    values = least + np.append(random.integers(0, span, 8000), [0, span])
    missing = np.append(random.random(8000) < gaps, [False, False])
    table = pa.table({"x": pa.array(values.astype(float), mask=missing)})
    data = encode_chunk(table)
    assert decoded(data) == table
    assert len(data) < 8000 * (width + 0.3)


def test_numbers_as_far_apart_as_can_be_packed():
    table = pa.table({"x": [2.0**31 - 1, -(2.0**31), None]})
    assert decoded(encode_chunk(table)) == table


def test_ids_that_count_up_take_no_room():
    table = pa.table({ROW_ID: [str(number) for number in range(995, 9000)]})
    assert len(data := encode_chunk(table)) < 500
    assert decoded(data) == table


@pytest.mark.parametrize(
    "ids",
    ["1 3 2 4", "07 8 9", "07", "7 08 9", "1 x 3", "-1 0 1", "0 1", "١ ٢", "1.0 2", f"{10**19} {10**19 + 1}"],
)
def test_other_ids_are_kept_as_written(ids):
    table = pa.table({ROW_ID: ids.split()})
    assert decoded(encode_chunk(table)) == table
