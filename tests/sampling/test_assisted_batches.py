import base64
import json
import zlib
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from fewlabels.learning.features import Features
from fewlabels.learning.folds import folds_of
from fewlabels.learning.forest import Forest
from fewlabels.learning.noise import Following
from fewlabels.learning.trees import as_forest, grow_trees, mean_of
from fewlabels.sampling import rules
from fewlabels.sampling.draw import draw
from fewlabels.sampling.passes import bounded
from fewlabels.sampling.request import DrawRequest
from tests.regression.helped_labs import lab_with
from tests.regression.labs import after

ROWS = 3000
EVERY = np.arange(ROWS)
LOUD = EVERY % 4 == 0


def loud_lab(**options):
    """One shelf in four is ten times as noisy."""
    random = np.random.default_rng(0)
    a, price = random.normal(size=ROWS), random.uniform(1, 3, ROWS)
    columns = {"a": a, "shelf": np.where(LOUD, "top", "low").tolist(), "price": price}
    return lab_with(columns, random.normal(a, np.where(LOUD, 3, 0.3)), "a", **options)


def drawn(lab, history, seed=0, **size):
    request = DrawRequest("optimal", "assisted", seed=seed, **(size or {"size": 300}))
    batch = draw(lab.pool, lab.source, history, request)
    return batch, rules.inclusion(json.loads(json.dumps(batch.rule)), lab.source.take(EVERY), EVERY)


@pytest.mark.parametrize("is_large", [False, True])
def test_rows_go_where_the_noise_is_with_the_chances_that_the_rule_states(is_large, monkeypatch):
    if is_large:
        for name, value in {"LARGE_POOL_ROWS": 0, "MOST_SHARE_READ": 1, "TOTAL_ERROR": 1}.items():
            monkeypatch.setattr(bounded, name, value)
    lab = loud_lab()
    history = after(lab, ("pilot", 200))
    batches, (chances, *_) = zip(*(drawn(lab, history, seed) for seed in range(6)), strict=True)
    free = ~np.isin(EVERY, history.measured_positions)
    assert chances[free].sum() == pytest.approx(300, rel=1e-3)
    assert chances.min() >= 0.1 * 300 / ROWS
    assert chances[LOUD].mean() > 4 * chances[~LOUD].mean()
    assert np.mean([LOUD[one.positions].sum() for one in batches]) == pytest.approx(
        chances[free & LOUD].sum(), rel=0.04
    )
    assert np.ptp(chances[batches[0].positions] / batches[0].probabilities) < 1e-6
    assert len(json.dumps(batches[0].rule)) < 30_000


def test_a_rows_noise_never_depends_on_its_own_response():
    lab = loud_lab()
    history = after(lab, ("pilot", 200))
    wild = replace(history, responses=np.append(history.responses[0] + 8, history.responses[1:]))
    before, later = (
        Following.from_json(drawn(lab, one)[0].rule["following"]).noise.factors(lab.source.take(EVERY), EVERY)
        for one in (history, wild)
    )
    own_fold = folds_of(EVERY) == folds_of(history.measured_positions[:1])
    assert np.array_equal(before[own_fold], later[own_fold])
    assert not np.array_equal(before, later)


def test_before_anything_is_learnt_it_needs_no_trees():
    lab = loud_lab()
    for history in (lab.start(), after(lab, ("pilot", 20))):
        batch, chances = drawn(lab, history)
        assert (batch.rule["following"]["noise"], len(batch.positions)) == (None, 300)
        assert chances[LOUD].mean() == pytest.approx(chances[~LOUD].mean(), rel=0.1)


def test_a_batch_sized_by_money_keeps_within_it():
    lab = loud_lab(cost="price")
    batch, chances = drawn(lab, after(lab, ("pilot", 200)), spend=400.0)
    assert 395 < batch.cost <= 400
    assert chances[LOUD].mean() > 4 * chances[~LOUD].mean()


def test_stored_trees_predict_as_scikit_learns_do():
    random = np.random.default_rng(0)
    features, targets = random.normal(size=(2500, 4)).astype(np.float32), random.normal(size=(300, 1))
    trees = grow_trees(features[:300], targets, count=4, halves=True, leaf=3, shrinkages=[0.0], seed=0)
    forest = Forest.joined([as_forest(tree.nodes, tree.values.ravel()) for tree in trees])
    own = np.mean([tree.nodes.predict(features).ravel() for tree in trees], axis=0) * np.abs(targets).max()
    assert Forest.from_json(forest.to_json()).predict(features) == pytest.approx(own, abs=1e-6)
    assert mean_of(trees, features).ravel() == pytest.approx(own)


def test_the_stored_form_of_a_rules_trees_keeps_its_meaning():
    def packed(values, kind):
        return base64.b64encode(zlib.compress(np.array(values, kind).tobytes())).decode()

    # Above about 12 a row has 9. Otherwise it has 4 with no shelf, and 0 on any.
    arrays = {"features": ([0, 3, -1, -1, -1], "<i4"), "numbers": ([1, 0.5, 0, 4, 9], "<f4")}
    forest = {"roots": [0], "jumps": packed([4, 2, 0, 0, 0], "<i4")} | {
        k: packed(*v) for k, v in arrays.items()
    }
    features = [
        {"column": "a", "centre": 10, "scale": 2, "gaps": True},
        {"column": "shelf", "levels": ["top", None]},
    ]
    stored = {
        "noise": {"features": features, "forests": [forest, None, forest, forest], "least": 0.25},
        "cut": 0.25,
    }
    table, positions = pa.table({"a": [13, None, 12, 13], "shelf": ["top", None, "new", "top"]}), EVERY[:40]
    assert folds_of(positions[:8]).tolist() == [3, 2, 2, 2, 3, 1, 1, 2]
    chosen = np.append(positions[folds_of(positions) != 1][:3], positions[folds_of(positions) == 1][0])
    assert Following.from_json(stored).scores(np.ones(4), table, chosen).tolist() == [2.75, 1.75, 0.25, 0.75]


def test_any_usable_column_becomes_finite_features():
    days = ["2024-01-01", None, "2024-03-01T12:30:00.5Z", "2024-02-01T08:00:00"]
    columns = {
        "day": days,
        "flag": [True, False, None, True],
        "wild": [1e308, -1e308, 0, 1.0],
        "same": [1.0] * 4,
    }
    table = pa.table(columns | {"empty": pa.nulls(4, pa.float64()), "kind": ["x", None, "y", "x"]})
    features = Features.from_json(json.loads(json.dumps(Features.suited_to(table).to_json())))
    values = features.encode(table)
    assert features.columns == ["day", "flag", "wild", "kind"]
    assert np.isfinite(values).all()
    assert values[0, 0] < values[3, 0] < values[2, 0]
    assert values[:, 1].tolist() == [0, 1, 0, 0]
    assert np.array_equal(features.encode(table.slice(1, 1))[0], values[1])
