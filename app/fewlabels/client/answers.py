"""Calls about what a study was for: fits, means, and what follows from them."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pydantic import RootModel

from fewlabels.client.bodies import PandasTable, PolarsTable, as_json, records_of
from fewlabels.client.connection import Connection, given, study_path, takes
from fewlabels.schemas.answers import MeanOptions, Means, Ranking, RankingOptions, ReportOptions
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.fits import (
    Contrasts,
    Fit,
    FitOptions,
    Forecast,
    ForecastOptions,
    Predictions,
    Residual,
)
from fewlabels.schemas.studies import Study
from fewlabels.schemas.trials import NewTrial, Trial

TableName = Literal["answers", "coefficients", "covariance", "fit-history", "progress"]
NewRows = PandasTable | PolarsTable | Iterable[Mapping[str, Any]]
Weights = Mapping[str, float] | Iterable[float]


class AnswerCalls(Connection):
    @takes(FitOptions)
    def fit(self, study: Study | str, **options: Any) -> Fit:
        """The coefficients and their covariance. Read `warnings` before trusting them."""
        return self._get(Fit, study_path(study, "/fit"), **options)

    @takes(NewTrial)
    def try_model(self, study: Study | str, **options: Any) -> Trial:
        """The fit under another model, beside the present one. `change_study` keeps it; this does not."""
        return self._post(Trial, study_path(study, "/trials"), options)

    @takes(FitOptions)
    def residuals(self, study: Study | str, **options: Any) -> list[Residual]:
        """Each measured row against the fit."""
        return self._list(Residual, study_path(study, "/residuals"), **options)

    @takes(ForecastOptions)
    def forecast(self, study: Study | str, **options: Any) -> Forecast:
        """The standard errors to expect after each number of `more` rows, and how many reach the target."""
        return self._get(Forecast, study_path(study, "/forecast"), **options)

    @takes(FitOptions)
    def predict(
        self,
        study: Study | str,
        *,
        row_ids: Iterable[str] | None = None,
        rows: NewRows | None = None,
        **options: Any,
    ) -> Predictions:
        """The expected response with intervals, for rows of the pool or for new covariates."""
        asked = given({"row_ids": row_ids, "rows": None if rows is None else records_of(rows)})
        return self._post(Predictions, study_path(study, "/predictions"), asked, **options)

    @takes(FitOptions)
    def contrasts(self, study: Study | str, contrasts: Iterable[Weights], **options: Any) -> Contrasts:
        """Weighted sums of coefficients. Each is `{term: weight}`, or a weight for every term."""
        return self._post(Contrasts, study_path(study, "/contrasts"), {"contrasts": contrasts}, **options)

    @takes(FitOptions)
    def table(self, study: Study | str, name: TableName, **options: Any) -> list[dict[str, Any]]:
        """A dashboard's flat table. Its rows carry their warnings, and so does a frame made of them."""
        path = study_path(study, f"/tables/{name}.json")
        return self._get(RootModel[list[dict[str, Any]]], path, **options).root

    @takes(FitOptions)
    def table_csv(self, study: Study | str, name: TableName, **options: Any) -> bytes:
        """The same table as a file."""
        return self._file(study_path(study, f"/tables/{name}.csv"), **options)

    @takes(FitOptions)
    def coefficient_plot(self, study: Study | str, **options: Any) -> bytes:
        """The coefficients and their intervals as an SVG file."""
        return self._file(study_path(study, "/coefficients.svg"), **options)

    @takes(ReportOptions)
    def report(self, study: Study | str, **options: Any) -> bytes:
        """One HTML file to send on, of each response unless one is named. `by` adds means by a column."""
        return self._file(study_path(study, "/report"), **options)

    @takes(RankingOptions)
    def ranking(self, study: Study | str, **options: Any) -> Ranking:
        """The unmeasured rows that are predicted highest, or with `order="low"` lowest. `where` is a dict."""
        return self._get(Ranking, study_path(study, "/ranking"), **_with_json_filter(options))

    @takes(RankingOptions)
    def export_ranking(self, study: Study | str, *, format: SheetFormat = "csv", **options: Any) -> bytes:
        """The same as a file."""
        return self._file(study_path(study, "/ranking/export"), format=format, **_with_json_filter(options))

    @takes(MeanOptions)
    def mean(self, study: Study | str, **options: Any) -> Means:
        """The pool's mean or prevalence, overall or by the values of a column."""
        return self._get(Means, study_path(study, "/mean"), **options)


def _with_json_filter(options: dict[str, Any]) -> dict[str, Any]:
    where = options.get("where")
    return options | {"where": as_json(where).decode()} if isinstance(where, Mapping) else options
