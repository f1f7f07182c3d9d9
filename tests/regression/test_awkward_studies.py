"""Whatever a small study holds, every figure is finite or None, or the refusal is a PoolError."""

import math
from contextlib import suppress
from dataclasses import fields, is_dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fewlabels.errors import PoolError
from fewlabels.regression.estimation import estimate
from fewlabels.regression.forecast import forecast
from fewlabels.regression.prediction import predict, surprise
from tests.regression.labs import ORACLES, after, lab_of


def numbers_in(value):
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, list | tuple | np.ndarray):
        return [number for part in value for number in numbers_in(part)]
    return [value] if isinstance(value, float) else []


def awkward_lab(family, random):
    rows = int(random.integers(30, 90))
    x = random.standard_t(1, rows) * 10.0 ** random.integers(-9, 9)
    offered = {
        "twice": 2 * x,
        "year": 2000.0 + random.integers(0, 3, rows),
        "constant": np.full(rows, random.choice([0.0, 7.0])),
        "group": random.choice(list("abcd"), rows, p=[0.04, 0.6, 0.33, 0.03]).tolist(),
    }
    columns = {"x": x} | {name: values for name, values in offered.items() if random.random() < 0.5}
    events = random.random(rows) < random.choice([0, 0.1, 0.5, 1])
    sizes = 1 if family == "logistic" else random.geometric(random.choice([1, 0.3, 1e-6]), rows)
    return lab_of(columns, events * sizes, family, intercept=bool(random.random() < 0.8))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.sampled_from(list(ORACLES)),
    st.sampled_from(["sample", "poisson", "osumc", "design"]),
    st.sampled_from([{}, {"variance": "robust"}, {"estimator": "weighted"}]),
    st.integers(0, 10**6),
)
def test_every_figure_is_finite(family, method, options, seed):
    random = np.random.default_rng(seed)
    lab = awkward_lab(family, random)
    history = after(lab, ("pilot", 10))
    if random.random() < 0.7:
        history = after(lab, (method, int(random.integers(1, 20))), history=history)
    fit, table = estimate(lab.pool, history, **options), lab.source.take(range(lab.source.rows))
    found = [
        fit,
        fit.covariance,
        predict(lab.pool, fit, table),
        surprise(lab.pool, fit, lab.pool.encode(table), lab.responses),
    ]
    found.append(
        forecast(lab.pool, lab.source, history, method=method, more=[1, 999], target_se=0.3, **options)
    )
    with suppress(PoolError):
        found.append(estimate(lab.pool, history, batch=history.batches[-1].id, **options))
    assert all(map(math.isfinite, numbers_in(found)))
