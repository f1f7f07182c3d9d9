"""A chunk encoded in slices is what the encoding makes of its whole table."""

from functools import partial
from uuid import uuid4

import numpy as np
import pyarrow as pa
import pytest

from fewlabels.chunks.chunk import Chunk
from fewlabels.chunks.source import Source
from fewlabels.pool import basis
from fewlabels.pool.building import build_pool
from fewlabels.pool.model import Log, Model, Plain
from fewlabels.tables.packing import pack_chunk
from tests.sampling.studies import WORKSPACE, columns_of, number_table

ROWS = 250
BARE = [Plain("typed"), Plain("long"), Plain("flag")]


@pytest.mark.parametrize(
    ("model", "is_bare"),
    [
        (Model("linear", BARE), True),
        (Model("linear", BARE, intercept=False), True),
        (Model("linear", [*BARE, Plain("gaps")]), True),
        (Model("linear", [*BARE, Plain("site")]), False),
        (Model("linear", [Log("long")]), False),
        (Model("linear", BARE[:1]), True),
        (Model("linear", [Plain("gaps")]), True),
        (Model("linear", [Log("typed")]), False),
        (Model("poisson", BARE[:1], exposure="long"), False),
    ],
)
def test_slices_of_a_packed_chunk(model, is_bare, monkeypatch):
    monkeypatch.setattr(basis, "SLICE_ROWS", 40)
    monkeypatch.setattr(basis, "CELLS_AT_ONCE", 350)
    random = np.random.default_rng(0)
    table = number_table(
        random.normal(size=(ROWS, 1)),
        typed=random.normal(size=ROWS).round(3),
        long=random.lognormal(size=ROWS),
        flag=random.random(ROWS) < 0.5,
        gaps=pa.array(random.normal(size=ROWS).round(1), mask=random.random(ROWS) < 0.1),
        site=random.choice(["a", "b"], ROWS),
    )
    chunk = Chunk(uuid4().hex, 0, 0, ROWS, partial(pack_chunk, table))
    pool = build_pool(Source(WORKSPACE, [chunk], True), columns_of(table), model, max_terms=9, max_levels=9)
    parts = [encoded for _, encoded in basis.encoded_slices(pool, WORKSPACE.open(chunk))]
    assert (pool.encoding.bare_columns is not None) == is_bare
    assert pool.size == pool.encode(table).eligible.sum()
    for name in ("x", "offset", "eligible"):
        found = np.concatenate([getattr(part, name) for part in parts])
        np.testing.assert_array_equal(found, getattr(pool.encode(table), name))
