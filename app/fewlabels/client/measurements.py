"""Calls about measuring: batches, claims on their items, results and second readings."""

from collections.abc import Iterable, Mapping
from time import sleep
from typing import Any

from fewlabels.client.bodies import OnProgress, Table, upload_of
from fewlabels.client.connection import Connection, given, id_of, parse, study_path, takes
from fewlabels.client.errors import Unreachable, error_for
from fewlabels.schemas import measurements as shapes
from fewlabels.schemas.base import SheetFormat, WorksheetFormat
from fewlabels.schemas.batches import Batch, BatchSummary, Claim, Draw, NewBatch, NewClaim
from fewlabels.schemas.measurements import (
    Changed,
    Event,
    Exclusion,
    Measurement,
    Recorded,
    StudyRow,
    Submission,
)
from fewlabels.schemas.second_readings import Agreement, Dispute, Settlement
from fewlabels.schemas.studies import Study, SuspectSelection

Value = float | bool | str | None

FIRST_POLL_SECONDS = 0.02
LONGEST_POLL_SECONDS = 0.5


class MeasurementCalls(Connection):
    @takes(NewBatch)
    def draw(self, study: Study | str, *, progress: OnProgress | None = None, **options: Any) -> Batch:
        """Choose rows to measure, and wait for them. No request stays open, so no proxy can time it out."""
        started = self._send(
            "POST", study_path(study, "/batches"), body=given(options), headers={"Prefer": "respond-async"}
        )
        if started.status_code != 202:
            return parse(Batch, started)
        try:
            return self._wait_for(parse(Draw, started), progress)
        except Unreachable as error:
            raise Unreachable(
                f"{error} The draw had begun, and may have made a batch: look before you repeat it."
            ) from error

    def _wait_for(self, draw: Draw, progress: OnProgress | None) -> Batch:
        pause = FIRST_POLL_SECONDS
        while True:
            if draw.problem:
                raise error_for(draw.problem)
            if progress:
                progress(draw.progress)
            if draw.batch_id:
                return self.batch(draw.batch_id)
            sleep(pause)
            pause = min(1.5 * pause, LONGEST_POLL_SECONDS)
            draw = self._get(Draw, f"/v1/draws/{draw.id}")

    def batches(self, study: Study | str) -> list[BatchSummary]:
        """The study's batches without their items, oldest first."""
        return self._list(BatchSummary, study_path(study, "/batches"))

    def batch(self, batch: BatchSummary | str) -> Batch:
        """The batch, with the present status of each item."""
        return self._get(Batch, f"/v1/batches/{id_of(batch)}")

    def worksheet(self, batch: BatchSummary | str, *, format: WorksheetFormat = "csv") -> bytes:
        """A file to fill in and submit."""
        return self._file(f"/v1/batches/{id_of(batch)}/worksheet", format=format)

    def labeling_config(self, study: Study | str) -> bytes:
        """For a Label Studio project, to show the tasks of `worksheet(format="label-studio")`."""
        return self._file(study_path(study, "/labeling-config"))

    def cancel_batch(self, batch: BatchSummary | str, *, reason: str | None = None) -> Batch:
        """Return its pending rows to the pool and the budget. Late results are still taken."""
        return self._post(Batch, f"/v1/batches/{id_of(batch)}/cancellation", {"reason": reason})

    @takes(NewClaim, "batch_id")
    def create_claim(
        self, study: Study | str, *, batch: BatchSummary | str | None = None, **options: Any
    ) -> Claim:
        """Take the next items. Nobody else is offered them until the lease ends."""
        claim = given({"batch_id": None if batch is None else id_of(batch), **options})
        return self._post(Claim, study_path(study, "/claims"), claim)

    def claims(self, study: Study | str) -> list[Claim]:
        """The claims that still hold an item."""
        return self._list(Claim, study_path(study, "/claims"))

    def claim(self, claim: Claim | str) -> Claim:
        """The claim, with the items it still holds."""
        return self._get(Claim, f"/v1/claims/{id_of(claim)}")

    def renew_claim(self, claim: Claim | str, *, lease_seconds: int | None = None) -> Claim:
        """Extend the lease, counted from now."""
        return self._post(
            Claim, f"/v1/claims/{id_of(claim)}/renewal", given({"lease_seconds": lease_seconds})
        )

    def release_claim(self, claim: Claim | str) -> None:
        """Return its items to the queue."""
        self._send("DELETE", f"/v1/claims/{id_of(claim)}")

    @takes(shapes.MeasurementOptions)
    def submit(
        self,
        study: Study | str,
        table: Table | Mapping[str, Value],
        *,
        progress: OnProgress | None = None,
        **options: Any,
    ) -> Recorded:
        """Record a table of ids and values, or `{row_id: value}`: all of it, or on any fault none.

        A row whose value is blank, None or NaN stays as it was. Read the answer's `flags` and `doubts`.
        """
        if isinstance(table, Mapping):
            table = [{"row_id": row_id, "value": value} for row_id, value in table.items()]
        with upload_of(table, progress) as body:
            return self._post(Recorded, study_path(study, "/measurements"), body, **options)

    @takes(shapes.NewMeasurement)
    def record(self, study: Study | str, row_id: str, value: Value = None, **options: Any) -> Recorded:
        """Record one row's value; or in its place the limits that it is `below` or `above`, or a `status`."""
        response = options.pop("response", None)
        body = {"measurements": [given({"row_id": row_id, "value": value, **options})]}
        return self._post(Recorded, study_path(study, "/measurements"), body, response=response)

    @takes(shapes.Import)
    def import_responses(self, study: Study | str, **options: Any) -> Recorded:
        """Record the responses that a column of the dataset already holds."""
        return self._post(Recorded, study_path(study, "/imports"), given(options))

    @takes(shapes.Retraction)
    def retract(self, study: Study | str, *, reason: str, **options: Any) -> Changed:
        """Withdraw one measurement or all that a row has, or undo a submission. It stays in the history."""
        return self._post(Changed, study_path(study, "/retractions"), {"reason": reason, **options})

    def submissions(self, study: Study | str) -> list[Submission]:
        """The uploads, imports and posts that stored anything, newest first."""
        return self._list(Submission, study_path(study, "/submissions"))

    def exclude_rows(
        self, study: Study | str, row_ids: Iterable[str], *, reason: str | None = None
    ) -> Changed:
        """Leave rows out of fits, draws and claims. Their measurements are kept."""
        return self._post(Changed, study_path(study, "/exclusions"), {"row_ids": row_ids, "reason": reason})

    def exclusions(self, study: Study | str) -> list[Exclusion]:
        """The rows that are excluded now, the latest first."""
        return self._list(Exclusion, study_path(study, "/exclusions"))

    def restore_rows(
        self, study: Study | str, row_ids: Iterable[str], *, reason: str | None = None
    ) -> Changed:
        """Undo an exclusion."""
        return self._post(Changed, study_path(study, "/restorations"), {"row_ids": row_ids, "reason": reason})

    @takes(SuspectSelection)
    def exclude_suspects(self, study: Study | str, **options: Any) -> Changed:
        """Exclude every row that holds one of the study's `suspect_values`, or the one named."""
        return self._post(Changed, study_path(study, "/exclusions/suspects"), options)

    @takes(SuspectSelection)
    def restore_suspects(self, study: Study | str, **options: Any) -> Changed:
        """Restore the rows that `exclude_suspects` would exclude."""
        return self._post(Changed, study_path(study, "/restorations/suspects"), options)

    def row(self, study: Study | str, row_id: str, *, response: str | None = None) -> StudyRow:
        """One row of the pool, with its state and its measurements."""
        return self._get(StudyRow, study_path(study, "/row"), row_id=row_id, response=response)

    def image(self, study: Study | str, row_id: str, column: str) -> bytes:
        """The file that a row's cell names, from the server's folder of images."""
        return self._file(study_path(study, "/image"), row_id=row_id, column=column)

    def measurements(self, study: Study | str, *, response: str | None = None) -> list[Measurement]:
        """Those that stand: neither corrected nor retracted."""
        return self._list(Measurement, study_path(study, "/measurements"), response=response)

    def history(self, study: Study | str, *, row_id: str | None = None, after: int = 0) -> list[Event]:
        """Who recorded what and when, oldest first, from the event after the number `after`."""
        return self._list(Event, study_path(study, "/history"), row_id=row_id, after=after)

    def export(
        self, study: Study | str, *, format: SheetFormat = "csv", response: str | None = None
    ) -> bytes:
        """A file of every row with a result, its covariates and its weight: enough to refit anywhere."""
        return self._file(study_path(study, "/export"), format=format, response=response)

    def second_worksheet(self, study: Study | str, *, format: SheetFormat = "csv") -> bytes:
        """The rows that wait for your second reading, as a sheet to fill in and `submit`."""
        return self._file(study_path(study, "/second-readings/worksheet"), format=format)

    def agreement(self, study: Study | str, *, response: str | None = None) -> Agreement:
        """Kappa for classes, and repeatability for numbers."""
        return self._get(Agreement, study_path(study, "/agreement"), response=response)

    def disputes(self, study: Study | str, *, response: str | None = None) -> list[Dispute]:
        """The rows whose readers disagree, and that no lead has settled."""
        return self._list(Dispute, study_path(study, "/disputes"), response=response)

    @takes(Settlement)
    def settle(self, study: Study | str, row_id: str, value: Value = None, **options: Any) -> Recorded:
        """Put `value` in the place of the row's readings, for a `reason`; or keep them all, or none."""
        settlement = given({"row_id": row_id, "value": value, **options})
        return self._post(Recorded, study_path(study, "/settlements"), settlement)
