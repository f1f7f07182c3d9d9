"""A study's helpers, and their values in a fixed subsample of its pool."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.source import Source
from fewlabels.frame.caching import digest, json_arrays, json_of
from fewlabels.frame.exclusions import Exclusions
from fewlabels.glm.scores import Singles
from fewlabels.learning.features import Features
from fewlabels.pool.basis import Basis, pool_basis
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.pool.subsample import Subsample, subsample
from fewlabels.stats.arrays import Integers
from fewlabels.tables import ROW_ID, Column
from fewlabels.tables.columns import name_key

# The subsample's own error adds to a fit's, so it is larger than a draw's where memory allows.
ENLARGEMENT = 4
WIDEST_ENLARGED = 200


@dataclass(frozen=True)
class HelperSample:
    basis: Basis
    rows: Subsample
    # Of the helpers and the model's own columns, and their values in those rows.
    features: Features
    values: Singles


def default_helpers(columns: Sequence[Column], rows: int, responses: Collection[str]) -> tuple[str, ...]:
    """Every column that is neither free text, empty nor a response, nor made from one."""
    taken = {name_key(name) for name in (*responses, ROW_ID)}
    return tuple(
        column.name
        for column in columns
        if column.type != "text"
        and column.missing < rows
        and taken.isdisjoint(map(name_key, (column.name, column.source or column.name)))
    )


def helpers_of(pool: Pool, history: History) -> tuple[str, ...]:
    return history.default_helpers() if pool.frame.helpers is None else pool.frame.helpers


def helper_sample(pool: Pool, source: Source, history: History) -> HelperSample:
    """Once it is cached, nothing here grows with the pool."""
    columns = list(dict.fromkeys([*pool.model.used_columns, *helpers_of(pool, history)]))
    times = ENLARGEMENT if 2 * len(pool.terms) + len(columns) <= WIDEST_ENLARGED else 1
    basis = pool_basis(pool, source, excluded=Exclusions(history.excluded_positions))
    rows = subsample(pool, source, basis, times=times)
    return HelperSample(basis, rows, *features_of(pool.key, source, rows.positions, columns))


def features_of(
    key: str, source: Source, positions: Integers, columns: Sequence[str]
) -> tuple[Features, Singles]:
    """Suited to these rows, and their values."""

    def build() -> Arrays:
        table = source.take(positions, [ROW_ID, *columns])
        features = Features.suited_to(table.select(columns))
        return json_arrays(features.to_json()) | {"values": features.encode(table)}

    found = source.derived(f"{key}-features-{digest(columns, positions)}", build)
    return Features.from_json(json_of(found)), found["values"]
