"""The report's options."""

from fewlabels.schemas.base import Name
from fewlabels.schemas.fits import EstimatorOptions


class ReportOptions(EstimatorOptions):
    response: Name | None = None
    """Only this response. Default: each of them."""
    by: Name | None = None
    """A column with few values: the pool's mean is also given for each."""
    by_model: bool = False
    """Means are the average of the model's predictions. Default: they go by the rows' chances."""
