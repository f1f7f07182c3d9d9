"""Every pool that a study is given is looked over here, once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.pool.building import build_pool
from fewlabels.pool.examining.dependence import find_dependences
from fewlabels.pool.examining.suspects import find_suspects
from fewlabels.pool.findings import Findings, Suspect
from fewlabels.pool.pool import Pool
from fewlabels.tables import Column


def examine(pool: Pool, source: Source) -> Pool:
    """The pool as it is, with its findings."""
    return replace(pool, findings=Findings(_suspects(pool, source), find_dependences(pool, source)))


def without_suspects(
    pool: Pool, source: Source, columns: Sequence[Column], limits: Mapping[str, int]
) -> Pool:
    """The same, with each suspect value a blank cell. One stays so, however many appended rows hold it."""
    suspects, blanks = _suspects(pool, source), dict[str, list[float]]()
    for suspect in suspects:
        blanks.setdefault(suspect.column, []).append(suspect.value)
    if blanks != pool.frame.blanks:
        pool = build_pool(
            source, columns, pool.model, replace(pool.frame, blanks=blanks), after=pool, **limits
        )
    return replace(pool, findings=Findings(suspects, find_dependences(pool, source)))


def _suspects(pool: Pool, source: Source) -> tuple[Suspect, ...]:
    model, real = pool.model, pool.frame.real_values or {}
    names = list(
        dict.fromkeys([*model.covariate_columns, *filter(None, [model.exposure]), *pool.frame.ranges])
    )
    numbers = [field.name for field in source.take([0], names).schema if pa.types.is_floating(field.type)]
    found = find_suspects(source, numbers, pool=pool)
    return tuple(suspect for suspect in found if suspect.value not in real.get(suspect.column, ()))
