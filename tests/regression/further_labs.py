"""A small synthetic study for each kind of response beyond a number, a yes or no, and a Poisson count."""

from functools import cache

import numpy as np
from scipy.special import expit, softmax

from tests.regression.labs import lab_of

KINDS = ["gamma", "negative_binomial", "trials", "censored", "multinomial"]
CLASSES = ["low", "mid", "high"]
LIMIT = 1.5


@cache
def further_lab(kind, rows=3000, bend=0.0, seed=0, **options):
    random = np.random.default_rng(seed)
    a, b = random.normal(size=(2, rows))
    group = random.choice(["p", "q", "r"], rows, p=[0.5, 0.3, 0.2])
    columns = {"a": a, "b": 100 * b + 500, "group": group.tolist()}
    eta = 0.4 + 0.8 * a - 0.3 * b + 0.5 * (group == "q") + bend * a**2
    if kind == "gamma":
        return lab_of(columns, random.gamma(3, np.exp(eta) / 3), kind, **options)
    if kind == "negative_binomial":
        hours = random.uniform(1, 3, rows)
        counts = random.poisson(random.gamma(2, hours * np.exp(eta) / 2))
        return lab_of(columns | {"hours": hours}, counts, kind, exposure="hours", **options)
    if kind == "trials":
        sown = random.integers(1, 30, rows)
        counts = random.binomial(sown, expit(eta))
        return lab_of(columns | {"sown": sown.astype(float)}, counts, "logistic", trials="sown", **options)
    if kind == "censored":
        y = np.exp(random.normal(eta, 0.5))
        ends = np.column_stack([np.where(y < LIMIT, -np.inf, y), np.maximum(y, LIMIT)])
        return lab_of(columns, ends, "linear", transform="log", **options)
    chances = softmax(np.column_stack([0 * a, eta, 0.6 * b - 0.3]), axis=1)
    return lab_of(columns, random.multinomial(1, chances), kind, classes=CLASSES, **options)
