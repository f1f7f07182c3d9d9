"""Calls about what a study was for."""

from typing import Unpack

from fewlabels.client.calls import Calls, study_path
from fewlabels.client.options import EstimatorOptions, RankingOptions
from fewlabels.schemas.answers import Means, Ranking
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.studies import Study


class AnswerCalls(Calls):
    def ranking(self, study: Study | str, **options: Unpack[RankingOptions]) -> Ranking:
        """The unmeasured rows that are predicted highest, or with `order="low"` lowest."""
        return self._connection.get(Ranking, study_path(study, "/ranking"), **options)

    def export_ranking(
        self, study: Study | str, *, format: SheetFormat = "csv", **options: Unpack[RankingOptions]
    ) -> bytes:
        """The same as a file."""
        return self._connection.file(study_path(study, "/ranking/export"), format=format, **options)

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
