"""One synthetic table, whose helper foretells most of a reading of each measure."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit

from fewlabels.sampling.request import DrawRequest
from tests.regression.helped_labs import lab_with

ROWS = 1500
CLASSES = ("cat", "dog", "fox")


@cache
def table_and_readings():
    """The model, a line in x, is wrong. Times are tied."""
    random = np.random.default_rng(5)
    x, hidden, noise = random.normal(size=(3, ROWS))
    number = 1 + x + 0.3 * x**2 + 2 * hidden + 0.4 * noise
    risk = 0.3 * number - 0.4 * x
    time, end = random.exponential(np.exp(-risk)), random.exponential(1.5, ROWS)
    table = pd.DataFrame(
        {
            "x": x,
            "site": random.choice(["a", "b"], ROWS),
            "flag": 1.0 * (random.random(ROWS) < 0.4),
            "helper": hidden,
            "guess": 1 + x + hidden,
            "grade": np.clip(np.round(1.5 + (x + hidden) / 2), 0, 3),
            "other_grade": np.clip(np.round(1.5 + hidden / 2 + random.normal(0, 0.5, ROWS)), 0, 3),
            "said": np.array(CLASSES)[np.digitize(x + hidden, [-0.7, 0.9])],
            "died": 1.0 * (time < end),
            "months": np.ceil(20 * np.minimum(time, end)),
            "visits": 1.0 * random.poisson(np.exp(risk / 2)),
            "ill": 1.0 * (random.random(ROWS) < expit(risk - 1)),
        }
    )
    return table, {"number": number, "yes_no": 1.0 * (number > 2), "class": np.digitize(number, [0, 2.5])}


@cache
def lab_of(measure, *, helpful=True):
    table, readings = table_and_readings()
    columns, y = dict(table), readings[measure]
    if measure == "class":
        lab = lab_with(columns, np.eye(3)[y], ["x"], "multinomial", classes=CLASSES)
    else:
        lab = lab_with(columns, y, ["x"], "linear" if measure == "number" else "logistic")
    return (
        lab
        if helpful
        else replace(lab, pool=replace(lab.pool, frame=replace(lab.pool.frame, helpers=("site", "flag"))))
    )


@cache
def history_of(measure, seed):
    """Two batches, the second with uneven chances."""
    lab = lab_of(measure)
    history, _ = lab.measure(lab.start(), DrawRequest(kind="pilot", size=80, seed=seed))
    return lab.measure(history, DrawRequest(kind="optimal", method="sample", size=170, seed=seed))[0]


@cache
def census(measure):
    lab = lab_of(measure)
    return lab.measure(lab.start(), DrawRequest(kind="pilot", size=ROWS, seed=0))[0]


def ask(question, measure, history, *, helpful=True, **options):
    question = replace(question, **{"scope": "pool"} | options)
    return question.answer(
        lab_of(measure, helpful=helpful).pool, replace(history, is_whole=question.is_whole)
    )


def figures(answer, name):
    return np.array([getattr(item, name) for item in answer.items], dtype=float)
