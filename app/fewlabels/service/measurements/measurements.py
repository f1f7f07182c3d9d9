"""Take measurements, all or nothing, and withdraw them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sqlalchemy import select

from fewlabels.pool.pool import Pool
from fewlabels.schemas.measurements import (
    Changed,
    Example,
    Flag,
    Import,
    MeasurementOptions,
    NewMeasurements,
    Recorded,
    Retraction,
)
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.clashes import until_no_clash
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit, not_found, refuse_whole
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.receipts import idempotent, keep_receipt
from fewlabels.service.datasets.received_files import ReceivedFile
from fewlabels.service.measurements import submissions
from fewlabels.service.measurements.altered_ids import check_file_ids
from fewlabels.service.measurements.checking import CheckedLine, check_lines, is_blank
from fewlabels.service.measurements.exported_means import without_exported_means
from fewlabels.service.measurements.flags import flag_lines, forget_recent_fit, unused_lines, unused_notices
from fewlabels.service.measurements.recording import Conflict, record, withdraw
from fewlabels.service.measurements.undoing import undo
from fewlabels.service.measurements.wrong_files import check_covariates, check_stamps, check_waiting
from fewlabels.service.studies.ledger import Ledger, open_ledger
from fewlabels.service.studies.locating import listing, locate_rows, require_rows
from fewlabels.service.studies.row_results import Result, results_of
from fewlabels.service.studies.studies import open_study
from fewlabels.service.studies.touched_rows import copy_rows, set_states, states_of
from fewlabels.store.schema import events

EXAMPLES = 5


@idempotent(Recorded)
def post_measurements(
    context: Context,
    caller: Caller,
    study_id: str,
    sent: NewMeasurements | ReceivedFile,
    options: MeasurementOptions,
) -> Recorded:
    def post() -> Recorded:
        study, pool = open_study(context, study_id)
        if isinstance(sent, ReceivedFile):
            submission = submissions.from_file(context, study, pool, sent, options)
        else:
            submission = submissions.from_json(sent, options)
        return _take(context, _named(caller, options.recorded_by), study, pool, submission, options)

    return until_no_clash(post)


@idempotent(Recorded)
def import_responses(context: Context, caller: Caller, study_id: str, request: Import) -> Recorded:
    def take_column() -> Recorded:
        study, pool = open_study(context, study_id)
        submission = submissions.from_column(context, study, pool, request.column)
        return _take(context, caller, study, pool, submission, MeasurementOptions(dry_run=request.dry_run))

    return until_no_clash(take_column)


@idempotent(Changed)
def retract(context: Context, caller: Caller, study_id: str, request: Retraction) -> Changed:
    """The row goes back to its batch's queue, or to the pool."""
    study, pool = open_study(context, study_id)
    caller = _named(caller, request.recorded_by)
    if request.submission_id is not None:
        with open_ledger(context, caller, study_id) as ledger:
            changed = undo(ledger, request.submission_id, request.reason)
            forget_recent_fit(context, study)
            return keep_receipt(ledger.connection, caller, changed)
    if request.row_id is None:
        position = _position_of_measurement(context, study_id, str(request.measurement_id))
    else:
        position = require_rows(context, study, pool, [request.row_id])[0].position
    with open_ledger(context, caller, study_id) as ledger:
        result = results_of(ledger.connection, study_id, [position])[position]
        standing = [result.outcome.number] if result.outcome else list(result.readings)
        numbers = [number for number in standing if request.measurement_id in (None, str(number))]
        if numbers:
            withdraw(ledger, result, position, numbers, request.reason)
            forget_recent_fit(context, study)
            state = states_of(ledger.connection, study_id, [position])[position]
            status = result.status(in_batch=state.batch_id is not None)
            set_states(ledger.connection, study_id, {position: {"status": status}})
        return keep_receipt(
            ledger.connection, caller, Changed(changed=len(numbers), revision=ledger.revision)
        )


def _named(caller: Caller, typed: str | None) -> Caller:
    """A token says who its holder is. Without one, all that there is to go by is what they typed."""
    return (
        replace(caller, name=typed.strip()) if typed and typed.strip() and caller.id == LOCAL.id else caller
    )


