"""JSON in which a row is not one flat object: pandas' frames, and Label Studio's tasks."""

from collections.abc import Collection, Iterator
from typing import Any

from fewlabels.tables.cells import STORED
from fewlabels.tables.columns import name_key
from fewlabels.tables.errors import TableError
from fewlabels.tables.layout.dataset_columns import ID_NAMES

Record = dict[str, Any]


def rows_of_frame(document: Record) -> list[Record] | None:
    """As `to_json` writes one with the orient columns (its default), index or split."""
    if document.keys() - {"index"} == {"columns", "data"}:
        return _split_rows(document)
    parts = list(document.values())
    if not parts or not all(
        isinstance(part, dict) and part and part.keys() == parts[0].keys() for part in parts
    ):
        return None
    if not _has_columns_outside(document):
        return _labelled(list(document), parts)
    labels = list(parts[0])
    return _labelled(labels, [{name: part[label] for name, part in document.items()} for label in labels])


def _split_rows(document: Record) -> list[Record] | None:
    names, data = document["columns"], document["data"]
    if not (isinstance(names, list) and isinstance(data, list)):
        return None
    if not all(isinstance(row, list) and len(row) == len(names) for row in data):
        return None
    names = [str(name).removeprefix(STORED) for name in names]
    if len(set(names)) < len(names):
        raise TableError("invalid_table", "The JSON names a column twice. Rename one.")
    rows = [dict(zip(names, row, strict=True)) for row in data]
    return _labelled(document["index"], rows) if "index" in document else rows


def _has_columns_outside(document: Record) -> bool:
    outer, inner = list(document), list(next(iter(document.values())))
    across = [list(part.values()) for part in document.values()]
    down = [[part[key] for part in document.values()] for key in inner]
    for for_columns, for_rows in (
        (names_ids(outer), names_ids(inner)),
        (all(map(str.isdecimal, inner)), all(map(str.isdecimal, outer))),
        (all(map(_is_of_one_kind, across)), all(map(_is_of_one_kind, down))),
    ):
        if for_columns != for_rows:
            return for_columns
    raise TableError(
        "ambiguous_file",
        "The JSON is an object of objects, and either could be the rows. Save it as an array of rows, as "
        "pandas does with the orient 'records'.",
    )


def names_ids(keys: Collection[str]) -> bool:
    return not set(map(name_key, keys)).isdisjoint(map(name_key, ID_NAMES))


def _is_of_one_kind(cells: list[Any]) -> bool:
    return len({(type(cell), str(cell).startswith(STORED)) for cell in cells if cell is not None}) < 2


def _labelled(labels: list[Any], rows: list[Record]) -> list[Record]:
    """An index that only counts is dropped. Another is the unnamed first column, as it would be in CSV."""
    if all(str(label).removeprefix(STORED) == str(at) for at, label in enumerate(labels)):
        return rows
    return [{"": label} | row for label, row in zip(labels, rows, strict=True)]


def is_task(record: Record) -> bool:
    return isinstance(record.get("data"), dict) and isinstance(record.get("annotations"), list)


def rows_of_task(record: Record, value_names: Collection[str]) -> Iterator[Record]:
    """One for each annotation. The task's own id is the tool's, and nothing in its data is a result."""
    if not is_task(record):
        yield (
            {name: _flat_answer(cell) for name, cell in record.items()}
            if "annotation_id" in record
            else record
        )
        return
    keys = set(map(name_key, value_names))
    row = {f"data.{name}" if name_key(name) in keys else name: cell for name, cell in record["data"].items()}
    standing = [annotation for annotation in record["annotations"] if not annotation.get("was_cancelled")]
    for annotation in standing or [{}]:
        answers: dict[str, list[Any]] = {}
        for result in annotation.get("result", ()):
            if "from_name" in result:
                value = result["value"]
                answer = value.get(result["type"], value.get("text", value))
                answers.setdefault(result["from_name"], []).extend(
                    answer if isinstance(answer, list) else [answer]
                )
        by = annotation.get("completed_by")
        by = by.get("email") or by.get("id") if isinstance(by, dict) else by
        yield row | {"annotation_id": annotation.get("id"), "annotator": by} | answers


def _flat_answer(cell: Any) -> Any:
    """Several choices would otherwise make a column of their own, and leave the value blank."""
    return cell.get("choices", cell) if isinstance(cell, dict) else cell
