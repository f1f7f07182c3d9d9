import numpy as np
import pytest

from fewlabels.chunks.cache import stacking
from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.regression.forecast import forecast
from tests.regression.labs import after, synthetic_lab


@pytest.mark.parametrize(
    "options", [{"variance": "robust"}, {"method": "design"}, {"method": "assisted", "estimator": "weighted"}]
)
def test_a_forecast_in_blocks_and_on_disk_is_that_in_memory(options, monkeypatch, tmp_path):
    for name, value in {"WHOLE_POOL_ROWS": 100, "UNIFORM_ROWS": 500}.items():
        monkeypatch.setattr(f"fewlabels.pool.subsample.{name}", value)
    lab = synthetic_lab("poisson")
    history = after(lab, ("pilot", 200), ("sample", 100))
    whole = forecast(lab.pool, lab.source, history, more=[300], **options)
    for module in ("glm.scores", "pool.subsample", "regression.projection"):
        monkeypatch.setattr(f"fewlabels.{module}.BLOCK_CELLS", 1000)
    monkeypatch.setattr(stacking, "MEMORY_BYTES", 1000)
    workspace = Workspace(tmp_path)
    parted = forecast(lab.pool, Source(workspace, lab.source.chunks, True), history, more=[300], **options)
    workspace.close()
    assert parted.steps[0].std_errors == pytest.approx(whole.steps[0].std_errors, rel=1e-6)
    assert parted.equivalent_random_rows == whole.equivalent_random_rows


def test_blocks_are_stacked_in_memory_when_the_folder_fails(monkeypatch, tmp_path):
    monkeypatch.setattr(stacking, "MEMORY_BYTES", 50)
    whole = np.asfortranarray(np.arange(30.0).reshape(10, 3))
    (tmp_path / "file").touch()
    for folder, is_mapped in ((tmp_path / "folder", True), (tmp_path / "file", False)):
        stacked = stacking.stack(lambda: iter(np.split(whole, 5)), folder)
        assert np.array_equal(stacked, whole) and isinstance(stacked.base, np.memmap) == is_mapped
