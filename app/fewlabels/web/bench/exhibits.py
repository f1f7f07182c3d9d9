"""What a reviewer reads of a row: the cells that the study's `display` names."""

from typing import NamedTuple
from urllib.parse import urlencode

from fewlabels.schemas.bench import Display
from fewlabels.schemas.measurements import StudyRow
from fewlabels.schemas.studies import Study
from fewlabels.tables.addresses import is_web_address
from fewlabels.web.shared.wording import cell


class Exhibit(NamedTuple):
    column: str
    kind: Display
    text: str
    address: str = ""


def exhibits_of(study: Study, row: StudyRow, *, id_column: str | None) -> list[Exhibit]:
    """A blank, and a link that leads to no web page, are shown as text."""
    cells, found = {id_column or "": row.row_id, **row.covariates}, []
    for column, kind in (study.display or {}).items():
        if column not in cells:
            continue
        text = cell(value := cells[column])
        if kind != "text" and is_web_address(value):
            found.append(Exhibit(column, kind, text, text))
        elif kind == "image" and isinstance(value, str):
            query = urlencode({"row_id": row.row_id, "column": column})
            found.append(Exhibit(column, kind, text, f"/v1/studies/{study.id}/image?{query}"))
        else:
            found.append(Exhibit(column, "text", text))
    return found
