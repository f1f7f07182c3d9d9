"""Look up one row of a study."""

from collections.abc import Mapping

from sqlalchemy import select

from fewlabels.measures.readings import Reading
from fewlabels.schemas.measurements import Measurement, SecondReading, StudyRow
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.stamps import now
from fewlabels.service.records.studies import StoredStudy, open_study
from fewlabels.service.rows.locating import locate_rows
from fewlabels.service.rows.statuses import status_for
from fewlabels.service.rows.touched_rows import shown_names, states_of
from fewlabels.service.second_readings.stories import Story, is_waiting, same_person, stories_of
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.studies.bench_settings import range_fault
from fewlabels.service.studies.history import as_measurement, standing_measurements
from fewlabels.store.schema import claims, events


def get_row(
    context: Context,
    caller: Caller,
    study_id: str,
    row_id: str,
    response: str | None = None,
    *,
    at_bench: bool = False,
) -> StudyRow:
    """`at_bench`, it has the bench's columns and keeps a second reader blind, whatever their role."""
    study, pool = open_study(context, study_id, response)
    located = locate_rows(context, study, pool, [row_id])
    if row_id not in located.rows:
        raise Refusal("not_found", located.refused.get(row_id, f"The dataset has no row {row_id!r}."))
    row = located.rows[row_id]
    sight = sight_of(context, caller, study)
    names = shown_names(context, study) if at_bench else sight.readable
    with context.database.read() as connection:
        state = states_of(connection, study_id, [row.position]).get(row.position)
        holder = select(claims.c.holder).where(
            claims.c.id == (state and state.claim_id), claims.c.expires_at > now()
        )
        standing = connection.execute(standing_measurements(study).where(events.c.position == row.position))
        readings = [as_measurement(study, reading) for reading in standing]
        claimed_by, second = connection.scalar(holder), None
        if study.second_share:
            story = stories_of(connection, study_id, [row.position])[row.position, study.response.number]
            second = _second_reading(study, state, story, caller.name)
            # A lead with a token is a second reader only of the rows that are held for them.
            is_reader = caller.id == LOCAL.id or same_person(claimed_by or "", caller.name)
            if caller.is_blind_in(study) or (at_bench and second and is_reader):
                readings = _own(study, readings, story.readings_of(caller.name))
        is_shown = sight.reads_untouched_rows or row_id not in located.untouched
        return StudyRow(
            row_id=row_id,
            covariates={name: row.covariates[name] for name in names} if is_shown else {},
            response=study.response.name,
            status=status_for(study.response.number, state) if state else "available",
            excluded=bool(state and state.excluded),
            batch_id=state.batch_id if state else None,
            measurements=readings,
            claimed_by=claimed_by,
            second_reading=second,
        )


def _second_reading(
    study: StoredStudy, state: Record | None, story: Story, reader: str
) -> SecondReading | None:
    if state and not state.excluded and is_waiting(study, state.position, story, reader):
        return "wanted"
    if not (story.pair and story.looks_of(reader)):
        return None
    return "settled" if story.settlement else "given"


def _own(study: StoredStudy, readings: list[Measurement], own: Mapping[int, Reading]) -> list[Measurement]:
    """Without the flags that come from the fit."""
    return [
        one.model_copy(update={"flag": range_fault(study, own[int(one.id)])})
        for one in readings
        if int(one.id) in own
    ]
