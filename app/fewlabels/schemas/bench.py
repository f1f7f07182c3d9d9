"""What a study tells those who measure, and how it checks them."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from fewlabels.schemas.base import Bounds, ColumnNames, Name, Note

Display = Literal["text", "image", "link"]


class ReadingSettings(BaseModel):
    """Each response has its own. None of them changes a fit."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    unit: Annotated[str, Field(max_length=50)] | None = None
    """Shown beside the value. Nothing is converted."""
    plausible_range: Bounds | None = None
    """A value outside it is stored, and flagged."""
    tolerance: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    """Two people's numbers that differ by more are a dispute. Default: from the other pairs."""


class BenchSettings(ReadingSettings):
    instructions: Note | None = None
    """Shown at the bench and in Excel worksheets."""
    shown_columns: ColumnNames | None = None
    """The columns in batches and worksheets, and all that technicians and one-study tokens can read."""
    display: Annotated[dict[Name, Display], Field(max_length=50)] | None = None
    """The columns that reviewers read, in order. The bench then shows one row at a time."""
    second_share: Annotated[float, Field(ge=0, le=1)] | None = None
    """The share of rows that a second person reads. Technicians then see only their own readings.
    0 ends that, and keeps the agreement on the pages."""
