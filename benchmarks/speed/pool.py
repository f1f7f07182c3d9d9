"""The synthetic pool: 18 correlated normal covariates and a logistic response."""

import numpy as np
import polars as pl
from scipy.special import expit

COVARIATES = 18
NAMES = [f"x{number}" for number in range(1, COVARIATES + 1)]
SLOPE = 0.2
PILOT, BATCH = 500, 1000


def covariates(rows: int, seed: int = 0) -> np.ndarray:
    """Unit variance, each pair correlated by 0.5, rounded to what the CSV keeps."""
    random = np.random.default_rng(seed)
    x = random.standard_normal((rows, COVARIATES))
    x += random.standard_normal((rows, 1))
    x *= np.sqrt(0.5)
    return x.round(6, out=x)


def responses(x: np.ndarray, seed: int = 1) -> np.ndarray:
    return (np.random.default_rng(seed).random(len(x)) < expit(SLOPE * x.sum(axis=1))).astype(float)


def frame(x: np.ndarray) -> pl.DataFrame:
    return pl.DataFrame(x, schema=NAMES)


def measured(items: list[dict]) -> list[dict]:
    """Measurements for a batch's items, from their covariates."""
    values = responses(np.array([[item["covariates"][name] for name in NAMES] for item in items]))
    return [{"row_id": item["row_id"], "value": value} for item, value in zip(items, values, strict=True)]


def with_levels(rows: int, levels: int, seed: int = 0) -> pl.DataFrame:
    """A category of that many levels, one number, and the logistic response `y`."""
    random = np.random.default_rng(seed)
    site, dose = random.integers(levels, size=rows), random.standard_normal(rows).round(4)
    chance = expit(dose + random.normal(0, 0.7, levels)[site] - 1)
    return pl.DataFrame(
        {"site": [f"s{at:04}" for at in site], "dose": dose, "y": 1 * (random.random(rows) < chance)}
    )
