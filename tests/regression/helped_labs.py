"""Synthetic pools whose column `assay` knows most of what the model misses."""

import numpy as np
import pyarrow as pa
from scipy.special import expit

from fewlabels.chunks.source import Source
from fewlabels.frame.frame import Frame
from fewlabels.glm.fitting import fit_glm
from fewlabels.pool.building import build_pool
from fewlabels.pool.model import Model, Plain
from fewlabels.replay.lab import Lab
from fewlabels.tables import Column
from tests.regression.labs import WORKSPACE


def _classes(random, eta):
    return np.eye(3)[
        (np.outer(eta, [0, 6, -6]) + [3, 0, 0] + random.gumbel(size=(len(eta), 3))).argmax(axis=1)
    ]


def _censored(random, eta):
    y = random.normal(eta, 0.3)
    return np.column_stack([np.where(y < -0.5, -np.inf, y), np.maximum(y, -0.5)])


# The family, its options, and the responses for a given η.
RESPONSES = {
    "linear": ("linear", {}, lambda random, eta: random.normal(eta, 0.3)),
    "logarithm": ("linear", {"transform": "log"}, lambda random, eta: random.lognormal(eta, 0.3)),
    "censored": ("linear", {}, _censored),
    "logistic": ("logistic", {}, lambda random, eta: random.binomial(1, expit(5 * eta))),
    "k of n": ("logistic", {"trials": "size"}, lambda random, eta: random.binomial(sizes(eta), expit(eta))),
    "poisson": (
        "poisson",
        {"exposure": "size"},
        lambda random, eta: random.poisson(sizes(eta) * np.exp(eta / 2)),
    ),
    "negative binomial": ("negative_binomial", {}, lambda random, eta: random.poisson(20 * np.exp(eta / 2))),
    "gamma": ("gamma", {}, lambda random, eta: random.gamma(30, np.exp(eta / 2))),
    "multinomial": ("multinomial", {"classes": ("x", "y", "z")}, _classes),
}


def sizes(rows):
    return 10 + np.arange(len(rows)) % 20


def lab_with(columns, responses, terms, family="linear", **options):
    """The columns that are no terms are the helpers."""
    table = pa.table({name: pa.array(values) for name, values in columns.items()})
    types = [Column(f.name, "category" if f.type == pa.string() else "number") for f in table.schema]
    helpers = tuple(name for name in columns if name not in terms)
    frame = Frame(helpers=helpers, cost=options.pop("cost", None), cluster=options.pop("cluster", None))
    model = Model(family, [Plain(name) for name in terms], **options)
    source = Source.in_memory(table, WORKSPACE)
    return Lab(
        build_pool(source, types, model, frame, max_terms=100, max_levels=100), source, 1.0 * responses
    )


def helped_lab(kind="linear", rows=2000):
    random, (family, options, respond) = np.random.default_rng(3), RESPONSES[kind]
    a, b, assay = random.normal(size=(3, rows))
    columns = {"a": a, "b": 100 * b + 500, "assay": assay, "size": 1.0 * sizes(a)}
    return lab_with(columns, respond(random, 0.2 + 0.5 * a - 0.3 * b + assay), "ab", family, **options)


def whole_fit(lab, positions=None):
    positions = np.arange(lab.source.rows) if positions is None else positions
    rows, y = lab.pool.encode(lab.source.take(positions)), lab.pool.scale.forward(lab.responses[positions])
    return fit_glm(rows.x, y, lab.pool.family.for_rows(rows.trials), offset=rows.offset).coefficients


def misses(fits, truth):
    """(fits, coefficients) errors, and their standard errors."""
    errors = np.array([fit.solution.beta - truth for fit in fits])
    return errors, np.array([np.linalg.norm(fit.solution.root, axis=1) for fit in fits])
