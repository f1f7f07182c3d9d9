"""A labeling tool's export says who gave each line. Each person after a row's first is a second reader."""

from copy import deepcopy

from fewlabels.service.measurements.lines.checking import CheckedLine
from fewlabels.service.measurements.lines.submissions import Submission
from fewlabels.service.measurements.recording import Verdict, record, record_blind, same_value
from fewlabels.service.records.ledger import Ledger
from fewlabels.service.rows.row_results import Result
from fewlabels.service.second_readings.stories import Story

SETTLED = "A lead has settled these rows, so their new or changed annotations were left out"


class Annotations:
    """Of one response in one submission."""

    def __init__(self, ledger: Ledger, submission: Submission) -> None:
        self._ledger, self._submission = ledger, submission
        # By position, with this submission's lines so far.
        self._stories: dict[int, Story] = {}
        self.has_seconds = False

    def record(
        self, result: Result, before: Story, sent: CheckedLine, reader: str, flag: str | None
    ) -> Verdict:
        ledger, at = self._ledger, sent.row.position
        own = before.looks_of(reader).values()
        if before.settlement:
            return Verdict(
                False, None if any(same_value(one.reading, sent.value) for one in own) else SETTLED
            )
        is_first = at not in self._stories
        story = self._stories[at] = deepcopy(before) if is_first else self._stories[at]
        start = len(ledger.entries)
        with ledger.signed_by(reader):
            if is_first and not own and sent.mode != "second":
                # This very annotation may be stored under another name, and must not agree with itself.
                verdict = record(ledger, result, sent, "file", flag)
            else:
                sent = sent if story.looks_of(reader) else sent._replace(mode="second")
                verdict = record_blind(ledger, result, story, reader, sent, self._submission, flag)
        for entry in ledger.entries[start:]:
            story.add(entry, reader)
            self.has_seconds |= entry.action == "seconded"
        return verdict
