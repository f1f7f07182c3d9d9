"""Every pool that a study is given is looked over here, once."""

from dataclasses import replace

import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.pool.findings.dependence import find_dependences
from fewlabels.pool.findings.findings import Findings
from fewlabels.pool.findings.suspects import find_suspects
from fewlabels.pool.pool import Pool


def examine(pool: Pool, source: Source) -> Pool:
    """The pool with its findings."""
    source, model = source.head(pool.dataset_rows), pool.model
    names = list(dict.fromkeys([*model.covariate_columns, *filter(None, [model.exposure])]))
    numbers = [field.name for field in source.take([0], names).schema if pa.types.is_floating(field.type)]
    suspects = find_suspects(source, numbers, pool=pool)
    return replace(pool, findings=Findings(tuple(suspects), find_dependences(pool, source)))
