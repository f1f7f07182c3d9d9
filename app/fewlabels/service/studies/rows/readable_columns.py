"""Which of a dataset's columns a caller may read."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import select

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.datasets import Dataset, Row
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.datasets.datasets import get_dataset, list_rows
from fewlabels.service.datasets.sources import match_column
from fewlabels.service.studies.responses.views import names_of
from fewlabels.service.studies.rows.touched_rows import layout_of, shown_names
from fewlabels.store.schema import studies


def readable_names(context: Context, caller: Caller, study: Record) -> list[str]:
    """Without the responses, whoever asks."""
    if caller.is_limited_in(study):
        return shown_names(context, study)
    return [column.name for column in layout_of(context, study).columns if column.name not in names_of(study)]


def require_readable(context: Context, caller: Caller, study: Record, asked: Iterable[str | None]) -> None:
    """Grouping, filtering or matching by a column would give its values away."""
    if not caller.is_limited_in(study):
        return
    columns = layout_of(context, study).columns
    hidden = {column.name for column in columns} - {*study.shown_columns}
    if named := [name for name in asked if name and match_column(name, columns) in hidden]:
        raise Refusal("forbidden", f"The study does not show the column {named[0]!r} to your token.")


def require_every_column(caller: Caller, study: Any) -> None:
    """An admin may put any column in the model, and so may try one."""
    if caller.is_limited_in(study) and not caller.has_role("admin"):
        raise Refusal(
            "forbidden", "This reads any of the dataset's columns, and the study shows your token only some."
        )


def readable_dataset(context: Context, caller: Caller, study: Any) -> Dataset:
    """An admin, who chooses the columns, sees the names of all."""
    dataset = get_dataset(context, study.dataset_id)
    is_cut = caller.is_limited_in(study) and not caller.has_role("admin")
    return _only_columns(dataset, {*study.shown_columns} if is_cut else None)


def _shown_in_every_study(context: Context, caller: Caller, dataset_id: str) -> set[str] | None:
    """What a technician can read of the dataset itself. None is all of it."""
    if caller.role != "technician":
        return None
    with context.database.connect() as connection:
        its_studies = connection.execute(select(studies).where(studies.c.dataset_id == dataset_id)).all()
        choices = [{*study.shown_columns} for study in its_studies if caller.is_limited_in(study)]
    # A response's column may hold the first readings.
    read_twice = {name for study in its_studies if caller.is_blind_in(study) for name in names_of(study)}
    if not (choices or read_twice):
        return None
    every = {column.name for column in get_dataset(context, dataset_id).columns}
    return every.intersection(*choices) - read_twice


def readable_rows(context: Context, caller: Caller, dataset_id: str, window: Window) -> Page[Row]:
    page = list_rows(context, dataset_id, window)
    if (names := _shown_in_every_study(context, caller, dataset_id)) is None:
        return page
    cut = [
        Row(
            row_id=row.row_id,
            covariates={name: cell for name, cell in row.covariates.items() if name in names},
        )
        for row in page.items
    ]
    return page.model_copy(update={"items": cut})


def dataset_for(context: Context, caller: Caller, dataset: Dataset) -> Dataset:
    return _only_columns(dataset, _shown_in_every_study(context, caller, str(dataset.id)))


def _only_columns(dataset: Dataset, names: set[str] | None) -> Dataset:
    """Its notices go too, since they quote cells."""
    if names is None:
        return dataset
    return dataset.model_copy(
        update={"columns": [one for one in dataset.columns if one.name in names], "notices": []}
    )
