"""Small synthetic studies with known responses."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import statsmodels.api as sm

from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.frame.frame import Frame
from fewlabels.glm.families import FAMILIES
from fewlabels.pool.building import build_pool
from fewlabels.pool.model import Model, Plain
from fewlabels.replay.lab import Lab
from fewlabels.sampling.request import DrawRequest
from fewlabels.tables import Column

WORKSPACE = Workspace(None, 2**27)
ORACLES = {"linear": sm.families.Gaussian, "logistic": sm.families.Binomial, "poisson": sm.families.Poisson}


def lab_of(columns, responses, family="linear", **options):
    table = pa.table({name: pa.array(values) for name, values in columns.items()})
    types = [Column(f.name, "category" if f.type == pa.string() else "number") for f in table.schema]
    extras = options.get("exposure"), options.get("cost"), options.get("trials"), "batch_of_day"
    frame = Frame(cost=options.pop("cost", None), cluster=options.pop("cluster", None))
    model = Model(family, [Plain(name) for name in columns if name not in extras], **options)
    source = Source.in_memory(table, WORKSPACE)
    pool = build_pool(source, types, model, frame, max_terms=100, max_levels=100)
    return Lab(pool, source, np.asarray(responses, dtype=float))


def synthetic_lab(family, rows=3000, bend=0.0, noise=None, seed=0, **options):
    """`bend` makes the model wrong; `noise(random, mean, a)` replaces the family's own."""
    random = np.random.default_rng(seed)
    a, b = random.normal(size=(2, rows))
    group = random.choice(["p", "q", "r"], rows, p=[0.5, 0.3, 0.2])
    columns = {"a": a, "b": 100 * b + 500, "group": group.tolist()}
    eta = 0.4 + 0.6 * a - 0.3 * b + 0.5 * (group == "q") + bend * a**3
    if "exposure" in options:
        columns["hours"] = random.uniform(1, 3, rows)
        eta += np.log(columns["hours"])
    mean = FAMILIES[family].mean(eta)
    own = {"linear": random.normal, "logistic": lambda p: random.binomial(1, p), "poisson": random.poisson}
    return lab_of(columns, noise(random, mean, a) if noise else own[family](mean), family, **options)


def after(lab, *batches, seed=0, history=None):
    """The history once each (method, size) is drawn and measured; the method may be `pilot`."""
    history = history or lab.start()
    for method, size in batches:
        kind = ("pilot", "sample") if method == "pilot" else ("optimal", method)
        history, _ = lab.measure(history, DrawRequest(*kind, size=size, seed=seed))
    return history


def measured(lab, positions, history=None, **changes):
    """The history with exactly these rows measured."""
    positions = np.asarray(positions, dtype=np.int64)
    rows = {"measured": lab.source.take(positions), "measured_positions": positions}
    return replace(history or lab.start(), **rows, responses=lab.responses[positions], **changes)


def oracle(lab, positions, **options):
    encoded = lab.pool.encode(lab.source.take(positions))
    family, y = lab.pool.model.family, lab.responses[positions]
    if family == "linear" and not options:
        return sm.OLS(y, encoded.x).fit()
    return sm.GLM(y, encoded.x, ORACLES[family](), offset=encoded.offset, **options).fit(tol=1e-13)


def figures(items, name):
    return np.array([getattr(item, name) for item in items], dtype=float)


def warnings_of(fit):
    return {warning.code: warning.message for warning in fit.warnings}
