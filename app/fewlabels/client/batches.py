"""Calls about batches, and claims on their items."""

from time import sleep
from typing import Unpack

from fewlabels.client.bodies import OnProgress
from fewlabels.client.calls import Calls, id_of, study_path
from fewlabels.client.connection import given, parse
from fewlabels.client.errors import Unreachable, error_for
from fewlabels.client.options import BatchOptions
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.batches import Batch, BatchSummary, Claim, Draw
from fewlabels.schemas.studies import Study

FIRST_POLL_SECONDS = 0.02
LONGEST_POLL_SECONDS = 0.5


class BatchCalls(Calls):
    def draw(
        self, study: Study | str, *, progress: OnProgress | None = None, **options: Unpack[BatchOptions]
    ) -> Batch:
        """Choose rows to measure, and wait for them. No request stays open, so no proxy can time it out."""
        started = self._connection.send(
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
            draw = self._connection.get(Draw, f"/v1/draws/{draw.id}")

    def batches(self, study: Study | str) -> list[BatchSummary]:
        """The study's batches without their items, oldest first."""
        return list(self._connection.pages(BatchSummary, study_path(study, "/batches")))

    def batch(self, batch: BatchSummary | str) -> Batch:
        """The batch, with the present status of each item."""
        return self._connection.get(Batch, f"/v1/batches/{id_of(batch)}")

    def worksheet(self, batch: BatchSummary | str, *, format: SheetFormat = "csv") -> bytes:
        """A file to fill in and submit."""
        return self._connection.file(f"/v1/batches/{id_of(batch)}/worksheet", format=format)

    def cancel_batch(self, batch: BatchSummary | str, *, reason: str | None = None) -> Batch:
        """Return its pending rows to the pool and the budget. Late results are still taken."""
        return self._connection.post(Batch, f"/v1/batches/{id_of(batch)}/cancellation", {"reason": reason})

    def create_claim(
        self,
        study: Study | str,
        *,
        size: int = 1,
        holder: str | None = None,
        lease_seconds: int | None = None,
        batch: BatchSummary | str | None = None,
        include_failed: bool = False,
    ) -> Claim:
        """Take the next items. Nobody else is offered them until the lease ends."""
        claim = {
            "size": size,
            "holder": holder,
            "lease_seconds": lease_seconds,
            "batch_id": None if batch is None else id_of(batch),
            "include_failed": include_failed,
        }
        return self._connection.post(Claim, study_path(study, "/claims"), given(claim))

    def claims(self, study: Study | str) -> list[Claim]:
        """The claims that still hold an item."""
        return list(self._connection.pages(Claim, study_path(study, "/claims")))

    def claim(self, claim: Claim | str) -> Claim:
        """The claim, with the items it still holds."""
        return self._connection.get(Claim, f"/v1/claims/{id_of(claim)}")

    def renew_claim(self, claim: Claim | str, *, lease_seconds: int | None = None) -> Claim:
        """Extend the lease, counted from now."""
        renewal = given({"lease_seconds": lease_seconds})
        return self._connection.post(Claim, f"/v1/claims/{id_of(claim)}/renewal", renewal)

    def release_claim(self, claim: Claim | str) -> None:
        """Return its items to the queue."""
        self._connection.send("DELETE", f"/v1/claims/{id_of(claim)}")
