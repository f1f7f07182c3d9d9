"""Every pool that a study is given is looked over here, once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.pool.findings.dependence import find_dependences
from fewlabels.pool.findings.findings import Findings, Suspect
from fewlabels.pool.findings.suspects import find_suspects
from fewlabels.pool.model import Model
from fewlabels.pool.pool import Pool, build_pool, extend_pool
from fewlabels.tables import Column


def examined_pool(
    source: Source, columns: Sequence[Column], model: Model, after: Pool | None, **limits: int
) -> Pool:
    """A new pool, in which each suspect value is a blank cell."""
    return _without_suspects(
        build_pool(source, columns, model, after=after, blanks={}, **limits), source, columns, limits
    )


def grown_pool(pool: Pool, source: Source, columns: Sequence[Column], **limits: int) -> Pool:
    """The same after an append. What was taken for a blank stays one, however many rows now hold it."""
    return _without_suspects(extend_pool(pool, source, **limits), source, columns, limits)


def examine(pool: Pool, source: Source) -> Pool:
    """The pool as it is, with its findings."""
    source = source.head(pool.dataset_rows)
    return replace(pool, findings=Findings(_suspects(pool, source), find_dependences(pool, source)))


def _without_suspects(
    pool: Pool, source: Source, columns: Sequence[Column], limits: Mapping[str, int]
) -> Pool:
    suspects, blanks = _suspects(pool, source), dict[str, list[float]]()
    for suspect in suspects:
        blanks.setdefault(suspect.column, []).append(suspect.value)
    if blanks != pool.encoding.blanks:
        pool = build_pool(source, columns, pool.model, after=pool, blanks=blanks, **limits)
    return replace(pool, findings=Findings(suspects, find_dependences(pool, source)))


def _suspects(pool: Pool, source: Source) -> tuple[Suspect, ...]:
    model, real = pool.model, pool.model.real_values or {}
    ranges = [name for name, wanted in (model.where or {}).items() if isinstance(wanted, Mapping)]
    names = list(dict.fromkeys([*model.covariate_columns, *filter(None, [model.exposure]), *ranges]))
    numbers = [field.name for field in source.take([0], names).schema if pa.types.is_floating(field.type)]
    found = find_suspects(source, numbers, pool=pool)
    return tuple(suspect for suspect in found if suspect.value not in real.get(suspect.column, ()))
