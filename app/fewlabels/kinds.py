"""The families, estimators, methods and questions that there are; see docs/architecture.md.

Only names stand here, so that the schemas and the client have the lists without loading NumPy.
"""

from importlib import import_module
from typing import Any, Literal, get_args

Family = Literal["linear", "logistic", "poisson", "gamma", "negative_binomial", "multinomial"]
Estimator = Literal["unweighted", "weighted", "assisted"]
Scope = Literal["population", "pool"]
Question = Literal[
    "mean",
    "total",
    "share",
    "quantile",
    "accuracy",
    "precision",
    "recall",
    "specificity",
    "f1",
    "kappa",
    "confusion",
    "auc",
    "mae",
    "rmse",
    "effect",
    "regression",
]
Measure = Literal["number", "count", "yes_no", "class"]
Method = Literal["sample", "osumc", "poisson", "design", "assisted"]


def load(package: str, names: Any, attribute: str) -> dict[str, Any]:
    """The object that each name's module in `package` holds as `attribute`."""
    return {name: getattr(import_module(f"{package}.{name}"), attribute) for name in get_args(names)}
