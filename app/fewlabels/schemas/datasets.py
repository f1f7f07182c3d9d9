"""Datasets, and how to read a file."""

import operator
from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from fewlabels.schemas.base import (
    MAX_COUNT,
    Answer,
    Name,
    Request,
    StoredCovariates,
    Title,
    Wording,
    examples,
)

ColumnType = Literal["number", "category", "boolean", "date", "text"]
Substitute = Literal["keep", "limit", "half", "zero"]
PercentScale = Literal["fraction", "points"]
LineNumber = Annotated[int, Field(ge=1, le=MAX_COUNT)]
LineNumbers = Annotated[list[LineNumber], Field(max_length=10_000)]
Wordings = Annotated[list[Wording], Field(max_length=10_000)]


class FileOptions(Request):
    """Each option overrides one guess about an uploaded file."""

    id_column: Name | None = None
    """The column of row ids. Default: one called `id` or `row_id`."""
    sheet: Name | None = None
    """A workbook's sheet, by name or by number from 1. Default: the first visible one with the expected
    columns, or else the largest that is no codebook."""
    encoding: Name | None = None
    """The text encoding, such as `utf-8` or `cp1252`. Default: by the byte-order mark, or else UTF-8, or
    else the code page that the text fits."""
    delimiter: Name | None = None
    """What separates the cells of a text file: `comma`, `semicolon`, `tab`, `pipe`, `space` or one ASCII
    mark. Default: the mark on a `sep=` line, or else the one that splits the most lines evenly."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Default: what the column's cells prove, or else the other number columns."""
    header: bool | None = None
    """Whether the table starts with column names. Default: a first row of numbers is data, and the columns
    are then `column_1`, `column_2` and so on. True also keeps a row of units as data."""
    skip_rows: Annotated[int, Field(ge=0, le=MAX_COUNT)] | None = None
    """How many lines stand above the table."""
    header_rows: Annotated[int, Field(ge=1, le=20)] | None = None
    """How many rows hold the column names, which are joined. Default: two where one does not tell the
    columns apart."""
    last_line: LineNumber | None = None
    """The line on which the table ends."""
    skip_lines: LineNumbers = []
    """A line to leave out; repeat the parameter for each."""
    keep_lines: LineNumbers = []
    """A line that is data, though it looks like units, a comment or a summary; repeat for each."""
    row_labels: bool | None = None
    """Whether each row of a text file starts with a label that the header does not name, as from R."""
    percent: PercentScale | None = None
    """Whether 65% is 0.65 (`fraction`) or 65 (`points`)."""
    fill_merged: bool | None = None
    """Whether a merged cell counts for each row that it spans. By default it does in a dataset, and a merged
    result is refused."""
    leading_zeros: bool | None = None
    """Whether a sheet's number that shows as 00012 is read so, in place of 12."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether the day or the month comes first in 03/04/2026. Default: what the other dates prove. Dates
    with dots are day first."""
    missing: Wordings = []
    """The spellings of a missing value, in place of the usual ones; repeat the parameter for each."""
    types: Wordings = []
    """A column's type, as `column:type`; repeat the parameter for each. As a `number`, 26:30:00 is hours."""
    dry_run: bool = False
    """Show what would happen, and store nothing."""


class RowsOptions(FileOptions):
    censored: Wordings = []
    """What a covariate has in place of readings such as `<0.05`, as `column:limit`, `column:half` or
    `column:zero`; `column:keep` only lets the column hold them. Repeat the parameter for each.
    The first three add a number column, in which `>200` is 200 and a range is its middle. Only `zero` takes
    `ND`. Appended rows follow the same rule."""


class AppendOptions(RowsOptions):
    force: bool = False
    """Add the rows to a dataset without ids even though it already has the same ones."""


class ColumnsOptions(RowsOptions):
    id_column: Name | None = None
    """The file's column of row ids. Default: one called as the dataset's, or for numbered rows `id`."""


class ResultsOptions(FileOptions):
    value_column: Name | None = None
    """The column of values. Default: one called `value`, or as the study's response."""
    qualifier_column: Name | None = None
    """The column whose `<` or `>` makes a value a limit, or `none`. Default: one found by its name or its
    signs, which may also be `U`, `ND`, or a yes or no under a name such as `detected`."""


class DatasetOptions(RowsOptions):
    guess_id: bool = False
    """Where no column is called `id`, take one that looks like ids instead of numbering the rows."""
    name: Title | None = None
    """Default: the file's name."""


class DatasetChange(Request):
    model_config = examples({"name": "Plates, spring"})

    name: Title


class Column(Answer):
    """The fields after `missing` are there only where they apply."""

    name: str
    type: ColumnType
    missing: int
    """How many rows have no value."""
    likely_id: bool = Field(False, exclude_if=operator.not_)
    """Whether it looks like the ids of a dataset whose rows are numbered."""
    percent: PercentScale | None = Field(None, exclude_if=operator.not_)
    """The scale on which its percentages were read."""
    censored: bool = Field(False, exclude_if=operator.not_)
    """Whether this text column holds numbers and readings such as `<0.05`. It cannot be a covariate."""
    substitute: Substitute | None = Field(None, exclude_if=operator.not_)
    """What this number column has in place of such readings. It cannot be a response."""
    source: str | None = Field(None, exclude_if=operator.not_)
    """The censored column that it was made from."""
    edition: int = Field(0, exclude_if=operator.not_)
    """Of a column that was added after the upload: 1 if the first such file brought it, and so on."""


class Dataset(Answer):
    """A table of covariates. Rows and columns can be added, and no cell ever changes."""

    id: str | None
    """Null after a dry run."""
    name: str
    rows: int
    id_column: str | None
    """Null when rows are numbered from 1."""
    columns: list[Column]
    notices: list[str]
    """Every guess made in reading the file, and whether it repeats another dataset."""
    registered: bool = False
    """Whether the rows stay in Parquet files that an operator registered."""
    created_at: datetime
    dry_run: bool = False


class Appended(Answer):
    """What adding rows to a dataset did."""

    appended: int
    rows: int
    """The dataset's rows, the new ones included."""
    notices: list[str]
    dry_run: bool


class Row(Answer):
    row_id: str
    covariates: StoredCovariates
