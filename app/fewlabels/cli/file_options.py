"""The options that say how to read a file."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, get_args

import typer

from fewlabels.schemas.datasets import PercentScale


def _override(text: str, *names: str, **options: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="In place of a guess", **options)


IdColumn = Annotated[str | None, _override("The column of row ids.", metavar="COLUMN")]
Sheet = Annotated[str | None, _override("The sheet of a workbook.")]
Encoding = Annotated[str | None, _override("Such as utf-8 or cp1252.")]
Delimiter = Annotated[str | None, _override("Such as comma, semicolon or tab.")]
DecimalMark = Annotated[Literal[".", ","] | None, _override("The decimal mark.")]
Header = Annotated[bool | None, _override("Whether the table starts with names.", "--header/--no-header")]
SkipRows = Annotated[int | None, _override("How many lines stand above the table.")]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, _override("Whether the day or the month comes first.")]
Missing = Annotated[list[str] | None, _override("A spelling of a missing value; repeat for each.")]
Types = Annotated[list[str] | None, _override("Repeat for each column.", "--types", metavar="COLUMN:TYPE")]
HeaderRows = Annotated[int | None, _override("How many rows hold the column names.")]
LastLine = Annotated[int | None, _override("The line on which the table ends.")]
SkipLines = Annotated[list[int] | None, _override("A line to leave out; repeat for each.")]
KeepLines = Annotated[list[int] | None, _override("A line that is data after all; repeat for each.")]
RowLabels = Annotated[
    bool | None, _override("Whether rows start with a label, as from R.", "--row-labels/--no-row-labels")
]
Percent = Annotated[PercentScale | None, _override("Whether 65% is 0.65 (fraction) or 65 (points).")]
FillMerged = Annotated[
    bool | None, _override("Whether a merged cell counts for each row.", "--fill-merged/--no-fill-merged")
]
LeadingZeros = Annotated[
    bool | None, _override("Whether 12 shown as 00012 is read so.", "--leading-zeros/--no-leading-zeros")
]
GuessId = Annotated[bool, _override("Take a column that looks like ids, such as Sample ID.", "--guess-id")]
Censored = Annotated[
    list[str] | None,
    _override("In place of <0.05, for a covariate: limit, half or zero; or keep.", metavar="COLUMN:RULE"),
]
ValueColumn = Annotated[str | None, _override("The column of values.", metavar="COLUMN")]
QualifierColumn = Annotated[str | None, _override("The column of < and >, or none.", metavar="COLUMN")]


def by_column(texts: Sequence[str] | None, choices: Any, option: str) -> dict[str, Any]:
    """From `COLUMN:CHOICE`, where `choices` is a Literal."""
    pairs = {}
    for text in texts or ():
        column, _, choice = text.rpartition(":")
        if not column or choice not in get_args(choices):
            raise typer.BadParameter(
                f"{text!r} is not COLUMN:{'|'.join(get_args(choices))}.", param_hint=option
            )
        pairs[column] = choice
    return pairs
