import itertools
from types import SimpleNamespace

import pytest


@pytest.fixture(autouse=True)
def same_luck(monkeypatch):
    """A draw that names no seed gets the same one in every run, so that no test fails by luck."""
    seeds = itertools.count(1)
    source = SimpleNamespace(randbits=lambda _bits: next(seeds))
    monkeypatch.setattr("fewlabels.service.batches.new_batches.secrets", source)
