"""A worksheet's 0123 can come back from a spreadsheet as 123, which may be the id of another row."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import select

from fewlabels.service.base.context import Context
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import Located, listing
from fewlabels.store.schema import study_rows
from fewlabels.tables import spreadsheet_form


def check_file_ids(
    context: Context, study: StoredStudy, located: Located, in_file: Sequence[str]
) -> list[str]:
    """Refuses, in `located`, the ids that look changed. Gives notices of those that are merely doubtful."""
    on_worksheets = (study_rows.c.study_id == study.id, study_rows.c.status.in_(["pending", "failed"]))
    with context.database.connect() as connection:
        awaited = set(connection.scalars(select(study_rows.c.row_id).where(*on_worksheets)))
    times = Counter(in_file)
    absent = {spreadsheet_form(row_id): row_id for row_id in awaited - times.keys()}
    notices = []
    for row_id in located.rows:
        match = absent.get(spreadsheet_form(row_id))
        # A spreadsheet takes zeros away, and never adds one.
        if not match or row_id.startswith("0") and len(row_id) > len(match):
            continue
        doubt = (
            f"The file has {row_id!r} but not {match!r}, which is awaited: a spreadsheet may have changed it."
        )
        if row_id in awaited and times[row_id] == 1:
            notices.append(f"{doubt} The result went to {row_id!r}; retract it if that is wrong.")
        else:
            located.refused[row_id] = (
                f"{doubt} Correct it; or, if the id is right, add {match!r} with no value."
            )
    if awaited and located.untouched:
        notices.append(
            listing(
                "These rows are in no batch; check that the file is this study's", sorted(located.untouched)
            )
        )
    return notices
