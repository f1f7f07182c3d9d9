"""How well two people's readings agree, and settling those that do not."""

from typing import Literal, Self

from pydantic import FiniteFloat, model_validator

from fewlabels.schemas.base import Answer, Name, Reason, RowId, Wording, examples
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.readings import Above, Below, Value


class Estimated(Answer):
    """With a 95% interval."""

    estimate: float
    ci_low: float
    ci_high: float


class AgreementTable(Answer):
    """How often each pair of classes was given."""

    readers: list[str] | None
    """Whose classes the rows are, and whose the columns. Null with more than two readers: the rows are then
    the first readings."""
    classes: list[str]
    counts: list[list[int]]


class Agreement(Answer):
    """Of each person's own reading, whatever a lead has since settled. Excluded rows are left out."""

    response: str
    second_share: float | None
    waiting: int
    """Rows that wait for their second reading."""
    pairs: int
    """Rows with two people's readings."""
    agreed: int
    """Pairs of the same class, or of numbers within `tolerance`."""
    disputes: int
    """Rows that wait for a lead."""
    settled: int
    kappa: Estimated | None = None
    """For classes: 1 is full agreement, and 0 that of chance."""
    kappa_name: Literal["Cohen's kappa", "Fleiss' kappa"] | None = None
    """Cohen's is of two people. Fleiss' is for more, who share the rows among them."""
    table: AgreementTable | None = None
    repeatability: Estimated | None = None
    """For numbers: 95% of pairs differ by less."""
    within_sd: float | None = None
    """For numbers: the standard deviation of readings of one row."""
    tolerance: float | None = None
    """For numbers: the study's, or else the one that the pairs suggest."""
    notices: list[str] = []


class DisputedReading(Answer):
    """With neither a value nor limits, its reader found the row unmeasurable."""

    recorded_by: str
    value: Value
    below: Below = None
    above: Above = None
    note: str | None


class Dispute(Answer):
    """A row whose readers disagree. Until it is settled, the fit takes the mean of its readings."""

    row_id: str
    response: str
    readings: list[DisputedReading]


class Settlement(WhichResponse):
    """A lead's word on a row. It replaces the row's readings, which stay in the history."""

    model_config = examples({"row_id": "A-17", "value": 3.2, "reason": "Read it again"})

    row_id: RowId
    value: bool | FiniteFloat | Wording | None = None
    """Written as in a file, so `<0.05` is a limit."""
    keep_all: bool = False
    """In the place of a value: the readings are all sound, and their mean stands."""
    unmeasurable: bool = False
    """In the place of a value: no reading stands, and the row is never offered again."""
    reason: Reason
    recorded_by: Name | None = None
    """Who the history names, on a server without tokens."""

    @model_validator(mode="after")
    def _has_one_word(self) -> Self:
        if (self.value is not None) + self.keep_all + self.unmeasurable != 1:
            raise ValueError("Give a value, or keep all readings (keep_all), or call the row unmeasurable")
        return self
