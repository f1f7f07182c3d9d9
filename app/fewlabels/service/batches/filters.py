"""The filter and the strata of a draw."""

from typing import Any

from fewlabels.chunks.source import Source
from fewlabels.schemas.batches import NewBatch
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.models.filters import Filterable
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.touched_rows import layout_of


def settled_filter(context: Context, study: StoredStudy, source: Source, request: NewBatch) -> dict[str, Any]:
    """The fields `where` and `strata` of a DrawRequest. Strata keep the draw to the levels they name."""
    layout = layout_of(context, study)
    dataset = Filterable(source, layout.columns, layout.id_column, study.response_names)
    where, strata = dataset.where(request.where), None
    if request.strata and request.stratify_by:
        [(name, levels)] = dataset.where(
            {request.stratify_by: [one or None for one in request.strata]}
        ).items()
        strata = dict(zip(levels, request.strata.values(), strict=True))
        if name in where or len(strata) < len(levels):
            raise Refusal(
                "invalid_request",
                f"Give each level of {name!r} one size, and leave it out of the filter.",
            )
        strata = {level: size for level, size in strata.items() if size}
        where[name] = list(strata)
    return {"where": where or None, "strata": strata}
