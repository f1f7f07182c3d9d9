"""Making tokens, and handing them over."""

from typing import Annotated

import segno
from fastapi import Response
from fastapi.responses import JSONResponse
from pydantic import Field

from fewlabels.schemas.base import Request as Shape
from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.access.tokens import list_tokens
from fewlabels.service.studies.finding import find_studies
from fewlabels.web.shared.pages import HEADERS, TheVisit, page


class Link(Shape):
    # At four bytes a letter, well within what a code can hold.
    link: Annotated[str, Field(min_length=1, max_length=500)]


@page("/people", "admin")
def people_page(visit: TheVisit) -> Response:
    studies = {study.id: study for study in find_studies(visit.context, visit.caller, StudyWindow())}
    return visit.show("people/people.html", tokens=list_tokens(visit.context), studies=studies)


@page("/sign-in", None)
def sign_in_page(visit: TheVisit) -> Response:
    """Where a sign-in link leads. The token is after its #, which only the page's script sees."""
    return visit.show("shared/templates/sign_in.html")


@page("/people/qr-code", "admin", "POST")
def qr_code(asked: Link) -> Response:
    """A POST, since the link holds a secret and logs hold addresses."""
    code = segno.make_qr(asked.link, error="m")
    return JSONResponse({"svg": code.svg_inline(omitsize=True)}, headers=HEADERS)
