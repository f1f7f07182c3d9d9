"""What a line does when its sender must not learn what others read: it meets only their own readings."""

from fewlabels.service.measurements.lines.checking import CheckedLine
from fewlabels.service.measurements.lines.submissions import Submission
from fewlabels.service.measurements.recording import EXCLUDED, OUTDATED, Conflict, Verdict, record, same_value
from fewlabels.service.records.ledger import Facts, Ledger, as_columns
from fewlabels.service.rows.row_results import Result
from fewlabels.service.second_readings.stories import Story

STILL_WAITING = "The failure is noted, and these rows keep their first reading"


def record_blind(
    ledger: Ledger,
    result: Result,
    story: Story,
    reader: str,
    sent: CheckedLine,
    submission: Submission,
    flag: str | None,
) -> Verdict:
    """`story` is the row's before this submission, and `result` is kept up to date."""
    own_before = story.readings_of(reader)
    others = {at: one for at, one in story.result.readings.items() if at not in own_before}
    own = {at: one for at, one in result.readings.items() if at not in others}
    is_second, origin = sent.mode == "second", submission.origin
    if (
        is_second
        and own
        and sent.value is not None
        and not any(same_value(one, sent.value) for one in own.values())
    ):
        raise Conflict(
            f"The row {sent.row.row_id!r} has a reading by {reader} already, and a second one must be "
            "someone else's. To change yours, send a correction (mode=correction) with a reason.",
            "mode",
            "reason",
        )
    as_usual = sent._replace(mode=None) if is_second else sent
    if not others:
        return record(ledger, result, as_usual, origin, flag)
    if own and sent.outcome:
        raise Conflict(f"The row {sent.row.row_id!r} has your reading. Retract it, if it cannot stand.")
    if own or (sent.value is None and not sent.outcome):
        seen = Result(own, excluded=result.excluded, noted=result.noted)
        verdict = record(ledger, seen, as_usual, origin, flag)
        result.readings, result.noted = others | seen.readings, seen.noted
        return verdict
    # All that was sent before and does not stand: a lead has overruled it, or it was no reading.
    earlier = [look.reading for look in story.looks_of(reader).values()]
    if any(same_value(one, sent.value) for one in earlier):
        return Verdict(False, None if sent.value is None else OUTDATED)
    if sent.outcome == "failed" and origin != "json" and (earlier or reader.casefold() in story.failed_for):
        return Verdict(False)
    # A sheet that corrects one second reading may bring others that are new.
    corrects_nothing = sent.mode == "correction" and not submission.provenance.is_for_second_readings
    if corrects_nothing or any(one is not None for one in earlier):
        raise Conflict(f"No reading of yours stands on the row {sent.row.row_id!r}. Ask the study's lead.")
    if origin != "json" and not sent.mode:
        # It may be the first reader's file, and a copy would pass for agreement.
        raise Conflict(
            f"Someone else has read the row {sent.row.row_id!r}. If this file holds your own readings, "
            "send them as second readings (mode=second).",
            "mode",
        )
    return _add_second(ledger, result, sent, flag)


def _add_second(ledger: Ledger, result: Result, sent: CheckedLine, flag: str | None) -> Verdict:
    fields = {"position": sent.row.position, "note": sent.note}
    if sent.outcome == "failed":
        facts = Facts(second_failed=True)
        result.apply(ledger.add("noted", **fields, reason="The second reading failed.", facts=facts))
        return Verdict(True, STILL_WAITING)
    result.apply(ledger.add("seconded", **fields, **as_columns(sent.value), reason=sent.outcome, flag=flag))
    return Verdict(True, EXCLUDED if result.excluded else None)
