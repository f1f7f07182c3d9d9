"""The covariates of items. They are most of a batch or a claim, and can be gigabytes.

So items are read, and kept in receipts, with empty covariates. A row's copy never changes, and is put in a
block at a time when the answer is written.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from io import BytesIO
from itertools import islice
from typing import IO, Any

from pydantic_core import from_json, to_json
from sqlalchemy import Text, select, type_coerce

from fewlabels.schemas.base import Page
from fewlabels.schemas.batches import Batch, Claim, Item
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.batches.items import FreshBatch
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.rows.touched_rows import OF_STUDY, shown_names
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import Among

TEXTS = Among(
    select(study_rows.c.row_id, type_coerce(study_rows.c.covariates, Text)).where(OF_STUDY),
    study_rows.c.row_id,
)
BLOCK_CELLS = 100_000
# No text can hold this, since its own quotation marks are escaped.
BEFORE, AFTER = b',"covariates":', b',"probability":'


def whole_json(context: Context, answer: FreshBatch | Batch | Claim | Page[Claim]) -> IO[bytes]:
    """The answer as it is sent. Call this outside a transaction."""
    texts: Iterable[bytes]
    if isinstance(answer, FreshBatch):
        study = answer._study
        texts = answer._texts or map(
            str.encode, _stored(context, study, [item["row_id"] for item in answer.items])
        )
    else:
        holders = answer.items if isinstance(answer, Page) else [answer]
        lacking = [item.row_id for holder in holders for item in holder.items if not item.covariates]
        if not lacking:
            return BytesIO(to_json(answer))
        study = study_now(context, holders[0].study_id)
        texts = map(str.encode, _stored(context, study, lacking))
    # The stored text serves as it is, unless some of its columns are not shown.
    names = shown_names(context, study)
    if study.shown_columns or len(names) < len(layout_of(context, study).columns):
        texts = (to_json(_only(names, text)) for text in texts)
    start, *rests = to_json(answer).split(BEFORE + b"{}" + AFTER)
    with context.filling_spool() as file:
        file.write(start)
        pairs = zip(texts, rests, strict=True)
        while block := list(islice(pairs, _block_rows(context, study))):
            file.write(b"".join([part for text, rest in block for part in (BEFORE, text, AFTER, rest)]))
        file.seek(0)
    return file


def covariates_of(context: Context, study: StoredStudy, items: Sequence[Item]) -> Iterator[dict[str, Any]]:
    texts = _stored(context, study, [item.row_id for item in items])
    return map(partial(_only, shown_names(context, study)), texts)


def cells_of(context: Context, batch: Batch, names: Sequence[str]) -> list[list[Any]]:
    """Some columns of each item."""
    rows = covariates_of(context, study_now(context, batch.study_id), batch.items)
    return [[row[name] for name in names] for row in rows]


def _only(names: Sequence[str], text: str | bytes) -> dict[str, Any]:
    cells = from_json(text)
    return {name: cells[name] for name in names}


def _block_rows(context: Context, study: StoredStudy) -> int:
    return max(1, BLOCK_CELLS // (1 + len(layout_of(context, study).columns)))


def _stored(context: Context, study: StoredStudy, row_ids: Sequence[str]) -> Iterator[str]:
    step = _block_rows(context, study)
    for first in range(0, len(row_ids), step):
        block = row_ids[first : first + step]
        with context.database.connect() as connection:
            texts = dict(TEXTS.each(connection, block, study=study.id))
        if not texts:
            raise not_found("study", study.id)
        yield from (texts[row_id] for row_id in block)
