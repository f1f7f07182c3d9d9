import numpy as np
import pyarrow as pa
import pytest

from fewlabels.tables import encode_chunk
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
