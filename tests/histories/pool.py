"""A synthetic pool on which every model is wrong, so that a wrong weight shows as a wrong coefficient."""

import numpy as np
import pandas as pd
import statsmodels.api as sm

FIRST_ROWS = 2000
LATER_ROWS = 600
COVARIATES = ["x", "z", "site"]
COLUMNS = [*COVARIATES, "shelf", "price", "purity"]
MODELS = {
    "first": COVARIATES,
    "richer": [*COVARIATES, "shelf", {"interaction": ["x", "site"]}],
    "poorer": ["z", "site"],
    "narrower": [*COVARIATES, "purity"],
}
ORACLES = {"linear": sm.families.Gaussian, "logistic": sm.families.Binomial, "poisson": sm.families.Poisson}


def wrong_model_pool():
    """With a response for each family in the column of its name. The later rows are unlike the first."""
    random, rows = np.random.default_rng(12), FIRST_ROWS + LATER_ROWS
    later = np.arange(rows) >= FIRST_ROWS
    x = (random.uniform(-2, 2, rows) + 0.5 * later).round(4)
    z, site = random.normal(size=rows).round(4), random.choice(["a", "b"], rows, p=[0.6, 0.4])
    shelf = random.choice(["top", "middle", "low"], rows, p=[0.15, 0.25, 0.6])
    eta = 0.6 * x + 0.35 * x**2 - 0.3 * z + 0.5 * x * (site == "b") + 0.7 * (shelf == "top") + 0.6 * later
    table = pd.DataFrame(
        {
            "x": x,
            "z": z,
            "site": site,
            "shelf": shelf,
            "price": np.where(x > 1.4, 500.0, 1.0),
            "linear": random.normal(eta, 0.5 + 0.2 * np.abs(x)).round(4),
            "logistic": random.binomial(1, 1 / (1 + np.exp(0.6 - eta))),
            "poisson": random.poisson(3 * np.exp(eta / 3)),
            # Missing in a quarter of the rows, most of them with a high x.
            "purity": np.where(x + random.normal(size=rows) > 1, np.nan, random.random(rows).round(4)),
        },
        index=pd.Index([f"r{number}" for number in range(rows)], name="id"),
    )
    # What a study may come to measure besides. It shares some noise with the first, and is in other units.
    curve = -0.5 * x + 0.4 * x**2 + 0.5 * z * x + 0.8 * (shelf == "low") + 0.5 * (table["linear"] - eta)
    return table.assign(second=(100 * random.normal(curve, 0.6)).round(2))


def whole_fit(rows, family, response, terms):
    """What measuring all these rows would give, by statsmodels."""

    def column(term):
        if term == "(Intercept)":
            return np.ones(len(rows))
        if ":" in term:
            return np.prod([column(part) for part in term.split(":")], axis=0)
        name, _, level = term.removesuffix("]").partition("[")
        return (rows[name] == level if level else rows[name]).to_numpy(float)

    x = np.column_stack([column(term) for term in terms])
    return sm.GLM(rows[response].to_numpy(float), x, ORACLES[family]()).fit().params
