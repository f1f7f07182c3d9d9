"""The report: one HTML file that needs no other."""

from importlib.resources import files
from typing import Annotated

from fastapi import Query, Response
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from fewlabels.api.dependencies import StudyId, TheCaller, TheContext
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.release import RELEASE
from fewlabels.schemas.answers import ReportOptions
from fewlabels.service.base.stamps import now
from fewlabels.service.datasets.datasets import get_dataset
from fewlabels.service.models.filters import shown_where
from fewlabels.tables import content_disposition
from fewlabels.web.plots.answers import answer_panels
from fewlabels.web.report import phrases
from fewlabels.web.report.batch_lines import Batches, batch_lines
from fewlabels.web.report.contents import chapters_of
from fewlabels.web.shared.pages import HEADERS, templates

router = new_router("fits")

# The file carries this too, since it is opened far from the server.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"
SHEETS = ("shared/styles/colours", "shared/styles/base", "plots/plots", "report/report")
STYLES = Markup("\n".join((files("fewlabels.web") / f"{name}.css").read_text("utf-8") for name in SHEETS))


@router.get(
    "/studies/{study_id}/report",
    response_class=Response,
    responses={200: {"description": "The report.", "content": {"text/html": {"schema": {"type": "string"}}}}},
    openapi_extra=needs("viewer", *READS_ROWS),
)
def get_report(
    context: TheContext, caller: TheCaller, study_id: StudyId, options: Annotated[ReportOptions, Query()]
) -> Response:
    """One HTML file to send on or print: the answers, the rows, plots, warnings and methods."""
    chapters = chapters_of(context, caller, study_id, options)
    study = chapters[0].study
    html = templates.get_template("report/report.html").render(
        chapters=chapters,
        name=study.name,
        dataset=get_dataset(context, study.dataset_id),
        made_at=now(),
        version=RELEASE,
        policy=POLICY,
        styles=STYLES,
        phrases=phrases,
        batch_lines=batch_lines,
        Batches=Batches,
        answer_panels=answer_panels,
        shown_where=shown_where,
    )
    shown = content_disposition(f"{study.name} report.html").replace("attachment", "inline", 1)
    return HTMLResponse(
        html, headers=HEADERS | {"Content-Security-Policy": POLICY, "Content-Disposition": shown}
    )
