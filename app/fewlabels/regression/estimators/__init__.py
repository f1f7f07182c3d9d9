"""One file for each estimator."""

from fewlabels import kinds
from fewlabels.regression.estimator import Estimator

ESTIMATORS: dict[str, Estimator] = kinds.load(__name__, kinds.Estimator, "ESTIMATOR")
