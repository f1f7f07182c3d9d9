"""Flag values that are outside the response's plausible range. That needs no fit."""

from collections.abc import Sequence

from fewlabels.schemas.measurements import Flag
from fewlabels.service.base.lookup import Record
from fewlabels.service.measurements.lines.checking import CheckedLine
from fewlabels.service.studies.bench_settings import range_fault
from fewlabels.service.studies.responses.views import name_of
from fewlabels.service.studies.rows.stored_readings import as_fields


def range_flags(study: Record, checked: Sequence[CheckedLine]) -> dict[int, Flag]:
    """By line."""
    return {
        sent.line: Flag(
            row_id=sent.row.row_id,
            response=name_of(study),
            **as_fields(sent.value),
            expected=None,
            message=fault,
        )
        for sent in (checked if study.plausible_range else ())
        if (fault := range_fault(study, sent.value))
    }
