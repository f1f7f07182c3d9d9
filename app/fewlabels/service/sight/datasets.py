"""A dataset as a caller sees it: by the sight that each of its studies gives them."""

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.datasets import Dataset, Row
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.datasets import get_dataset, list_rows
from fewlabels.service.records.studies import fetch_studies
from fewlabels.service.sight.sight import sight_of
from fewlabels.store.schema import studies


def readable_dataset(context: Context, caller: Caller, study: Study) -> Dataset:
    """An admin, who chooses the columns, sees the names of all."""
    dataset = get_dataset(context, study.dataset_id)
    is_cut = caller.is_limited_in(study) and not caller.has_role("admin")
    return _only_columns(dataset, {*(study.shown_columns or ())} if is_cut else None)


def _shown_in_every_study(context: Context, caller: Caller, dataset_id: str) -> set[str] | None:
    """What a technician can read of the dataset itself. None is all of it."""
    if caller.role != "technician":
        return None
    with context.database.connect() as connection:
        its_studies = fetch_studies(connection, studies.c.dataset_id == dataset_id)
    bound = [study for study in its_studies if caller.is_limited_in(study) or caller.is_blind_in(study)]
    return set.intersection(*({*sight_of(context, caller, one).readable} for one in bound)) if bound else None


def require_whole_dataset(context: Context, caller: Caller, dataset_id: str) -> None:
    """With all of its studies' results."""
    if caller.study_id or _shown_in_every_study(context, caller, dataset_id) is not None:
        raise Refusal(
            "forbidden",
            "This holds all of a study and its dataset, and your token may see only some of that.",
        )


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
