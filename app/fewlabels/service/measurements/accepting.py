"""Check a submission, and store all of it or none."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from operator import attrgetter

from fewlabels.schemas.measurements import Example, Flag, MeasurementOptions, Recorded
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit, refuse_whole
from fewlabels.service.measurements.annotators import Annotations
from fewlabels.service.measurements.disputes import protect_settlements
from fewlabels.service.measurements.flags import (
    flag_later,
    flag_lines,
    forget_recent_fit,
    range_flags,
    unused_lines,
    unused_notices,
)
from fewlabels.service.measurements.lines.by_response import by_response
from fewlabels.service.measurements.lines.checking import CheckedLine, check_lines, is_blank
from fewlabels.service.measurements.lines.file_ids import check_file_ids
from fewlabels.service.measurements.lines.submissions import Submission
from fewlabels.service.measurements.lines.wrong_files import (
    check_covariates,
    check_stamps,
    check_waiting,
    strange_conflicts,
)
from fewlabels.service.measurements.recording import Conflict, record, record_blind, without_exported_means
from fewlabels.service.measurements.undoing import confirm
from fewlabels.service.records.ledger import Ledger, as_fields, open_ledger
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.rows.locating import Located, listing, locate_rows
from fewlabels.service.rows.row_results import Result, results_of
from fewlabels.service.rows.statuses import Results, settle_recorded, status_for
from fewlabels.service.rows.touched_rows import copy_rows, states_of
from fewlabels.service.second_readings.stories import Stories, is_waiting, stories_of
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.snapshots.jobs import rows_job

EXAMPLES = 5
# More than this needs so much memory that it takes turns with other large work.
HEAVY_LINES = 50_000


@dataclass
class Share:
    """One response's lines: first checked, and then recorded. Flags and reasons are by line."""

    study: StoredStudy
    checked: list[CheckedLine]
    unused: Mapping[int, str]
    flags: Mapping[int, Flag]
    is_flagged_later: bool
    results: Mapping[int, Result] = field(default_factory=dict)
    accepted: list[CheckedLine] = field(default_factory=list)
    # The rows that had no reading before.
    fresh: set[int] = field(default_factory=set)
    # By the number of each event whose result a line repeats: the response's number, and the position.
    confirmed: dict[int, tuple[int, int]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    conflicts: list[Fault] = field(default_factory=list)
    # The options that could settle them.
    remedies: set[str] = field(default_factory=set)

    def named(self, text: str) -> str:
        return f"{self.study.response.name}: {text}" if self.study.has_several else text


def room_for(context: Context, study: StoredStudy, submission: Submission) -> AbstractContextManager[None]:
    """Hold this while a submission is taken."""
    size = len(submission.lines)
    check_limit("measurements", size, context.settings.max_measurement_rows, "max_measurement_rows")
    return context.work.place(rows_job(context, study, size)) if size > HEAVY_LINES else nullcontext()


def take(
    context: Context, caller: Caller, study: StoredStudy, submission: Submission, options: MeasurementOptions
) -> Recorded:
    pool = pool_of(context, study)
    if not options.mode and submission.provenance.is_for_second_readings:
        options = options.model_copy(update={"mode": "second"})
    strange = check_stamps(context, caller, study, submission.provenance, options.force)
    doubts = submission.doubts + strange
    parts = by_response(context, study, submission)
    lines = [line for _, part in parts for line in part.lines]
    located = locate_rows(
        context, study, pool, (line.row_id for line in lines if line.note or not is_blank(line))
    )
    notices = list(submission.notices)
    if submission.origin == "file":
        if not submission.by_other_key:
            in_file = {line.number: line.row_id for line in lines}
            notices += check_file_ids(context, study, located, list(in_file.values()))
        doubts += check_covariates(context, caller, study, submission, located, options.force)
    shares = _check_all(context, caller, parts, located, options)
    blank, sight = sum(map(is_blank, lines)), sight_of(context, caller, study)
    # Dry runs leave no trace, and many of them would close in on a row's prediction.
    tells_of_fit = not sight.is_blind and (sight.sees_fitted_rows or not options.dry_run)
    with open_ledger(context, caller, study.id) as ledger:
        ledger.require_model_of(study)
        ledger.begin_submission(submission.source)
        stories = _stories(ledger, shares, submission)
        for share in shares:
            _record_share(ledger, share, submission, stories)
        if conflicts := [fault for share in shares for fault in share.conflicts]:
            if strange and not options.force:
                raise strange_conflicts(strange[0], conflicts)
            remedies = sorted({name for share in shares for name in share.remedies})
            raise refuse_whole("measurement_conflict", sorted(conflicts, key=attrgetter("line")), remedies)
        modes = {sent.mode for share in shares for sent in share.checked}
        protect_settlements(ledger, as_reader="second" in modes)
        confirmed = {number: place for share in shares for number, place in share.confirmed.items()}
        confirm(ledger, confirmed, is_correction="correction" in modes)
        if submission.origin == "file":
            doubts += check_waiting(
                ledger.connection, study.id, list({at for one in shares for at in one.fresh})
            )
        if submission.origin == "column":
            columns = [*ledger.study.result_columns, str(submission.value_column)]
            ledger.change(imported_columns=ledger.study.with_result_columns(columns, ledger.revision))
        if options.dry_run:
            ledger.discard()
        accepted = [(share, sent) for share in shares for sent in share.accepted]
        accepted.sort(key=lambda pair: pair[1].line)
        flags = [share.flags[sent.line] for share, sent in accepted if sent.line in share.flags]
        answer = Recorded(
            submission_id=ledger.submission_id,
            accepted=len(accepted),
            unchanged=len(lines) - blank - len(accepted),
            blank=blank,
            revision=ledger.revision,
            flags=[flag for flag in flags if tells_of_fit or flag.expected is None],
            notices=doubts + notices + [share.named(text) for share in shares for text in share.notices],
            doubts=doubts,
            examples=[_example(*pair) for pair in accepted[:EXAMPLES] if submission.source],
            dry_run=options.dry_run,
        )
        if options.dry_run:
            return answer
        copy_rows(ledger.connection, study.id, pool, [located.rows[row_id] for row_id in located.untouched])
        results: dict[int, dict[int, Result]] = defaultdict(dict)
        for share, sent in accepted:
            results[sent.row.position][share.study.response.number] = share.results[sent.row.position]
        settle_recorded(ledger, results, _still_claimed(ledger, stories, results))
        ledger.keep_receipt(answer)
    for share in shares:
        if share.is_flagged_later and share.accepted:
            flag_later(context, share.study, pool_of(context, share.study))
    return answer


def _check_all(
    context: Context,
    caller: Caller,
    parts: Sequence[tuple[StoredStudy, Submission]],
    located: Located,
    options: MeasurementOptions,
) -> list[Share]:
    """A refusal lists the faults of every response, and one that they share only once."""
    shares = []
    faults: list[Fault] = []
    for study, part in parts:
        pool = pool_of(context, study)
        if part.origin == "file" and not options.mode and not caller.is_blind_in(study):
            part = without_exported_means(context, study, pool, part, located)
        try:
            checked = check_lines(study, pool, part, located, options)
        except Refusal as refusal:
            faults += refusal.faults
            continue
        unused = unused_lines(context, study, pool, checked)
        usable = [sent for sent in checked if sent.line not in unused]
        flags = flag_lines(context, study, pool, usable, may_wait=options.dry_run)
        if any(sent.mode == "correction" for sent in checked):
            forget_recent_fit(context, study)
        shares.append(
            Share(study, checked, unused, (flags or {}) | range_flags(study, checked), flags is None)
        )
    if faults:
        raise refuse_whole("invalid_measurements", sorted(dict.fromkeys(faults), key=attrgetter("line")))
    return shares


def _stories(ledger: Ledger, shares: Sequence[Share], submission: Submission) -> Stories:
    """Only where it matters who read what."""
    lines = [sent for share in shares for sent in share.checked]
    has_seconds = submission.provenance.is_for_second_readings or any(
        sent.mode == "second" or sent.annotator for sent in lines
    )
    if not (ledger.study.second_share or has_seconds):
        return {}
    return stories_of(ledger.connection, ledger.study.id, list({sent.row.position for sent in lines}))


def _still_claimed(ledger: Ledger, stories: Stories, results: Results) -> set[int]:
    """A second reader keeps a row until each of its responses has their reading."""
    seconded = {(one.position, one.response) for one in ledger.entries if one.action == "seconded"}
    return {
        at
        for (at, response), story in stories.items()
        if is_waiting(ledger.study, at, story) and (at, response) not in seconded and at in results
        if all((at, number) in stories and stories[at, number].result.readings for number in results[at])
    }


def _record_share(ledger: Ledger, share: Share, submission: Submission, stories: Stories) -> None:
    ledger.turn_to(number := share.study.response.number)
    positions = list({sent.row.position for sent in share.checked})
    share.results = results = results_of(ledger.connection, ledger.study.id, positions, number)
    measured = {position for position, result in results.items() if result.readings}
    if not submission.provenance.is_export:
        _reopen_retried(ledger, results, share.checked)
    caller, cautioned = ledger.caller, defaultdict(list)
    is_blind = caller.is_blind_in(ledger.study) or submission.provenance.is_for_second_readings
    annotations = Annotations(ledger, submission)
    for sent in share.checked:
        row_id, flag = sent.row.row_id, share.flags[sent.line].message if sent.line in share.flags else None
        at = sent.row.position
        try:
            if sent.annotator:
                verdict = annotations.record(results[at], stories[at, number], sent, sent.annotator, flag)
            elif is_blind or sent.mode == "second":
                story = stories[at, number]
                verdict = record_blind(ledger, results[at], story, caller.name, sent, submission, flag)
            else:
                verdict = record(ledger, results[at], sent, submission.origin, flag)
        except Conflict as conflict:
            message = share.named(str(conflict))
            share.remedies.update(conflict.fields)
            share.conflicts.append(Fault(line=sent.line, column="row_id", value=row_id, message=message))
            continue
        if verdict.accepted:
            share.accepted.append(sent)
        # An export is a copy of what is stored, and no word on it.
        if verdict.confirms and not submission.provenance.is_export:
            share.confirmed[verdict.confirms] = number, at
        if verdict.caution:
            cautioned[verdict.caution].append(row_id)
    share.fresh = {sent.row.position for sent in share.accepted} - measured
    share.notices = [listing(caution, row_ids) for caution, row_ids in cautioned.items()]
    share.notices += unused_notices(share.accepted, share.unused)
    if annotations.has_seconds and ledger.study.second_share is None:
        share.notices.append(
            "Some rows were read by several people. For the Agreement tab, where disputes are settled, set "
            "the study's second_share. With 0, no further rows are read twice."
        )


def _reopen_retried(ledger: Ledger, results: Mapping[int, Result], checked: Sequence[CheckedLine]) -> None:
    """A failed row that was drawn or claimed again can fail anew, which is then no mere repeat."""
    failing = [sent.row.position for sent in checked if sent.outcome == "failed"]
    for position, state in states_of(ledger.connection, ledger.study.id, failing).items():
        is_claimed_again = state.claim_id and state.status == "failed"
        if status_for(ledger.study.response.number, state) == "pending" or is_claimed_again:
            results[position].outcome = None


def _example(share: Share, sent: CheckedLine) -> Example:
    response = share.study.response.name if share.study.has_several else None
    return Example(row_id=sent.row.row_id, response=response, status=sent.outcome, **as_fields(sent.value))
