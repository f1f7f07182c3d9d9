"""The front page: find a study."""

from collections import Counter
from functools import partial
from typing import Annotated

from fastapi import Query, Response
from pydantic import Field

from fewlabels.schemas.base import Window
from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.datasets.datasets import list_datasets
from fewlabels.service.studies.finding import find_studies, has_words, list_studies
from fewlabels.web.shared.pages import ALL, TheVisit, page

LATEST_DATASETS = 10


class HomeQuery(Window):
    limit: Annotated[int, Field(ge=1, le=10_000)] = 24
    search: Annotated[str, Field(max_length=200)] = ""
    archived: bool = False
    all_datasets: bool = False


@page("/", "viewer", narrows=True)
def home_page(visit: TheVisit, query: Annotated[HomeQuery, Query()]) -> Response:
    find = partial(find_studies, visit.context, visit.caller)
    every_study = find(StudyWindow())
    matching = find(StudyWindow(search=query.search)) if query.search else every_study
    counts = Counter(study.archived for study in matching)
    # Archiving the last study of the last page leaves an offset that is past the end.
    query = query.model_copy(update={"offset": query.offset if query.offset < counts[query.archived] else 0})
    window = StudyWindow(order="waiting", **query.model_dump(exclude={"all_datasets"}))
    datasets = [] if visit.caller.study_id else list_datasets(visit.context, ALL).items[::-1]
    named = [dataset for dataset in datasets if has_words(dataset.name, query.search)]
    return visit.show(
        "home/home.html",
        query=query,
        is_new=not (every_study or datasets),
        every_study=every_study,
        counts=counts,
        studies=list_studies(visit.context, visit.caller, window),
        datasets=named if query.all_datasets else named[:LATEST_DATASETS],
        dataset_names={dataset.id: dataset.name for dataset in datasets},
        dataset_count=len(named),
        studies_of=Counter(study.dataset_id for study in every_study),
    )
