"""An id may hold a carriage return, which comes back from CSV and Excel as a line feed."""

import re
from collections.abc import Iterable

from fewlabels.chunks.source import Source
from fewlabels.service.base.errors import Refusal

_LINE_END = re.compile(r"\r\n?|\n")
_MOST_SEARCHED = 1_000_000


def ids_with_line_breaks(source: Source, written: Iterable[str]) -> dict[str, str]:
    """The dataset's spelling of those ids that have a line break."""
    wanted = {row_id for row_id in written if "\n" in row_id and "\r" not in row_id}
    found: dict[str, str] = {}
    for row_id in source.search_ids(r"[\r\n]", _MOST_SEARCHED) if wanted else ():
        if (form := _LINE_END.sub("\n", row_id)) in wanted and found.setdefault(form, row_id) != row_id:
            raise Refusal(
                "invalid_table",
                f"The ids {found[form]!r} and {row_id!r} differ only in their line ends, which a file does "
                'not keep. Send their results as JSON, in {"measurements": [...]}.',
            )
    return found
