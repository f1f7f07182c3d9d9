"""Calls about measurements and single rows."""

from collections.abc import Iterable, Mapping
from typing import Unpack

from fewlabels.client.bodies import OnProgress, Table, upload_of
from fewlabels.client.calls import Calls, study_path
from fewlabels.client.connection import given
from fewlabels.client.options import MeasurementOptions, ResultsOptions, SuspectOptions, Value, file_query
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.measurements import (
    Changed,
    Event,
    Measurement,
    Recorded,
    StudyRow,
    Submission,
)
from fewlabels.schemas.studies import Study


class MeasurementCalls(Calls):
    def submit(
        self,
        study: Study | str,
        table: Table | Mapping[str, Value],
        *,
        progress: OnProgress | None = None,
        **options: Unpack[ResultsOptions],
    ) -> Recorded:
        """Record a table of ids and values, or `{row_id: value}`: all of it, or on any fault none.

        A row whose value is blank, None or NaN stays as it was. Read the answer's `flags` and `doubts`.
        `force` takes a file that seems the wrong one. `recorded_by` names you to a server without tokens.
        """
        if isinstance(table, Mapping):
            table = [{"row_id": row_id, "value": value} for row_id, value in table.items()]
        path = study_path(study, "/measurements")
        with upload_of(table, progress) as body:
            return self._connection.post(Recorded, path, body, **file_query(options))

    def record(
        self, study: Study | str, row_id: str, value: Value = None, **options: Unpack[MeasurementOptions]
    ) -> Recorded:
        """Record one row's value; or in its place the limits that it is `below` or `above`, or a `status`."""
        response, measurement = (
            options.pop("response", None),
            given({"row_id": row_id, "value": value, **options}),
        )
        return self._connection.post(
            Recorded, study_path(study, "/measurements"), {"measurements": [measurement]}, response=response
        )

    def import_responses(
        self,
        study: Study | str,
        *,
        column: str | None = None,
        response: str | None = None,
        dry_run: bool = False,
    ) -> Recorded:
        """Record the responses that a column of the dataset already holds."""
        return self._connection.post(
            Recorded,
            study_path(study, "/imports"),
            given({"column": column, "response": response, "dry_run": dry_run}),
        )

    def retract(
        self,
        study: Study | str,
        *,
        reason: str,
        row_id: str | None = None,
        measurement_id: str | None = None,
        submission_id: str | None = None,
        response: str | None = None,
    ) -> Changed:
        """Withdraw one measurement or all that a row has, or undo a submission. It stays in the history."""
        retraction = {
            "row_id": row_id,
            "measurement_id": measurement_id,
            "submission_id": submission_id,
            "response": response,
            "reason": reason,
        }
        return self._connection.post(Changed, study_path(study, "/retractions"), given(retraction))

    def submissions(self, study: Study | str) -> list[Submission]:
        """The uploads, imports and posts that stored anything, newest first."""
        return list(self._connection.pages(Submission, study_path(study, "/submissions")))

    def exclude_rows(
        self, study: Study | str, row_ids: Iterable[str], *, reason: str | None = None
    ) -> Changed:
        """Leave rows out of fits, draws and claims. Their measurements are kept."""
        return self._connection.post(
            Changed, study_path(study, "/exclusions"), {"row_ids": row_ids, "reason": reason}
        )

    def restore_rows(
        self, study: Study | str, row_ids: Iterable[str], *, reason: str | None = None
    ) -> Changed:
        """Undo an exclusion."""
        return self._connection.post(
            Changed, study_path(study, "/restorations"), {"row_ids": row_ids, "reason": reason}
        )

    def exclude_suspects(self, study: Study | str, **options: Unpack[SuspectOptions]) -> Changed:
        """Exclude every row that holds one of the study's `suspect_values`, or the one named."""
        return self._connection.post(Changed, study_path(study, "/exclusions/suspects"), options)

    def restore_suspects(self, study: Study | str, **options: Unpack[SuspectOptions]) -> Changed:
        """Restore the rows that `exclude_suspects` would exclude."""
        return self._connection.post(Changed, study_path(study, "/restorations/suspects"), options)

    def row(self, study: Study | str, row_id: str, *, response: str | None = None) -> StudyRow:
        """One row of the pool, with its state and its measurements."""
        return self._connection.get(StudyRow, study_path(study, "/row"), row_id=row_id, response=response)

    def measurements(self, study: Study | str, *, response: str | None = None) -> list[Measurement]:
        """Those that stand: neither corrected nor retracted."""
        return list(
            self._connection.pages(Measurement, study_path(study, "/measurements"), response=response)
        )

    def history(self, study: Study | str, *, row_id: str | None = None, after: int = 0) -> list[Event]:
        """Who recorded what and when, oldest first, from the event after the number `after`."""
        return list(self._connection.pages(Event, study_path(study, "/history"), row_id=row_id, after=after))

    def export(
        self, study: Study | str, *, format: SheetFormat = "csv", response: str | None = None
    ) -> bytes:
        """A file of every row with a result, its covariates and its weight: enough to refit anywhere."""
        return self._connection.file(study_path(study, "/export"), format=format, response=response)
