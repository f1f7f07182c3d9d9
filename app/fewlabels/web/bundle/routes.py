"""Open a bundle."""

from fastapi import Response

from fewlabels.web.shared.pages import TheVisit, page


@page("/open-bundle", "admin")
def bundle_page(visit: TheVisit) -> Response:
    return visit.show("bundle/bundle.html")
