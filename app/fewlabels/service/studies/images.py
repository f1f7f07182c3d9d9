"""Images that a row names by a path under the operator's folder. The server fetches no URL."""

from pathlib import Path

from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import study_now
from fewlabels.service.studies.single_rows import get_row
from fewlabels.tables.addresses import is_web_address

# Not SVG, which can hold a script.
IMAGE_TYPES = {f".{kind}": f"image/{kind}" for kind in ("png", "jpeg", "gif", "webp", "avif", "bmp")}
IMAGE_TYPES[".jpg"] = "image/jpeg"


def image_of(context: Context, caller: Caller, study_id: str, row_id: str, column: str) -> tuple[Path, str]:
    """The file and its media type, for someone who may read that cell."""
    study = study_now(context, study_id)
    if (study.display or {}).get(column) != "image":
        raise Refusal("not_found", f"The study's `display` does not have {column!r} as an image.")
    cells = get_row(context, caller, study_id, row_id).covariates
    if cells or not caller.study_id:
        cells = {layout_of(context, study).id_column or "": row_id, **cells}
    if column not in cells:
        raise Refusal("forbidden", "The study does not show this cell to your token.")
    if not isinstance(cell := cells[column], str) or is_web_address(cell):
        raise Refusal("not_found", "The cell holds no path. An image at a URL is loaded from there.")
    if (folder := context.settings.image_dir) is None:
        raise Refusal("not_found", "The server has no folder of images. Set FEWLABELS_IMAGE_DIR.")
    if (path := _file_under(folder, cell)) is None:
        raise Refusal("not_found", f"The folder of images (FEWLABELS_IMAGE_DIR) has no file {cell!r}.")
    if (media_type := IMAGE_TYPES.get(path.suffix.lower())) is None:
        raise Refusal("not_found", f"The file {cell!r} is not one of {', '.join(IMAGE_TYPES)}.")
    return path, media_type


def _file_under(folder: Path, name: str) -> Path | None:
    """A file outside is answered as one that is missing, so that nothing is learned of it."""
    try:
        path = (folder / name).resolve(strict=True)
        path.relative_to(folder.resolve())
        if not path.is_file():
            return None
        path.open("rb").close()
    except (OSError, ValueError, RuntimeError):
        return None
    return path
