"""Small pieces of the report's sentences."""

from collections.abc import Iterable

from fewlabels.pool.model import Covariate
from fewlabels.pool.terms import factors_of
from fewlabels.web.shared.term_labels import product_label
from fewlabels.web.shared.wording import MOST_NAMED, joined


def rows_were(count: int, noun: str = "row") -> str:
    return f"1 {noun} was" if count == 1 else f"{count:,} {noun}s were"


def covariate_list(covariates: Iterable[Covariate]) -> str:
    return joined((product_label(factors_of(one)) for one in covariates), most=MOST_NAMED)
