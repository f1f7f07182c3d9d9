"""Making a pool from a dataset, and taking in the rows that are appended to it."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.faults import Check
from fewlabels.frame.frame import Frame
from fewlabels.pool.encoding import Encoding
from fewlabels.pool.model import Model, Plain
from fewlabels.pool.model_checks import check_model, check_references
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import count_terms, expand_terms
from fewlabels.tables import Column


def build_pool(
    source: Source,
    columns: Sequence[Column],
    model: Model,
    frame: Frame | None = None,
    *,
    max_terms: int,
    max_levels: int,
    after: Pool | None = None,
) -> Pool:
    """`after` is the pool that this one replaces. Its levels keep their order, and so their reference."""
    frame = replace(frame or Frame(), trials=model.trials, dataset_rows=0, faults={})
    check_model(model, frame, columns)
    worded = {column.name for column in columns if column.type in ("category", "text")}
    levels: dict[str, tuple[str, ...]] = {name: () for name in model.covariate_columns if name in worded}
    empty = Pool(frame, Encoding(model, levels, (), frame.blanks), faults={})
    pool = extend_pool(empty, source, max_terms=max_terms, max_levels=max_levels)
    if pool.size == 0:
        remedy = "Choose other covariates." if pool.frame.size else "Change the filter or the column."
        raise PoolError("invalid_request", f"No row is eligible. {' '.join(pool.notices)} {remedy}")
    if not pool.terms:
        raise PoolError("invalid_request", "The model has no terms. Name a covariate, or keep the intercept.")
    check_references(model, pool.encoding.levels)
    levels = {name: _in_order(name, found, model, after) for name, found in pool.encoding.levels.items()}
    return replace(pool, encoding=replace(pool.encoding, levels=levels, terms=expand_terms(model, levels)))


def _in_order(name: str, found: Sequence[str], model: Model, after: Pool | None) -> tuple[str, ...]:
    reference, present = model.reference_levels.get(name), set(found)
    earlier: Sequence[str] = ()
    if after and after.model.reference_levels.get(name) == reference:
        earlier = after.encoding.levels.get(name, ())
    return tuple(level for level in dict.fromkeys([reference, *earlier, *found]) if level in present)


def extend_pool(pool: Pool, source: Source, *, max_terms: int, max_levels: int) -> Pool:
    """Take in the rows appended since `pool` was made. New levels follow the old, so no term changes."""
    model, of_frame, of_model = pool.model, Counter(pool.frame.faults), Counter(pool.faults)
    seen = {name: set(levels) for name, levels in pool.encoding.levels.items()}
    survey = partial(_survey_chunk, pool, max_levels)
    for outside, unmodelled, chunk_levels in source.scan(survey, start=pool.dataset_rows):
        of_frame.update(outside)
        of_model.update(unmodelled)
        for name, found in chunk_levels.items():
            seen[name].update(found)
            if len(seen[name]) > max_levels:
                raise PoolError(
                    "limit_exceeded",
                    f"'{name}' has more than the limit of {max_levels:,} levels. "
                    "Group its values into fewer levels, leave it out, or raise FEWLABELS_MAX_LEVELS.",
                )
    levels = {name: (*old, *sorted(seen[name] - set(old))) for name, old in pool.encoding.levels.items()}
    if (count := count_terms(model, levels) * pool.family.predictors) > max_terms:
        raise PoolError(
            "limit_exceeded",
            f"The model would have {count:,} terms; the limit is {max_terms:,}. Use fewer covariates, "
            "or fewer levels, or raise FEWLABELS_MAX_TERMS.",
        )
    terms = expand_terms(model, levels, pool.encoding.terms)
    frame = replace(pool.frame, dataset_rows=source.rows, faults=dict(of_frame))
    return Pool(frame, replace(pool.encoding, levels=levels, terms=terms), dict(of_model))


def count_faults(pool: Pool, source: Source) -> Pool:
    """The same pool, with its rows counted afresh."""
    empty = Pool(replace(pool.frame, dataset_rows=0, faults={}), pool.encoding, faults={})
    counted = extend_pool(empty, source, max_terms=sys.maxsize, max_levels=2**31)
    return replace(pool, frame=counted.frame, faults=counted.faults)


def _survey_chunk(
    pool: Pool, max_levels: int, chunk: OpenChunk
) -> tuple[dict[str, int], dict[str, int], dict[str, list[str]]]:
    """The faults of the frame and of the model, and the levels."""
    model = pool.model
    has_conditions = pool.frame.used_columns or model.exposure or pool.encoding.blanks
    is_plain = all(isinstance(one, Plain) for one in model.covariates) and not has_conditions
    # Packed numbers cannot overflow, so with none missing they need not be unpacked.
    if is_plain and all(map(chunk.contents.whole_numbers, model.used_columns)):
        return {}, {}, {}
    table = chunk.select(pool.used_columns, slice(max(0, pool.dataset_rows - chunk.start), None))
    in_frame, outside = pool.frame.faults_in(table)
    eligible, unmodelled = pool.encoding.faults(table, in_frame)
    levels = {
        name: table[name].filter(eligible).unique()[: max_levels + 1].to_pylist()
        for name in pool.encoding.levels
    }
    return _counted(outside), _counted(unmodelled), levels


def _counted(faults: Sequence[Check]) -> dict[str, int]:
    return {reason: int(rows.sum()) for reason, rows in faults}
