"""Answers that are files."""

from pathlib import PurePath
from typing import Any

from fastapi import Response

from fewlabels.api.uploads import BINARY
from fewlabels.schemas.base import Request, SheetFormat
from fewlabels.service.datasets.received_files import Download
from fewlabels.tables import content_disposition

MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
SHEET: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The table, in the format asked for.",
        "content": {
            MEDIA_TYPES["csv"]: {"schema": {"type": "string"}},
            MEDIA_TYPES["xlsx"]: {"schema": BINARY},
        },
    }
}


class SheetOptions(Request):
    format: SheetFormat = "csv"
    """`xlsx` keeps ids as text in a spreadsheet."""


def attachment(download: Download) -> Response:
    media_type = MEDIA_TYPES[PurePath(download.name).suffix.removeprefix(".")]
    return Response(
        download.content,
        headers={"Content-Disposition": content_disposition(download.name)},
        media_type=media_type,
    )
