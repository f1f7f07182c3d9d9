"""Calls about rows that two people read."""

from fewlabels.client.calls import Calls, study_path
from fewlabels.client.connection import given
from fewlabels.client.options import Value
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.measurements import Recorded
from fewlabels.schemas.second_readings import Agreement, Dispute
from fewlabels.schemas.studies import Study


class SecondReadingCalls(Calls):
    def second_worksheet(self, study: Study | str, *, format: SheetFormat = "csv") -> bytes:
        """The rows that wait for your second reading, as a sheet to fill in and `submit`."""
        return self._connection.file(study_path(study, "/second-readings/worksheet"), format=format)

    def agreement(self, study: Study | str, *, response: str | None = None) -> Agreement:
        """Kappa for classes, and repeatability for numbers."""
        return self._connection.get(Agreement, study_path(study, "/agreement"), response=response)

    def disputes(self, study: Study | str, *, response: str | None = None) -> list[Dispute]:
        """The rows whose readers disagree, and that no lead has settled."""
        return list(self._connection.pages(Dispute, study_path(study, "/disputes"), response=response))

    def settle(
        self,
        study: Study | str,
        row_id: str,
        value: Value = None,
        *,
        reason: str,
        keep_all: bool = False,
        unmeasurable: bool = False,
        response: str | None = None,
    ) -> Recorded:
        """Put `value` in the place of the row's readings. Or let their mean stand, or none of them."""
        settlement = {
            "row_id": row_id,
            "value": value,
            "reason": reason,
            "keep_all": keep_all,
            "unmeasurable": unmeasurable,
            "response": response,
        }
        return self._connection.post(Recorded, study_path(study, "/settlements"), given(settlement))
