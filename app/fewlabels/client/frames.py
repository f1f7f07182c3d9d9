"""Lists of answers as data frames."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from fewlabels.schemas.dashboards import AnswerRow
from fewlabels.schemas.questions import QuestionAnswer

if TYPE_CHECKING:
    import pandas
    import polars

Records = QuestionAnswer | Iterable[BaseModel | Mapping[str, Any]]


def to_pandas(records: Records) -> "pandas.DataFrame":
    """One row for each record, such as `batch.items`, with a column for each covariate. Ids stay text.

    An answer gives a row for each item, with a column for each of `by` and one for its warnings.
    """
    import pandas

    return pandas.DataFrame(_flat(records))


def to_polars(records: Records) -> "polars.DataFrame":
    """One row for each record, such as `batch.items`, with a column for each covariate. Ids stay text.

    An answer gives a row for each item, with a column for each of `by` and one for its warnings.
    """
    import polars

    return polars.DataFrame(_flat(records), infer_schema_length=None)


def _flat(records: Records) -> list[dict[str, Any]]:
    if isinstance(records, QuestionAnswer):
        return _of_answer(records)
    if isinstance(records, BaseModel):
        raise TypeError(
            f"A {type(records).__name__} is not a list. Give one, such as batch.items or fit.coefficients."
        )
    rows = []
    for one in records:
        if isinstance(one, QuestionAnswer):
            rows += _of_answer(one)
        else:
            rows.append(_spread(one.model_dump() if isinstance(one, BaseModel) else one))
    return rows


def _of_answer(answer: QuestionAnswer) -> list[dict[str, Any]]:
    names = {
        name: f"{name} (group)" if name in AnswerRow.model_fields else name for name in answer.question.by
    }
    return [
        {"question": row.question}
        | {names[name]: value for name, value in answer.group_of(item).items()}
        | dict(row)
        for item, row in zip(answer.items, AnswerRow.of_answer(answer), strict=True)
    ]


def _spread(record: Mapping[str, Any]) -> dict[str, Any]:
    # Items, which have a status, may be filled in and submitted: no covariate must pass for their value.
    taken = {*record, *(("value", "note") if "status" in record else ())}
    row: dict[str, Any] = {}
    for field, value in record.items():
        if field == "covariates" and isinstance(value, Mapping):
            row |= {f"{name} (covariate)" if name.lower() in taken else name: value[name] for name in value}
        else:
            row[field] = value
    return row
