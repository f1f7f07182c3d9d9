"""Making tokens, and handing them over."""

from typing import Annotated

import segno
from fastapi import Request, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.schemas.base import Request as Shape
from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.access.tokens import list_tokens
from fewlabels.service.studies.finding import find_studies
from fewlabels.web.shared.pages import HEADERS, page_router, render

router = page_router()


class Link(Shape):
    # At four bytes a letter, well within what a code can hold.
    link: Annotated[str, Field(min_length=1, max_length=500)]


@router.get("/people", openapi_extra=needs("admin"))
def people_page(request: Request, context: TheContext, caller: TheCaller) -> Response:
    studies = find_studies(context, caller, StudyWindow())
    return render(
        request,
        "people/people.html",
        tokens=list_tokens(context),
        studies={study.id: study for study in studies},
    )


@router.get("/sign-in", openapi_extra=needs(None))
def sign_in_page(request: Request) -> Response:
    """Where a sign-in link leads. The token is after its #, which only the page's script sees."""
    return render(request, "shared/templates/sign_in.html")


@router.post("/people/qr-code", openapi_extra=needs("admin"))
def qr_code(asked: Link) -> Response:
    """A POST, since the link holds a secret and logs hold addresses."""
    code = segno.make_qr(asked.link, error="m")
    return JSONResponse({"svg": code.svg_inline(omitsize=True)}, headers=HEADERS)
