"""An export holds each row's mean, which need not be a reading: 0.5 for a disputed yes or no."""

from dataclasses import replace

from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.measurements.lines.submissions import Line, Submission
from fewlabels.service.measurements.lines.values import read_value
from fewlabels.service.measurements.recording import same_value
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import Located
from fewlabels.service.rows.row_results import results_of


def without_exported_means(
    context: Context, study: StoredStudy, pool: Pool, submission: Submission, located: Located
) -> Submission:
    """Blanks the values that only repeat their row's mean, and would be refused or misread as readings."""

    def may_be_misread(line: Line) -> bool:
        if (
            line.mode
            or pool.family.classes
            or not isinstance(line.value, float)
            or line.row_id not in located.rows
        ):
            return False
        try:
            read = read_value(line, pool, study.response.labels, located.rows[line.row_id].covariates)
        except ValueError:
            return True
        # An export has 0 and 1, even where the labels are 1 and 2.
        return submission.provenance.is_export and read != line.value

    suspects = {line: located.rows[line.row_id].position for line in submission.lines if may_be_misread(line)}
    if not suspects:
        return submission
    with context.database.connect() as connection:
        results = results_of(connection, study.id, list(set(suspects.values())), study.response.number)

    def repeats(line: Line) -> bool:
        result = results[suspects[line]]
        enough = len(result.readings) >= (1 if submission.provenance.is_export else 2)
        return enough and isinstance(line.value, float) and same_value(result.response, line.value)

    lines = [
        line._replace(value=None) if line in suspects and repeats(line) else line for line in submission.lines
    ]
    return replace(submission, lines=lines)
