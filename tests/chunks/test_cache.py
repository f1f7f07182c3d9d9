import errno
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil
import pytest

from fewlabels.chunks.cache import cache as cache_module
from fewlabels.chunks.cache.cache import Cache
from fewlabels.chunks.workspace import Workspace
from tests.sampling.studies import chunked_source, make_study, number_table

VALUES = np.arange(10_000.0).reshape(100, 100)


class Builder:
    calls = 0

    def __call__(self):
        self.calls += 1
        return {"values": VALUES}


def names_in(folder):
    return sorted(path.stem.removesuffix(f"+{cache_module.RELEASE}") for path in folder.iterdir())


def folder_bytes(folder):
    return sum(path.stat().st_size for path in folder.iterdir())


def test_an_entry_is_built_once_for_all_who_share_the_folder(tmp_path):
    build = Builder()
    for _ in range(2):
        np.testing.assert_array_equal(Cache(tmp_path, 2**20).arrays(("a/b",), build)["values"], VALUES)
    assert build.calls == 1


def test_what_an_earlier_release_worked_out_is_worked_out_again(tmp_path, monkeypatch):
    Cache(tmp_path, 2**20).arrays(("a",), lambda: {"values": 0 * VALUES})
    monkeypatch.setattr(cache_module, "RELEASE", "99.0")
    np.testing.assert_array_equal(Cache(tmp_path, 2**20).arrays(("a",), Builder())["values"], VALUES)


@pytest.mark.parametrize(
    "damage", [lambda path: shutil.rmtree(path.parent), lambda path: os.truncate(path, 4096)]
)
def test_a_file_lost_while_mapped_is_built_again(tmp_path, damage):
    cache, build = Cache(tmp_path / "cache", 2**20), Builder()
    cache.arrays(("a",), build)
    damage(next((tmp_path / "cache").iterdir()))
    np.testing.assert_array_equal(cache.arrays(("a",), build)["values"], VALUES)
    assert build.calls == 2
    assert folder_bytes(tmp_path / "cache") > VALUES.nbytes


def test_a_file_with_a_hole_from_a_power_cut_is_not_believed(tmp_path):
    Cache(tmp_path, 2**20).arrays(("a",), Builder())
    with next(tmp_path.iterdir()).open("r+b") as file:
        file.seek(8192)
        file.write(bytes(4096))
    np.testing.assert_array_equal(Cache(tmp_path, 2**20).arrays(("a",), Builder())["values"], VALUES)


def test_a_full_disk_costs_only_time(tmp_path, monkeypatch):
    def full(path, table):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(cache_module, "write_table", full)
    np.testing.assert_array_equal(Cache(tmp_path, 2**20).arrays(("a",), Builder())["values"], VALUES)


def test_the_cap_holds_and_only_idle_files_make_way(tmp_path):
    cache = Cache(tmp_path, 300_000)
    for number in range(6):
        cache.arrays((f"old{number}",), Builder())
    assert names_in(tmp_path) == ["old0", "old1", "old2"]
    for path in tmp_path.iterdir():
        os.utime(path, (0, int(path.stem[3])))
    Cache(tmp_path, 300_000).arrays(("new",), Builder())
    assert names_in(tmp_path) == ["new", "old1", "old2"]


def test_mapped_files_hold_no_descriptors(tmp_path):
    cache, before = Cache(tmp_path, 2**30), psutil.Process().num_fds()
    held = [cache.arrays((str(number),), Builder()) for number in range(100)]
    assert psutil.Process().num_fds() < before + 20
    assert all(entry["values"][99, 99] == 9999 for entry in held)


def test_draws_are_the_same_in_memory_on_threads_past_the_cap_and_however_chunked(tmp_path):
    table = number_table(np.random.default_rng(0).normal(size=(40_000, 4)))
    requests = [{"method": method, "size": 30, "seed": 5} for method in ("sample", "osumc", "design")]
    expected = [make_study(table).draw(**request).positions.tolist() for request in requests]
    for capacity in (2**30, 500_000):
        folder = tmp_path / str(capacity)
        with closing(Workspace(folder, capacity, None)) as workspace, ThreadPoolExecutor(3) as callers:
            study = make_study(table, source=chunked_source(table, [9000, 1, 999, *[6000] * 5], workspace))
            futures = [callers.submit(study.draw, **request) for request in requests]
            assert [future.result().positions.tolist() for future in futures] == expected
            assert 0 < folder_bytes(folder) <= capacity


def test_a_study_or_a_dataset_can_be_forgotten(tmp_path):
    table = number_table(np.random.default_rng(0).normal(size=(100, 2)))
    with closing(Workspace(tmp_path, 2**30, None)) as workspace:
        study = make_study(table, source=chunked_source(table, [100], workspace, name="data"))
        study.draw(size=5)
        workspace.forget(study.pool.key)
        assert [path.stem for path in tmp_path.iterdir()] == ["data%2F0+packed"]
        workspace.forget("data")
        assert not list(tmp_path.iterdir())


@pytest.fixture
def as_on_windows(monkeypatch):
    """A file that is mapped cannot be deleted."""
    unlink = Path.unlink

    def unlink_unless_mapped(path, missing_ok=False):
        if str(path) in {one.path for one in psutil.Process().memory_maps()}:
            raise PermissionError(errno.EACCES, "The file is being used")
        unlink(path, missing_ok)

    monkeypatch.setattr(Path, "unlink", unlink_unless_mapped)


def test_eviction_unmaps_a_file_first_and_passes_over_one_in_use(tmp_path, as_on_windows, monkeypatch):
    monkeypatch.setattr(cache_module, "IN_USE_SECONDS", -1)
    cache = Cache(tmp_path, int(2.5 * VALUES.nbytes))
    in_use = cache.arrays(("a",), Builder())
    for name in "bcd":
        cache.arrays((name, "x/y"), Builder())
    assert sorted(path.name[0] for path in tmp_path.iterdir()) == ["a", "d"]
    np.testing.assert_array_equal(in_use["values"], VALUES)


def test_a_forgotten_file_that_was_in_use_is_deleted_later(tmp_path, as_on_windows):
    cache = Cache(tmp_path, 2**20)
    in_use = cache.arrays(("a",), Builder())
    cache.forget("a")
    assert len(list(tmp_path.iterdir())) == 1
    del in_use
    cache.close()
    assert list(tmp_path.iterdir()) == []


def test_files_past_the_most_mapped_are_unmapped_and_still_serve(tmp_path):
    cache, built = Cache(tmp_path, 2**24, most_mapped=250_000), []
    for number in [*range(6)] * 2:
        found = cache.arrays((str(number),), lambda n=number: built.append(n) or {"x": np.full(12_500, n)})
        assert (found["x"] == number).all()
        assert sum(entry.size for entry in cache._mapped.values()) <= 250_000
    assert built == list(range(6))
