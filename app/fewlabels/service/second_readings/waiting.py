"""The rows that wait for a second reading."""

from sqlalchemy import Connection

from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.studies import StoredStudy, fetch_study
from fewlabels.service.rows.touched_rows import states_of
from fewlabels.service.second_readings.stories import Story, is_chosen, stories_read_twice


def is_waiting(study: StoredStudy, position: int, story: Story, reader: str | None = None) -> bool:
    """For anyone, or for this reader."""
    return is_chosen(study, position) and story.has_one_reader and not (reader and story.is_known_to(reader))


def waiting_rows(
    connection: Connection, study: StoredStudy, reader: str | None = None
) -> dict[int, set[int]]:
    """By position, the numbers of the responses that wait. The row that was read first comes first."""
    if not study.second_share:
        return {}
    found = [
        (min(story.result.readings), *key)
        for key, story in stories_read_twice(connection, study).items()
        if is_waiting(study, key[0], story, reader)
    ]
    waiting: dict[int, set[int]] = {}
    for _, position, response in sorted(found):
        waiting.setdefault(position, set()).add(response)
    return waiting


def rows_to_second(connection: Connection, study: StoredStudy, reader: str | None) -> list[Record]:
    """Their states, claimed or not. A row that still lacks a first reading of some response comes later."""
    positions = list(waiting_rows(connection, study, reader))
    states = states_of(connection, study.id, positions)
    return [states[at] for at in positions if states[at].status == "measured"]


def reader_of(caller: Caller) -> str | None:
    """Without tokens, the server does not know who is asking."""
    return None if caller.id == LOCAL.id else caller.name


def ids_to_second(context: Context, caller: Caller, study_id: str) -> list[str]:
    with context.database.read() as connection:
        study = fetch_study(connection, study_id)
        return [row.row_id for row in rows_to_second(connection, study, reader_of(caller))]
