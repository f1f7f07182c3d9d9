"""Calls about fits, and what follows from them."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Unpack

from pydantic import RootModel

from fewlabels.client.bodies import PandasTable, PolarsTable, records_of
from fewlabels.client.calls import Calls, id_of, study_path
from fewlabels.client.connection import given
from fewlabels.client.options import EstimatorOptions, FitOptions, TrialOptions
from fewlabels.schemas.base import Method
from fewlabels.schemas.fits import Contrasts, Fit, Forecast, Predictions, Residual
from fewlabels.schemas.studies import Study
from fewlabels.schemas.trials import Trial

TableName = Literal["coefficients", "covariance", "fit-history", "progress"]


class FitCalls(Calls):
    def fit(self, study: Study | str, **options: Unpack[FitOptions]) -> Fit:
        """The coefficients and their covariance. Read `warnings` before trusting them."""
        return self._connection.get(Fit, study_path(study, "/fit"), **_query(options))

    def try_model(self, study: Study | str, **options: Unpack[TrialOptions]) -> Trial:
        """The fit under another model, beside the present one. `change_study` keeps it; this does not."""
        return self._connection.post(Trial, study_path(study, "/trials"), options)

    def residuals(self, study: Study | str, **options: Unpack[FitOptions]) -> list[Residual]:
        """Each measured row against the fit."""
        return list(self._connection.pages(Residual, study_path(study, "/residuals"), **_query(options)))

    def forecast(
        self,
        study: Study | str,
        *,
        more: Iterable[int] = (),
        method: Method | None = None,
        target_se: float | None = None,
        **options: Unpack[EstimatorOptions],
    ) -> Forecast:
        """The standard errors to expect after each number of `more` rows, and how many reach the target."""
        path = study_path(study, "/forecast")
        return self._connection.get(
            Forecast, path, more=list(more), method=method, target_se=target_se, **options
        )

    def predict(
        self,
        study: Study | str,
        *,
        row_ids: Iterable[str] | None = None,
        rows: PandasTable | PolarsTable | Iterable[Mapping[str, Any]] | None = None,
        **options: Unpack[FitOptions],
    ) -> Predictions:
        """The expected response with intervals, for rows of the pool or for new covariates."""
        asked = given({"row_ids": row_ids, "rows": None if rows is None else records_of(rows)})
        return self._connection.post(Predictions, study_path(study, "/predictions"), asked, **_query(options))

    def contrasts(
        self,
        study: Study | str,
        contrasts: Iterable[Mapping[str, float] | Iterable[float]],
        **options: Unpack[FitOptions],
    ) -> Contrasts:
        """Weighted sums of coefficients. Each is `{term: weight}`, or a weight for every term."""
        path = study_path(study, "/contrasts")
        return self._connection.post(Contrasts, path, {"contrasts": contrasts}, **_query(options))

    def table(
        self, study: Study | str, name: TableName, **options: Unpack[FitOptions]
    ) -> list[dict[str, Any]]:
        """A dashboard's flat table. Its rows carry the fit's warnings, and so does a frame made of them."""
        path = study_path(study, f"/tables/{name}.json")
        return self._connection.get(RootModel[list[dict[str, Any]]], path, **_query(options)).root

    def table_csv(self, study: Study | str, name: TableName, **options: Unpack[FitOptions]) -> bytes:
        """The same table as a file."""
        return self._connection.file(study_path(study, f"/tables/{name}.csv"), **_query(options))

    def coefficient_plot(self, study: Study | str, **options: Unpack[FitOptions]) -> bytes:
        """The coefficients and their intervals as an SVG file."""
        return self._connection.file(study_path(study, "/coefficients.svg"), **_query(options))

    def report(
        self,
        study: Study | str,
        *,
        by: str | None = None,
        by_model: bool = False,
        **options: Unpack[EstimatorOptions],
    ) -> bytes:
        """One HTML file to send on, of each response unless one is named. `by` adds means by a column."""
        return self._connection.file(
            study_path(study, "/report"), by=by, by_model=by_model or None, **options
        )


def _query(options: FitOptions) -> dict[str, Any]:
    batch = options.get("batch")
    return {**options, "batch": None if batch is None else id_of(batch)}
