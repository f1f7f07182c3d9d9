"""Take measurements, all or nothing, and withdraw them."""

from sqlalchemy import select

from fewlabels.schemas.measurements import (
    Changed,
    Import,
    MeasurementOptions,
    NewMeasurements,
    Recorded,
    Retraction,
)
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, not_found
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.retries import idempotent
from fewlabels.service.datasets.files import ReceivedFile
from fewlabels.service.measurements.accepting import room_for, take
from fewlabels.service.measurements.disputes import protect_settlements
from fewlabels.service.measurements.flags import forget_recent_fit
from fewlabels.service.measurements.lines import submissions
from fewlabels.service.measurements.recording import withdraw
from fewlabels.service.measurements.undoing import undo
from fewlabels.service.records.ledger import Ledger, open_ledger, reading_of
from fewlabels.service.records.studies import open_study
from fewlabels.service.rows.locating import require_rows
from fewlabels.service.rows.row_results import results_of
from fewlabels.service.rows.statuses import settle_withdrawn
from fewlabels.service.second_readings.stories import same_person, stories_of
from fewlabels.store.schema import events

ONLY_YOUR_OWN = (
    "In a study with second readings, a technician withdraws only their own. Ask the study's lead."
)


@idempotent(Recorded)
def post_measurements(
    context: Context,
    caller: Caller,
    study_id: str,
    sent: NewMeasurements | submissions.Submission | ReceivedFile,
    options: MeasurementOptions,
) -> Recorded:
    study, pool = open_study(context, study_id, options.response)
    if isinstance(sent, ReceivedFile):
        submission = submissions.from_file(context, caller, study, pool, sent, options)
    else:
        submission = submissions.from_json(sent, options) if isinstance(sent, NewMeasurements) else sent
    with room_for(context, study, submission):
        return take(context, caller.named(options.recorded_by), study, submission, options)


@idempotent(Recorded)
def import_responses(context: Context, caller: Caller, study_id: str, request: Import) -> Recorded:
    study, pool = open_study(context, study_id, request.response)
    submission = submissions.from_column(context, study, pool, request.column)
    with room_for(context, study, submission):
        return take(context, caller, study, submission, MeasurementOptions(dry_run=request.dry_run))


@idempotent(Changed)
def retract(context: Context, caller: Caller, study_id: str, request: Retraction) -> Changed:
    """The row goes back to its batch's queue, or to the pool."""
    study, pool = open_study(context, study_id)
    caller = caller.named(request.recorded_by)
    if request.submission_id is not None:
        with open_ledger(context, caller, study_id) as ledger:
            if caller.is_blind_in(ledger.study):
                _require_own_submission(ledger, caller, request.submission_id)
            changed = undo(ledger, request.submission_id, request.reason)
            protect_settlements(ledger)
            for view in study.for_each_response():
                forget_recent_fit(context, view)
            return ledger.keep_receipt(changed)
    if request.row_id is None:
        event = _measurement(context, study_id, str(request.measurement_id))
        position, response = event.position, event.response
    else:
        response = study.for_response(request.response).response.number
        position = require_rows(context, study, pool, [request.row_id])[0].position
    with open_ledger(context, caller, study_id) as ledger:
        ledger.turn_to(response)
        result = results_of(ledger.connection, study_id, [position], response)[position]
        standing = [result.outcome.number] if result.outcome else list(result.readings)
        numbers = [number for number in standing if request.measurement_id in (None, str(number))]
        if result.readings and caller.is_blind_in(ledger.study):
            numbers = _own_among(ledger, caller, position, numbers)
        if numbers:
            withdraw(ledger, result, position, numbers, request.reason)
            protect_settlements(ledger)
            forget_recent_fit(context, ledger.study)
            settle_withdrawn(ledger, {position: {response: result}})
        return ledger.keep_receipt(Changed(changed=len(numbers), revision=ledger.revision))


def _require_own_submission(ledger: Ledger, caller: Caller, submission_id: str) -> None:
    its_events = (events.c.study_id == ledger.study.id, events.c.submission_id == submission_id)
    by = ledger.connection.scalar(select(events.c.recorded_by).where(*its_events).limit(1))
    if by and not same_person(by, caller.name):
        raise Refusal("forbidden", ONLY_YOUR_OWN)


def _own_among(ledger: Ledger, caller: Caller, position: int, numbers: list[int]) -> list[int]:
    story = stories_of(ledger.connection, ledger.study.id, [position])[position, ledger.study.response.number]
    own = story.readings_of(caller.name)
    if numbers and own.keys().isdisjoint(numbers):
        raise Refusal("forbidden", ONLY_YOUR_OWN)
    return [number for number in numbers if number in own]


def _measurement(context: Context, study_id: str, measurement_id: str) -> Record:
    if not (measurement_id.isascii() and measurement_id.isdigit() and len(measurement_id) < 10):
        raise not_found("measurement", measurement_id)
    query = select(events).where(events.c.study_id == study_id, events.c.number == int(measurement_id))
    with context.database.connect() as connection:
        event = connection.execute(query).first()
    if event is None or reading_of(event) is None:
        raise Refusal(
            "not_found", f"The study has no measurement {measurement_id!r}. Its history lists their ids."
        )
    return event
