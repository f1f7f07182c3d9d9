import numpy as np
import pyarrow as pa

from fewlabels.tables import decode_chunk, encode_chunk


def test_a_chunk_is_compressed_only_where_that_pays():
    values = np.random.default_rng(0).normal(size=20_000)
    noise, steps = pa.table({"x": values}), pa.table({"x": values.round()})
    assert len(encode_chunk(steps)) < 0.6 * steps.nbytes
    assert values.tobytes() in encode_chunk(noise)
    assert [decode_chunk(encode_chunk(table)) for table in (noise, steps)] == [noise, steps]
