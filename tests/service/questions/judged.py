"""A synthetic table of a model's outputs, and studies that ask about them."""

import numpy as np
import pandas as pd
from scipy.special import expit

from tests.lab import answer

ROWS = 2000


def judged_table():
    random = np.random.default_rng(1)
    odds = random.normal(-2.5, 2.5, ROWS)
    table = pd.DataFrame(
        {
            "score": expit(odds).round(5),
            "grade": np.clip(np.round(2 + odds / 2 + random.normal(0, 0.6, ROWS)), 0, 3),
            "old": np.where(odds + random.normal(0, 2, ROWS) > 0, "spam", "ham"),
            "site": random.choice(["north", "south"], ROWS),
            "flag": random.integers(0, 2, ROWS),
            "days": random.integers(1, 90, ROWS),
        },
        index=pd.Index([f"r{at}" for at in range(ROWS)], name="id"),
    )
    truth = pd.Series(1 * (random.random(ROWS) < expit(odds)), table.index)
    return table.assign(ill=1 * (random.random(ROWS) < 0.05 + 0.15 * truth)), truth


TABLE, TRUTH = judged_table()
F1 = {"name": "f1", "kind": "f1", "prediction": "score", "threshold": 0.5}


def judged_study(lab, *questions, table=TABLE, **fields):
    return lab.study(
        lab.upload(table), None, TRUTH, **{"measures": "yes_no", "questions": questions} | fields
    )


def draw(study, size, **fields):
    return answer(study.post("/batches", **{"size": size, "seed": 1} | fields), 201)
