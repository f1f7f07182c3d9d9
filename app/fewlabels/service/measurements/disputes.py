"""Settle a row whose readers disagree."""

from fewlabels.schemas.measurements import Recorded
from fewlabels.schemas.second_readings import Settlement
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.retries import idempotent
from fewlabels.service.measurements.flags import forget_recent_fit
from fewlabels.service.measurements.lines.checking import read_value
from fewlabels.service.measurements.lines.submissions import Line, as_text
from fewlabels.service.measurements.recording import withdraw
from fewlabels.service.records.ledger import Ledger, as_columns, open_ledger
from fewlabels.service.records.studies import open_study
from fewlabels.service.rows.locating import listing, require_rows
from fewlabels.service.rows.statuses import settle_recorded
from fewlabels.service.rows.touched_rows import states_of
from fewlabels.service.second_readings.stories import SECONDED, stories_of
from fewlabels.service.studies.bench_settings import range_fault
from fewlabels.store.schema import events
from fewlabels.store.statements import Among

READ_TWICE = Among(SECONDED, events.c.position)


@idempotent(Recorded)
def settle_dispute(context: Context, caller: Caller, study_id: str, request: Settlement) -> Recorded:
    """It is a submission, so it can be undone."""
    study, pool = open_study(context, study_id, request.response)
    [row], reading = require_rows(context, study, pool, [request.row_id]), None
    if request.value is not None:
        line = Line(1, row.row_id, request.value, as_text(request.value))
        try:
            reading = read_value(line, pool, study.response.labels, row.covariates)
        except ValueError as error:
            raise Refusal("invalid_measurements", f"Nothing was stored. {error}") from None
    fault = range_fault(study, reading)
    with open_ledger(context, caller.named(request.recorded_by), study_id) as ledger:
        ledger.require_model_of(study)
        ledger.turn_to(study.response.number)
        story = stories_of(ledger.connection, study_id, [row.position])[row.position, study.response.number]
        if not (story.pair and story.result.readings):
            raise Refusal(
                "measurement_conflict",
                f"The row {row.row_id!r} does not have two people's readings. To change one, correct it.",
            )
        ledger.begin_submission(None)
        ledger.add("settled", position=row.position, **as_columns(reading), reason=request.reason, flag=fault)
        if not request.keep_all:
            withdraw(ledger, story.result, row.position, list(story.result.readings), request.reason)
            forget_recent_fit(context, study)
        if request.unmeasurable:
            story.result.apply(ledger.add("unmeasurable", position=row.position, reason=request.reason))
            settle_recorded(ledger, {row.position: {study.response.number: story.result}})
        counts = {"accepted": 1, "unchanged": 0, "blank": 0, "revision": ledger.revision}
        answer = Recorded(
            **counts,
            flags=[],
            notices=[fault] if fault else [],
            dry_run=False,
            submission_id=ledger.submission_id,
        )
        return ledger.keep_receipt(answer)


def protect_settlements(ledger: Ledger, *, as_reader: bool = False) -> None:
    """Refuse what the ledger is about to write, if it has a reader change a row that a lead has settled."""
    if ledger.caller.has_role("admin") and not as_reader:
        return
    connection, study_id = ledger.connection, ledger.study.id
    changed = {(one.position, one.response) for one in ledger.entries if one.action != "noted" or one.undoes}
    positions = [at for at, _ in changed if at is not None]
    if not (
        positions := [one.position for one in READ_TWICE.fetch(connection, positions, study_id=study_id)]
    ):
        return
    stories = stories_of(connection, study_id, list(set(positions)))
    if settled := [key[0] for key, story in stories.items() if story.settlement and key in changed]:
        row_ids = [state.row_id for state in states_of(connection, study_id, settled).values()]
        statement = "Nothing was stored. A lead has settled these rows, and only a lead can change them"
        raise Refusal("measurement_conflict", listing(statement, row_ids))
