"""Check a study's settings for the bench, and word their changes for the history."""

from collections.abc import Mapping
from typing import Any

from fewlabels.measures.readings import Reading, mean_ends, written
from fewlabels.pool.pool import Pool
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import StoredDataset, match_column
from fewlabels.service.records.studies import StoredResponse, StoredStudy


def settled_settings(settings: Mapping[str, Any], dataset: StoredDataset, pool: Pool) -> dict[str, Any]:
    """As they are stored. Other fields pass through."""
    settled = dict(settings)
    for name in {"instructions", "unit"} & settled.keys():
        settled[name] = (settled[name] or "").strip() or None
    if settled.get("shown_columns") is not None:
        settled["shown_columns"] = _columns(settled["shown_columns"], dataset)
    if settled.get("display") is not None:
        settled["display"] = _display(settled["display"], dataset) or None
    for name in ("plausible_range", "tolerance"):
        if settled.get(name) is not None and pool.family.has_classes:
            raise Refusal("invalid_request", f"{name} is for numbers, and this response has classes.")
    return settled


def range_words(bounds: Mapping[str, float | None], unit: str | None = None) -> str:
    low, high = (None if (end := bounds[name]) is None else written(end) for name in ("min", "max"))
    words = f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}"
    return f"{words} {unit}" if unit else words


def reading_hint(response: StoredResponse) -> str | None:
    if response.plausible_range:
        return f"Plausible: {range_words(response.plausible_range, response.unit)}."
    return f"In {response.unit}." if response.unit else None


def range_fault(study: StoredStudy, reading: Reading | None) -> str | None:
    """A limit is at fault only if all that it allows is."""
    if not (bounds := study.response.plausible_range) or reading is None or isinstance(reading, str):
        return None
    low, high = mean_ends([reading])
    is_low = bounds["min"] is not None and high < bounds["min"]
    if is_low or (bounds["max"] is not None and low > bounds["max"]):
        whose = f" of {study.response.name}" if study.has_several else ""
        words = range_words(bounds, study.response.unit)
        return f"{written(reading)} is outside the plausible range{whose}: {words}."
    return None


def change_note(name: str, value: Any) -> str:
    if name == "plausible_range" and value:
        value = range_words(value)
    elif name == "second_share" and value is not None:
        value = f"{100 * value:g}%"
    elif name == "display" and value:
        value = ", ".join(f"{column} as {kind}" for column, kind in value.items())
    elif name == "shown_columns":
        value = "all" if value is None else ", ".join(value) or None
    return f"{name}: {'none' if value is None else value}"


def _display(asked: Mapping[str, str], dataset: StoredDataset) -> dict[str, str]:
    types = {dataset.id_column or "": "text", **{column.name: column.type for column in dataset.columns}}
    display = {
        name if name in types else match_column(name, dataset.columns): kind for name, kind in asked.items()
    }
    for name, kind in display.items():
        if name not in types:
            raise Refusal("invalid_request", f"The dataset has no column {name!r} to display.")
        if kind != "text" and types[name] in ("number", "boolean", "date"):
            raise Refusal("invalid_request", f"{name!r} holds {types[name]}s, so it cannot name {kind}s.")
    return display


def _columns(asked: list[str], dataset: StoredDataset) -> list[str]:
    """The id is always shown, so naming it changes nothing."""
    columns = dataset.columns
    names = [match_column(name, columns) for name in asked if name != dataset.id_column]
    known = {column.name for column in columns}
    if unknown := [name for name in names if name not in known]:
        raise Refusal("invalid_request", f"The dataset has no column {unknown[0]!r} to show.")
    return list(dict.fromkeys(names))