def _take(
    context: Context,
    caller: Caller,
    study: Record,
    pool: Pool,
    submission: submissions.Submission,
    options: MeasurementOptions,
) -> Recorded:
    lines = submission.lines
    check_limit("measurements", len(lines), context.settings.max_measurement_rows, "max_measurement_rows")
    doubts = submission.doubts + check_stamps(context, caller, study, submission.provenance, options.force)
    located = locate_rows(
        context, study, pool, (line.row_id for line in lines if line.note or not is_blank(line))
    )
    notices = list(submission.notices)
    if submission.origin == "file":
        if not submission.by_other_key:
            notices += check_file_ids(context, study, located, [line.row_id for line in lines])
        doubts += check_covariates(context, study, submission, located)
        if not options.mode:
            submission = without_exported_means(context, study, pool, submission, located)
    checked = check_lines(study, pool, submission, located, options)
    unused = unused_lines(context, study, pool, checked)
    flags = flag_lines(context, study, pool, [sent for sent in checked if sent.line not in unused])
    if any(sent.mode == "correction" for sent in checked):
        forget_recent_fit(context, study)
    blank = sum(map(is_blank, lines))
    with open_ledger(context, caller, study.id) as ledger:
        ledger.require_model_of(study)
        results = results_of(ledger.connection, study.id, [row.position for row in located.rows.values()])
        measured = {position for position, result in results.items() if result.readings}
        if not submission.provenance.is_export:
            _reopen_retried(ledger, results, checked)
        ledger.begin_submission(submission.source)
        accepted, cautions = _record_all(ledger, results, checked, submission.origin, flags)
        if submission.origin == "file":
            first_results = {sent.row.position for sent in accepted} - measured
            doubts += check_waiting(ledger.connection, study.id, list(first_results))
        if options.dry_run:
            ledger.discard()
        answer = Recorded(
            submission_id=ledger.submission_id,
            accepted=len(accepted),
            unchanged=len(lines) - blank - len(accepted),
            blank=blank,
            revision=ledger.revision,
            flags=[flags[sent.line] for sent in accepted if sent.line in flags],
            notices=doubts + notices + cautions + unused_notices(accepted, unused),
            doubts=doubts,
            examples=[
                Example(row_id=sent.row.row_id, value=sent.value, status=sent.outcome)
                for sent in accepted[:EXAMPLES]
                if submission.source
            ],
            dry_run=options.dry_run,
        )
        if options.dry_run:
            return answer
        copy_rows(ledger.connection, study.id, pool, [located.rows[row_id] for row_id in located.untouched])
        settled = {sent.row.position: results[sent.row.position].status(in_batch=False) for sent in accepted}
        set_states(
            ledger.connection, study.id, {at: {"status": to, "claim_id": None} for at, to in settled.items()}
        )
        return keep_receipt(ledger.connection, caller, answer)


def _reopen_retried(ledger: Ledger, results: Mapping[int, Result], checked: Sequence[CheckedLine]) -> None:
    """A failed row that was drawn or claimed again can fail anew, which is then no mere repeat."""
    failing = [sent.row.position for sent in checked if sent.outcome == "failed"]
    for position, state in states_of(ledger.connection, ledger.study.id, failing).items():
        if state.status == "pending" or state.claim_id:
            results[position].outcome = None


def _record_all(
    ledger: Ledger,
    results: Mapping[int, Result],
    checked: Sequence[CheckedLine],
    origin: submissions.Origin,
    flags: Mapping[int, Flag],
) -> tuple[list[CheckedLine], list[str]]:
    """The lines that were accepted, and notices."""
    accepted, conflicts, cautioned = [], [], defaultdict(list)
    for sent in checked:
        row_id, flag = sent.row.row_id, flags[sent.line].message if sent.line in flags else None
        try:
            verdict = record(ledger, results[sent.row.position], sent, origin, flag)
        except Conflict as conflict:
            conflicts.append(Fault(line=sent.line, column="row_id", value=row_id, message=str(conflict)))
            continue
        if verdict.accepted:
            accepted.append(sent)
        if verdict.caution:
            cautioned[verdict.caution].append(row_id)
    if conflicts:
        raise refuse_whole("measurement_conflict", conflicts)
    return accepted, [listing(caution, row_ids) for caution, row_ids in cautioned.items()]


def _position_of_measurement(context: Context, study_id: str, measurement_id: str) -> int:
    if not (measurement_id.isascii() and measurement_id.isdigit() and len(measurement_id) < 10):
        raise not_found("measurement", measurement_id)
    query = select(events).where(events.c.study_id == study_id, events.c.number == int(measurement_id))
    with context.database.connect() as connection:
        event = connection.execute(query).first()
    if event is None or event.value is None:
        raise Refusal(
            "not_found", f"The study has no measurement {measurement_id!r}. Its history lists their ids."
        )
    return event.position
