"""Calls about what a study was for."""

from typing import Unpack

from fewlabels.client.calls import Calls, study_path
from fewlabels.client.connection import given
from fewlabels.client.options import EstimatorOptions, SheetFormat
from fewlabels.schemas.answers import Means, Order, Ranking
from fewlabels.schemas.studies import Study


class RankingOptions(EstimatorOptions, total=False):
    order: Order
    limit: int
    level: float
    label: str | None


class AnswerCalls(Calls):
    def ranking(self, study: Study | str, **options: Unpack[RankingOptions]) -> Ranking:
        """The unmeasured rows that are predicted highest, or with `order="low"` lowest."""
        return self._connection.get(Ranking, study_path(study, "/ranking"), **options)

    def export_ranking(
        self, study: Study | str, *, format: SheetFormat = "csv", **options: Unpack[RankingOptions]
    ) -> bytes:
        """The same as a file."""
        query = given({**options, "format": format})
        return self._connection.send("GET", study_path(study, "/ranking/export"), query).content

    def mean(
        self,
        study: Study | str,
        *,
        by: str | None = None,
        level: float | None = None,
        **options: Unpack[EstimatorOptions],
    ) -> Means:
        """The pool's mean or prevalence, overall or by the values of a column."""
        return self._connection.get(Means, study_path(study, "/mean"), by=by, level=level, **options)
