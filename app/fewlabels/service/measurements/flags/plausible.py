"""Flag values that are outside the response's plausible range. That needs no fit."""

from collections.abc import Sequence

from fewlabels.schemas.measurements import Flag
from fewlabels.service.measurements.lines.checking import CheckedLine
from fewlabels.service.records.ledger import as_fields
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.studies.bench_settings import range_fault


def range_flags(study: StoredStudy, checked: Sequence[CheckedLine]) -> dict[int, Flag]:
    """By line."""
    return {
        sent.line: Flag(
            row_id=sent.row.row_id,
            response=study.response.name,
            **as_fields(sent.value),
            expected=None,
            message=fault,
        )
        for sent in (checked if study.response.plausible_range else ())
        if (fault := range_fault(study, sent.value))
    }
