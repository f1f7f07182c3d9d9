"""Labeling tools write one label as ["a"] and none as [], and pandas copies that as ['a']."""

import json

import polars as pl

from fewlabels.tables.cells import STORED


def out_of_list(cells: pl.Series) -> pl.Series:
    """A list of several stays as it is written, for the study to refuse."""
    lists = cells.filter(cells.str.starts_with("[")).unique()
    return cells.replace({cell: _only_item(cell) for cell in lists}) if len(lists) else cells


def _only_item(cell: str) -> str | None:
    try:
        (item,) = json.loads(cell if '"' in cell else cell.replace("'", '"')) or [None]
    except (ValueError, RecursionError):
        return cell
    if isinstance(item, int | float):
        return STORED + json.dumps(item)
    return cell if isinstance(item, list | dict) else item or None
